import { fold, isAscii, isWholeName } from "./terms.js";

/**
 * - word: a word, a part of an identifier, or two neighbouring characters of an unspaced script
 * - whole: an identifier with its parts run together, so `cherry-pick` meets `cherryPick`
 * - signed: a word with its sign, such as `--force`, `@main` or `empty?`
 * - symbol: an operator
 * - fragment: a piece of a longer operator, or one character of an unspaced script
 */
export type TokenKind = "word" | "whole" | "signed" | "symbol" | "fragment";

export interface Token {
  readonly kind: TokenKind;
  /** Folded, but not stemmed. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** Scripts in which spaces do not mark off words. */
export const UNSPACED =
  "\\u0e00-\\u0eff\\u3005\\u3041-\\u309f\\u30a1-\\u30fa\\u30fc-\\u30ff\\u3400-\\u9fff\\uac00-\\ud7af\\uf900-\\ufaff\\uff66-\\uff9f\\u{20000}-\\u{323af}";

const LONGEST_WORD = 64;
const LONGEST_SYMBOL = 8;
const JOINERS = new Set([".", "-", "/", ":", "::", "#"]);

/** Groups: a language's name, a word, an unspaced run, a run of symbols. */
function atomPattern(letter: string, unspaced: string, otherSymbols: string): string {
  const name = "(?:objective[- ]c|obj-c)(?:\\+\\+)?|(?:c|g|clang)\\+\\+|[cf]#";
  const word = `_{0,3}${letter}(?:${letter}|_){0,500}(?:['’](?:s|t|re|ve|ll|d|m)(?!${letter}))?`;
  const symbols = `(?:[!-/:-@[-^\`{-~]|_(?!_{0,2}${letter})){1,80}${otherSymbols}`;
  return `(${name})(?![a-z])|(${word})|([${unspaced}]+)|(${symbols})`;
}

const asciiAtoms = new RegExp(atomPattern("[a-z\\d]", "", ""), "gi");
// Unicode classes take milliseconds to compile, and most queries never need them.
let unicodeAtoms: RegExp | undefined;

function atomsFor(text: string): RegExp {
  if (isAscii(text)) return asciiAtoms;
  const letter = `(?:(?![${UNSPACED}\\ufe0f])[\\p{L}\\p{N}\\p{M}])`;
  unicodeAtoms ??= new RegExp(atomPattern(letter, UNSPACED, "|\\p{S}"), "giu");
  return unicodeAtoms;
}

/** Cuts tips and queries alike into overlapping tokens. */
export function tokenise(text: string): Token[] {
  const tokens: Token[] = [];
  let previous: Token | undefined;
  const atoms = atomsFor(text);
  // `matchAll` copies the pattern, which for one word costs more than the matching.
  for (let match = atoms.exec(text); match; match = atoms.exec(text)) {
    const [atom, name, word, unspaced] = match;
    const start = match.index;
    const end = start + atom.length;
    if (name) {
      tokens.push({ kind: "word", text: name.toLowerCase().replace(/^obj.*/, "objc"), start, end });
    } else if (word) {
      const whole = fold(word).replace(/['_]/g, "").slice(0, LONGEST_WORD);
      // Some compatibility characters fold to nothing, or to several words.
      if (whole === "" || whole.includes(" ")) continue;
      const current: Token = { kind: "word", text: whole, start, end };
      const joined = previous && start - previous.end <= 2 && JOINERS.has(text.slice(previous.end, start));
      addWord(tokens, current, text, previous?.end ?? -1);
      if (previous && joined) {
        tokens.push({ kind: "whole", text: previous.text + whole, start: previous.start, end });
      }
      previous = current;
    } else if (unspaced) addUnspaced(tokens, unspaced, start);
    else addSymbols(tokens, text, start, end);
  }
  return tokens;
}

function addWord(tokens: Token[], word: Token, text: string, previousEnd: number): void {
  const { start, end } = word;
  const typed = text.slice(start, end);
  const before = /(?:--|[-@$:.#%\\&!?*+~])$/.exec(text.slice(Math.max(0, start - 2), start))?.[0];
  const sign = before && start - before.length > previousEnd ? before : undefined;
  const after = /^(?:[?!](?![.=?!])|\+\+)/.exec(text.slice(end, end + 2))?.[0];

  const parts = isWholeName(word.text) ? [] : identifierParts(typed, start);
  // The c of cURL is not a word.
  if (parts.length > 1)
    tokens.push(...parts.filter((part) => !/^[a-z]$/.test(part.text)), { ...word, kind: "whole" });
  // The flag -c and the format %c have nothing to do with C.
  else if (!sign || typed.length > 1) tokens.push(word);

  if (sign) tokens.push({ kind: "signed", text: sign + word.text, start: start - sign.length, end });
  if (after) tokens.push({ kind: "signed", text: word.text + after, start, end: end + after.length });
  if (typed.startsWith("_")) tokens.push({ kind: "signed", text: `_${word.text}`, start, end });
}

function identifierParts(typed: string, offset: number): Token[] {
  if (typed.length > LONGEST_WORD || !/_|.[A-Z]|[a-z]\d/.test(typed)) return [];
  const boundary =
    /_+|(?<=[a-z\d])(?=[A-Z][a-zA-Z])|(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z])(?=[A-Z](?!s\b)[a-z])|(?<=[a-zA-Z]{3})(?=\d+$)/;
  let from = 0;
  return typed.split(boundary).flatMap((part) => {
    const start = typed.indexOf(part, from);
    from = start + part.length;
    const text = fold(part).replaceAll("'", "");
    return text === "" ? [] : [{ kind: "word" as const, text, start: offset + start, end: offset + from }];
  });
}

function addUnspaced(tokens: Token[], run: string, offset: number): void {
  // A voicing mark belongs to the kana before it.
  const characters = [...run.matchAll(/.(?:\u3099|\u309a|\uff9e|\uff9f)?/gu)].map((match) => ({
    text: fold(match[0]).trim(),
    start: offset + match.index,
    end: offset + match.index + match[0].length,
  }));
  characters.forEach((character, i) => {
    const next = characters[i + 1];
    tokens.push({ ...character, kind: characters.length === 1 ? "word" : "fragment" });
    if (next)
      tokens.push({ kind: "word", text: character.text + next.text, start: character.start, end: next.end });
  });
}

function addSymbols(tokens: Token[], text: string, start: number, end: number): void {
  const run = text.slice(start, end);
  const attached = start > 0 && /\S/.test(text.charAt(start - 1));
  const closesClause = attached && /^[)"']*[.,:;?!]?$/.test(run) && !/\S/.test(text.charAt(end));
  if (closesClause || (attached && /^[-.,'/]$/.test(run))) return;

  const seen = new Set<string>();
  const add = (kind: TokenKind, piece: string, at: number): void => {
    if (seen.has(piece)) return;
    seen.add(piece);
    tokens.push({ kind, text: piece, start: start + at, end: start + at + piece.length });
  };
  // Brackets and quotes round an operator are not part of it: `f()?.x` holds `?.`.
  for (const piece of run.matchAll(/[^()[\]{}"',;`]+/g)) {
    if (piece[0].length <= LONGEST_SYMBOL) add("symbol", piece[0], piece.index);
  }
  if (!isAscii(run)) return;
  if (run.length <= LONGEST_SYMBOL) add(seen.size === 0 ? "symbol" : "fragment", run, 0);
  for (let at = 0; at + 2 <= run.length; at++) {
    add("fragment", run.slice(at, at + 2), at);
    add("fragment", run.slice(at, at + 3), at);
  }
}

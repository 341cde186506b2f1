import { stemmer } from "stemmer";
import { lookupKey } from "../domain/tip.js";
import {
  MINOR_WORDS,
  QUESTION_FILLER,
  SAME_WORDS,
  SIMILAR_WORDS,
  STOP_WORDS,
  UNSTEMMED_WORDS,
  WHOLE_NAMES,
} from "./word-lists.js";

const PLAIN_LETTERS: Readonly<Record<string, string>> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  ł: "l",
  đ: "d",
  ð: "d",
  ı: "i",
  ς: "σ",
  "‘": "'",
  "’": "'",
  "“": '"',
  "”": '"',
};

export function isAscii(text: string): boolean {
  return !/[^\t-~]/.test(text);
}

/** Lower case without accents. Marks that make another letter, as in kana, are kept. */
export function fold(text: string): string {
  if (isAscii(text)) return text.toLowerCase();
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f]/g, "")
    .replace(/[ßæœøłđðıς‘’“”]/g, (letter) => PLAIN_LETTERS[letter] ?? letter)
    .normalize("NFC");
}

/** The same for every way of typing one id, alias or title. */
export function toKey(text: string): string {
  return lookupKey(
    fold(text)
      .replace(/[—–]/g, "--")
      .replace(/`([^`]+)`/g, "$1"),
  );
}

const splitWords = (list: string): string[] => list.trim().split(/\s+/);
export const splitGroups = (list: string): string[][] => list.split(",").map(splitWords);

const stopWords = new Set(splitWords(STOP_WORDS));
const minorWords = new Set(splitWords(MINOR_WORDS));
const fillerWords = new Set(splitWords(QUESTION_FILLER));
const unstemmed = new Map(
  splitWords(UNSTEMMED_WORDS).flatMap((word) => [
    [word, word],
    [`${word}s`, word],
  ]),
);
const wholeNames = new Set(splitWords(WHOLE_NAMES));
const names = new Map(
  splitGroups(SAME_WORDS).flatMap((group) => group.map((word) => [word, group] as const)),
);

export const isStopWord = (word: string): boolean => stopWords.has(word);
export const isMinorWord = (word: string): boolean => minorWords.has(word);
export const isFillerWord = (word: string): boolean => fillerWords.has(word);
export const isWholeName = (word: string): boolean => wholeNames.has(word) || names.has(word);
export const usualName = (word: string): string => names.get(word)?.[0] ?? word;
export const allNames = (word: string): readonly string[] => names.get(word) ?? [word];

/** The form in which a folded word is indexed. */
export function toTerm(word: string): string {
  const name = usualName(word);
  const kept = unstemmed.get(name);
  if (kept) return kept;
  // "ios" and "dns" are not plurals.
  if (!/^[a-z]{3,}$/.test(name) || (name.length === 3 && name.endsWith("s"))) return name;
  const american = name
    .replace(/(?<=[a-z]{3})our(?=s?$|ed$|ing$|ful$|ite)/, "or")
    .replace(/(?<=[a-z]{2}[lmnrt])is(?=e[dsr]?$|ing$|ation)/, "iz")
    // Porter's rules leave "randomly" apart from "random".
    .replace(/(?<=[a-z]{3}[dkmnrt])ly$/, "");
  // Porter's rules give "alia" for "alias" but "alias" for "aliases".
  return stemmer(american).replace(/(?<=[a-z]{2}[au])s$/, "");
}

const namesByTerm = new Map([...names].map(([word, group]) => [toTerm(word), group]));

/** Any word that has this term starts with one of these. Its ending may differ, as "happy" does from "happi". */
export function termStarts(term: string): string[] {
  return [term.slice(0, Math.min(4, Math.max(1, term.length - 1))), ...(namesByTerm.get(term) ?? [])];
}

let similar: Map<string, string[]> | undefined;

/** The terms of words that can stand for a term, or for two terms with a space between. */
export function similarTerms(term: string): readonly string[] {
  if (!similar) {
    similar = new Map();
    for (const group of splitGroups(SIMILAR_WORDS).map((words) =>
      words.map((word) => word.split("-").map(toTerm).join(" ")),
    )) {
      for (const one of group)
        similar.set(one, [
          ...(similar.get(one) ?? []),
          ...group.filter((other) => other !== one && !other.includes(" ")),
        ]);
    }
  }
  return similar.get(term) ?? [];
}

import { printable } from "../../base/text.js";
import {
  type Block,
  type CodeBlock,
  type ListItem,
  pictureAsText,
  type Span,
  spanText,
} from "../../message/blocks.js";

const RULE = "─".repeat(20);
const DEEPEST_HEADING = 3;
/** An address cannot be divided between pages, so a longer one is left out. */
export const LONGEST_URL = 2000;
const BETWEEN_BARS = /(?<=\|)(?=\|)/g;
const MARKUP = /[\\*_~|`[\]<]|@(?=everyone|here)|:(?=\/\/|[\w+-]+:)/g;
const LINE_MARKUP = /^\s*(?:\d+(?=\.(?:\s|$))|(?=[>#-]))/;

export function toDiscordMarkdown(body: readonly Block[]): string {
  return body.map((block, index) => gapBetween(body[index - 1], block) + blockMarkdown(block)).join("");
}

function blockMarkdown(block: Block): string {
  if (block.type === "picture") return blockMarkdown(pictureAsText(block));
  if (block.type === "rule") return RULE;
  if (block.type === "code") return codeBlock(block);
  return textLines(block)
    .map((line) => (block.quoted ? `> ${line}` : line))
    .join("\n");
}

function textLines(block: Extract<Block, { spans: unknown }>): string[] {
  if (block.type === "paragraph") return toLines(block.spans);
  if (block.type === "item") {
    const indent = "  ".repeat(block.depth);
    const mark = block.number === undefined ? "-" : `${block.number}.`;
    return toLines(block.spans).map((line, index) => `${indent}${index === 0 ? mark : " "} ${line}`);
  }
  // A heading has one line and loses a closing #, as in "C#".
  return block.depth > DEEPEST_HEADING || /\n|#\s*$/.test(spanText(block.spans))
    ? toLines(block.spans.map((span) => ({ ...span, bold: true })))
    : [`${"#".repeat(block.depth)} ${toLines(block.spans).join("")}`];
}

function gapBetween(previous: Block | undefined, block: Block): string {
  if (!previous) return "";
  if (previous.type === "item" && block.type === "item") return continues(previous, block) ? "\n" : "\n\n";
  // Fences and headings bring their own margins.
  return isFenced(previous) || isFenced(block) || previous.type === "heading" ? "\n" : "\n\n";
}

function isFenced(block: Block): boolean {
  return (
    block.type === "code" && !block.text.includes("```") && !(block.spoiler && block.text.includes("||"))
  );
}

/** Discord numbers a list itself, so a new list must stand apart. */
function continues(previous: ListItem, item: ListItem): boolean {
  const next = previous.number === undefined ? undefined : previous.number + 1;
  return previous.depth !== item.depth || item.number === next;
}

/** `markup` is a finished link or channel mention. */
type Piece = Span & { readonly markup?: string };

/** The spans as lines of Discord Markdown. No markup crosses a line, so each can take a prefix. */
function toLines(spans: readonly Span[]): string[] {
  const lines: Span[][] = [[]];
  for (const span of spans) {
    for (const [index, text] of span.text.split("\n").entries()) {
      if (index > 0) lines.push([]);
      if (text) lines.at(-1)?.push({ ...span, text });
    }
  }
  return lines.map((line) =>
    groupedBy(line, ({ spoiler }) => !spoiler)
      .map((spans) => (spans[0]?.spoiler ? hiddenMarkdown(spans) : spansMarkdown(spans)))
      .join(""),
  );
}

function spansMarkdown(spans: readonly Span[]): string {
  return written(groupedBy(spans, ({ url }) => url).flatMap(linked));
}

/** Two bars end a spoiler even inside code, so such code is divided between them, into several spoilers. */
function hiddenMarkdown(spans: readonly Span[]): string {
  const parts: Span[][] = [[]];
  for (const span of spans) {
    for (const text of span.code ? span.text.split(BETWEEN_BARS) : [span.text]) {
      const last = parts.at(-1)?.at(-1);
      if (span.code && text.startsWith("|") && last?.code && last.text.endsWith("|")) parts.push([]);
      parts.at(-1)?.push({ ...span, text });
    }
  }
  return parts.map((part) => spoiler(spansMarkdown(part))).join("");
}

/** A bar at the end, even an escaped one, would be read as part of the closing pair. */
function spoiler(markdown: string): string {
  return `||${markdown}${markdown.endsWith("|") ? " " : ""}||`;
}

function groupedBy(spans: readonly Span[], key: (span: Span) => unknown): Span[][] {
  const groups: Span[][] = [];
  for (const span of spans) {
    const last = groups.at(-1);
    if (last?.[0] && key(last[0]) === key(span)) last.push(span);
    else groups.push([span]);
  }
  return groups;
}

function withChannel(span: Span): Piece {
  return /^\d+$/.test(span.channel ?? "") ? { text: span.text, markup: `<#${span.channel}>` } : span;
}

function linked(label: readonly Span[]): readonly Piece[] {
  const url = label[0]?.url;
  if (url === undefined || url.length > LONGEST_URL) return label.map(withChannel);
  const text = spanText(label);
  if (url.startsWith("mailto:")) {
    const address = url.slice("mailto:".length);
    return text === address || text === url ? label : [...label, { text: ` (${address})` }];
  }
  const isCode = label.some((span) => span.code);
  if (!isCode && /^https?:\/\/[^\s<>|]+$/.test(text) && (text === url || `${text}/` === url)) {
    return [{ text, markup: `<${text}>` }];
  }
  const markup = written(label);
  // Escapes are not reliable in a link's label, and Discord will not let one address stand for another.
  return /[\\[\]]|:\/\//.test(markup) || text.trim() === ""
    ? [...label, { text: " (" }, { text: url, markup: `<${escapeAddress(url)}>` }, { text: ")" }]
    : [{ text, markup: `[${markup}](${escapeAddress(url)})` }];
}

/** The address without the characters that would end a link or a spoiler early. */
function escapeAddress(url: string): string {
  return url.replace(/[ ()<>|\\]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

function written(pieces: readonly Piece[]): string {
  let line = "";
  let afterEmphasis = false;
  for (const piece of merged(pieces)) {
    const marks = emphasisMarks(piece);
    const words = piece.text.trim();
    const start = piece.text.length - piece.text.trimStart().length;
    // Discord misreads marks that touch, so the second of two touching styles is given up.
    if (marks === "" || words === "" || (afterEmphasis && start === 0)) {
      line += piece.markup ?? (piece.code ? inlineCode(piece.text) : escapeText(piece.text));
      afterEmphasis = false;
      continue;
    }
    const after = piece.text.slice(start + words.length);
    line += piece.text.slice(0, start) + marks + escapeText(words) + [...marks].reverse().join("") + after;
    afterEmphasis = after === "";
  }
  return line;
}

/** Code takes no emphasis: Discord would end the emphasis at a mark inside the code. */
function emphasisMarks({ text, code, bold, italic, strike }: Piece): string {
  if (code) return "";
  const struck = strike && !text.trimEnd().endsWith("~");
  return `${struck ? "~~" : ""}${bold ? "**" : ""}${italic ? "*" : ""}`;
}

/** Joined before escaping, so that two harmless halves cannot make markup. */
function merged(pieces: readonly Piece[]): Piece[] {
  const result: Piece[] = [];
  for (const piece of pieces) {
    const last = result.at(-1);
    const isAlike = last && !last.code === !piece.code && emphasisMarks(last) === emphasisMarks(piece);
    if (isAlike && !last.markup && !piece.markup) {
      result[result.length - 1] = { ...last, text: last.text + piece.text };
    } else result.push(piece);
  }
  return result;
}

/**
 * One line as Discord Markdown that shows exactly that line. Addresses are escaped so that they do not become
 * links, because Discord would take the backslashes after one for part of it.
 */
export function escapeText(line: string): string {
  return line.replace(MARKUP, "\\$&").replace(LINE_MARKUP, "$&\\");
}

/**
 * Inline code, which may span lines. Discord ends it only at a run of exactly as many backticks
 * as opened it, and three would open a block, so the choice is between one and two.
 */
function inlineCode(text: string): string {
  if (!/(?<!`)`(?!`)/.test(text)) return delimited(text, "`");
  return text
    .split(/(?<!`)``(?!`)/)
    .map((part) => part && delimited(part, "``"))
    .join("\\`\\`");
}

/** Discord drops one space between a delimiter and a backtick. */
function delimited(text: string, mark: string): string {
  const before = /^ *`/.test(text) ? " " : "";
  const after = /` *$/.test(text) ? " " : "";
  return `${mark}${before}${text}${after}${mark}`;
}

/**
 * Three backticks end a block wherever they stand, and nothing escapes them. Such code is sent as inline code,
 * without colours. A zero-width space between the backticks would spoil it for copying.
 */
function codeBlock(block: CodeBlock): string {
  const { text, language = "" } = block;
  if (!isFenced(block)) return block.spoiler ? hiddenMarkdown([{ text, code: true }]) : inlineCode(text);
  const fenced = `\`\`\`${language}\n${text}\n\`\`\``;
  return block.spoiler ? spoiler(fenced) : fenced;
}

/**
 * No less than the length of the block's Markdown and the gap before it. Unlike that length,
 * it never falls as text is added, which paging relies on.
 */
export function lengthBound(block: Block): number {
  if (block.type === "picture") return lengthBound(pictureAsText(block));
  const gap = 2;
  if (block.type === "rule") return gap + RULE.length;
  if (block.type === "code") {
    const hiding = block.spoiler ? 4 + 10 * count(block.text, BETWEEN_BARS) : 0;
    return gap + 8 + (block.language?.length ?? 0) + codeBound(block.text) + hiding;
  }
  const indent = block.type === "item" ? 2 * block.depth + String(block.number ?? "").length + 2 : 0;
  const prefix = (block.quoted ? 2 : 0) + indent + (block.type === "heading" ? 4 : 0);
  return block.spans.reduce(
    (sum, span) => sum + spanBound(span, block.type === "heading", prefix),
    gap + prefix,
  );
}

/** The same in bytes of UTF-8. All the markup is ASCII, so only the text adds to the length. */
export function byteBound(block: Block): number {
  // As text, a picture has both its address and its description.
  if (block.type === "picture") return byteBound(pictureAsText(block));
  const text = printable(
    block.type === "rule" ? RULE : block.type === "code" ? block.text : spanText(block.spans),
  );
  return lengthBound(block) + Buffer.byteLength(text) - text.length;
}

function spanBound(span: Span, inHeading: boolean, prefix: number): number {
  const { text, url } = span;
  const breaks = count(text, /\n/g);
  const marks = span.code
    ? 6
    : (span.bold || inHeading ? 4 : 0) + (span.italic ? 2 : 0) + (span.strike ? 4 : 0);
  const link = url === undefined || url.length > LONGEST_URL ? 0 : textBound(escapeAddress(url)) + 6;
  const eachLine = 1 + marks + link + (span.channel ? span.channel.length + 3 : 0) + (span.spoiler ? 5 : 0);
  const pieces = breaks + 1 + (span.spoiler && span.code ? count(text, BETWEEN_BARS) : 0);
  return (span.code ? codeBound(text) : textBound(text)) + pieces * eachLine + breaks * prefix;
}

function textBound(text: string): number {
  return text.length + count(text, /[\\*_~|`[\]<@:]/g);
}

/** A pair of backticks may have to stand, escaped, between two pieces of inline code. */
function codeBound(text: string): number {
  return text.length + 6 * count(text, /``+/g);
}

function count(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0;
}

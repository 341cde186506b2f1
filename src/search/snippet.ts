import { truncate } from "../base/text.js";
import type { SnippetPart } from "../domain/search.js";
import { phrasePattern } from "./filters.js";
import { fold, isAscii, isStopWord, termStarts, toTerm } from "./terms.js";
import { tokenise } from "./tokens.js";
import type { WordMatch } from "./word-matches.js";

const LENGTH = 160;
const RUN_UP = 40;
/** For each word, so that choosing among them stays quick in a very long tip. */
const MOST_MARKS = 200;
/** More than any words together. */
const PHRASE_VALUE = 100;

interface Mark {
  readonly start: number;
  readonly end: number;
  readonly match: WordMatch | string;
  readonly value: number;
}

/** Gives the stretch of a text that holds the most of the query, or its start. */
export function snippetMaker(
  matches: readonly WordMatch[],
  phrases: readonly string[],
): (text: string) => SnippetPart[] {
  const words = phrases.length === 0 ? matches : matches.filter(({ word }) => !isStopWord(word.text));
  const wordMarks = wordMarker(words);
  return (text) => makeSnippet(text, [...phraseMarks(text, phrases), ...wordMarks(text)]);
}

function makeSnippet(text: string, found: readonly Mark[]): SnippetPart[] {
  const marks = found.toSorted((a, b) => a.start - b.start);
  const from = windowStart(text, bestMark(marks));
  const to = windowEnd(text, from);
  const parts: SnippetPart[] = [];
  const add = (piece: string, matched: boolean): void => {
    const last = parts.at(-1);
    if (last?.matched === matched) parts[parts.length - 1] = { text: last.text + piece, matched };
    else if (piece !== "") parts.push({ text: piece, matched });
  };
  if (from > 0) add("…", false);
  let at = from;
  for (const mark of marks) {
    const [start, end] = [Math.max(at, mark.start), Math.min(to, mark.end)];
    if (start >= end) continue;
    add(text.slice(at, start), false);
    add(text.slice(start, end), true);
    at = end;
  }
  add(text.slice(at, to) + (to < text.length ? "…" : ""), false);
  return parts;
}

function phraseMarks(text: string, phrases: readonly string[]): Mark[] {
  const folded = phrases.length === 0 ? "" : fold(text);
  // When folding moves the letters, the phrase's words are marked one by one instead.
  if (folded.length !== text.length) return [];
  return phrases.flatMap((phrase) => {
    const found = phrasePattern(phrase).exec(folded);
    return found
      ? { start: found.index, end: found.index + found[0].length, match: phrase, value: PHRASE_VALUE }
      : [];
  });
}

function wordMarker(matches: readonly WordMatch[]): (text: string) => Mark[] {
  const terms = matches.flatMap(({ variants }) => variants.map(({ term }) => term));
  const starts = [...new Set(terms.flatMap(termStarts).map(withoutJoiners))];
  const known = new Map<string, Mark[]>();
  return (text) => {
    const marks: Mark[] = [];
    const counts = new Map<Mark["match"], number>();
    for (const { chunk, at } of chunksThatMayMatch(text, starts)) {
      const inChunk = known.get(chunk) ?? marksInChunk(chunk, matches);
      known.set(chunk, inChunk);
      for (const mark of inChunk) {
        const count = (counts.get(mark.match) ?? 0) + 1;
        counts.set(mark.match, count);
        if (count <= MOST_MARKS) marks.push({ ...mark, start: at + mark.start, end: at + mark.end });
      }
    }
    return marks;
  };
}

/** Cutting all of a tip into terms is slow. These are its pieces between spaces that hold a start, or are not ASCII. */
function chunksThatMayMatch(text: string, starts: readonly string[]): { chunk: string; at: number }[] {
  const bareText = withoutJoiners(text.toLowerCase());
  const present = starts.filter((start) => bareText.includes(start));
  const bareChunks = bareText.split(" ");
  const found: { chunk: string; at: number }[] = [];
  let at = 0;
  text.split(" ").forEach((chunk, index) => {
    if (present.some((start) => bareChunks[index]?.includes(start)) || !isAscii(chunk))
      found.push({ chunk, at });
    at += chunk.length + 1;
  });
  return found;
}

/** `in_use` has the term "inuse". */
function withoutJoiners(text: string): string {
  return text.replace(/[-_.'/:#]/g, "");
}

function marksInChunk(chunk: string, matches: readonly WordMatch[]): Mark[] {
  const marks: Mark[] = [];
  for (const { kind, text, start, end } of tokenise(chunk)) {
    const term = kind === "word" || kind === "whole" ? toTerm(text) : text;
    for (const match of matches) {
      const variant = match.variants.find((candidate) =>
        candidate.partial
          ? kind === "word" && text.startsWith(candidate.term) && !isStopWord(text)
          : candidate.term === term,
      );
      if (variant) marks.push({ start, end, match, value: variant.weight * match.importance });
    }
  }
  return marks;
}

/** Where the first of the best-matching stretches starts. */
function bestMark(marks: readonly Mark[]): { start: number; end: number } {
  let best = { start: 0, end: 0, value: 0 };
  marks.forEach(({ start }, i) => {
    const values = new Map<Mark["match"], number>();
    let end = start;
    for (let j = i; j < marks.length; j++) {
      const mark = marks[j];
      if (!mark || (j > i && mark.end - start > LENGTH - RUN_UP)) break;
      if (mark.value <= (values.get(mark.match) ?? 0)) continue;
      values.set(mark.match, mark.value);
      end = Math.max(end, mark.end);
    }
    const value = [...values.values()].reduce((sum, each) => sum + each, 0);
    if (value > best.value + 1e-9) best = { start, end, value };
  });
  return best;
}

/** Starts at a sentence if one begins close by, and otherwise at a word. */
function windowStart(text: string, { start, end }: { start: number; end: number }): number {
  if (end <= LENGTH - 10 || text.length <= LENGTH) return 0;
  const earliest = Math.max(0, Math.min(start - RUN_UP, text.length - LENGTH));
  const runUp = text.slice(earliest, start);
  const boundary = /[.!?:] |。/.exec(runUp) ?? / /.exec(runUp);
  return boundary ? earliest + boundary.index + boundary[0].length : truncate(text, earliest).length;
}

function windowEnd(text: string, from: number): number {
  if (text.length - from <= LENGTH) return text.length;
  const space = text.lastIndexOf(" ", from + LENGTH);
  return space >= from + LENGTH - 10 ? space : truncate(text, from + LENGTH).length;
}

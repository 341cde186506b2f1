import { editDistance } from "../base/spelling.js";
import { differences, type Hunk, type Token, tokenize } from "./token-diff.js";

export interface Comparable {
  readonly title: string;
  readonly body: string;
  /** Saved from the web, so that it may have lost code and gained a site's menus. */
  readonly isScraped?: boolean;
}

/** `alike` tips share nearly all their text, but what differs may be the point of each. */
export type Likeness = "copy" | "alike" | "different";

interface Profile {
  readonly title: readonly Token[];
  readonly body: readonly Token[];
  readonly words: readonly string[];
  /** A hash of every run of three words. */
  readonly phrases: ReadonlySet<number>;
  /** Those outside code. */
  readonly prosePhrases: readonly number[];
  /** Its pictures' file names, and the web addresses of its links. */
  readonly addresses: readonly string[];
  readonly isScraped: boolean;
}

/** Same: equal but for spacing or a typo. Within: one extends the other. Siblings: one pattern with another word in it. */
type TitleMatch = "same" | "within" | "siblings" | "unrelated";

/** Below this many words, as with one command, only the title says what a tip is for. */
const FEWEST_TELLING_WORDS = 12;
/** From this many, scraped copies drift too far to be compared word by word: revisions, lost code, a site's menus. */
const ARTICLE_WORDS = 500;
const SKETCH_SIZE = 16;
/** These two caps are what keeps the work linear when thousands of tips share a template. */
const MOST_PER_KEY = 6;
const MOST_COMPARED = 3;
const NEGATION = /^(?:not|no|never|t|without|avoid|cannot)$/;

/** Words that pick one of several choices: a superlative, a direction, an order, an amount or a state. */
const CHOICE =
  /^(?:\w{2,}est|(?:a|de)scending|(?:un|dis|de|ex|in)\w{4,}|first|last|next|previous|before|after|(?:up|down|for|back)(?:wards?)?|left|right|top|bottom|above|below|start|end|min\w*|max\w*|most|least|more|less|fewer|(?:low|upp|high|old|new|small|larg|long|short|fast|slow)\w{0,2}|all|any|only|always|and|or|on|off|in|out|to|from|true|false|local|remote|global|add|remove|show|hide|open|close|read|write|odd|even|one|two|three|four|five|ten)$/;

/** Whether two tips are copies of each other. In doubt they are not, since a wrong merge loses a tip. */
export function isNearDuplicate(a: Comparable, b: Comparable): boolean {
  return compare(makeProfile(a), makeProfile(b)) === "copy";
}

/** Finds, for each tip as it is added, the earlier ones that it copies. */
export class DuplicateFinder<Item extends Comparable> {
  readonly #items: Item[] = [];
  readonly #holders = new Map<number, number | number[]>();

  add(item: Item): Item[] {
    return this.addAndCompare(item).flatMap((match) => (match.likeness === "copy" ? [match.item] : []));
  }

  /** As `add`, with the tips that are only alike too. */
  addAndCompare(item: Item): { item: Item; likeness: Likeness }[] {
    const profile = makeProfile(item);
    const scores = new Map<number, number>();
    for (const [key, weight] of indexKeys(profile)) {
      const held = this.#holders.get(key) ?? [];
      const holders = typeof held === "number" ? [held] : held;
      // A key that many tips share is boilerplate.
      const isCommon = holders.length >= MOST_PER_KEY;
      for (const holder of holders)
        scores.set(holder, (scores.get(holder) ?? 0) + (isCommon ? weight / 10 : weight));
      if (!isCommon)
        this.#holders.set(key, holders.length === 0 ? this.#items.length : [...holders, this.#items.length]);
    }
    this.#items.push(item);
    return [...scores]
      .filter(([, score]) => score >= 2)
      .sort((a, b) => b[1] - a[1] || a[0] - b[0])
      .slice(0, MOST_COMPARED)
      .flatMap(([at]) => this.#items[at] ?? [])
      .map((other) => ({ item: other, likeness: compare(profile, makeProfile(other)) }))
      .filter(({ likeness }) => likeness !== "different");
  }
}

function makeProfile({ title, body, isScraped = false }: Comparable): Profile {
  const tokens = tokenize(body);
  const wordTokens = tokens.filter(({ isWord }) => isWord);
  const words = wordTokens.map(({ lower }) => lower);
  const hashes = words.map((word) => hash(word));
  const phrases = new Set<number>();
  const prosePhrases: number[] = [];
  for (let at = 2; at < hashes.length; at++) {
    const phrase = mixed(mixed(mixed(hashes[at - 2] ?? 0) ^ (hashes[at - 1] ?? 0)) ^ (hashes[at] ?? 0));
    phrases.add(phrase);
    if (!wordTokens[at]?.isExact && !wordTokens[at - 2]?.isExact) prosePhrases.push(phrase);
  }
  const addresses = body.match(
    /(?<=\]\()https?:[^\s()]+|(?<=[("/])[^\s()"/]+\.(?:png|jpe?g|gif|webp)(?=[)"])/gi,
  );
  return {
    title: tokenize(title).filter(carriesMeaning),
    body: tokens,
    words,
    phrases,
    prosePhrases,
    addresses: addresses ?? [],
    isScraped,
  };
}

/** Copies share most of their smallest phrase hashes (a bottom-k sketch), and often their title. */
function indexKeys({ title, body, words, phrases }: Profile): [key: number, weight: number][] {
  const titleKey = hash(joined(title));
  const smallest = Int32Array.from(phrases).sort().subarray(0, SKETCH_SIZE);
  return [
    [hash(body.map(({ text }) => text).join(""), titleKey), 1000],
    [hash(words.join(""), 1), 20],
    [titleKey, 8],
    ...Array.from(smallest, (key): [number, number] => [key, 1]),
  ];
}

function compare(a: Profile, b: Profile): Likeness {
  const [fewer, more] = [Math.min(a.words.length, b.words.length), Math.max(a.words.length, b.words.length)];
  if (fewer < 0.45 * more) return "different";
  const titles = titleMatch(a.title, b.title);
  if (fewer < FEWEST_TELLING_WORDS && titles !== "same") return "different";
  if (fewer >= FEWEST_TELLING_WORDS && sharedPhrases(a, b) < 0.55) return "different";
  const likeness = compareWords(a, b, titles, fewer);
  const isSameArticle =
    fewer >= ARTICLE_WORDS &&
    (titles === "same" || (titles !== "siblings" && (mentions(a, b) || mentions(b, a))));
  if (likeness === "different" && !isSameArticle) return "different";
  // A translation shares all of the code and none of the prose.
  if (fewer >= FEWEST_TELLING_WORDS && !sharesProse(a, b) && !sharesProse(b, a)) return "alike";
  if (isSameArticle && (a.isScraped || b.isScraped)) return "copy";
  const showOtherThings =
    a.addresses.length > 0 &&
    b.addresses.length > 0 &&
    !a.addresses.some((each) => b.addresses.includes(each));
  const nameOtherThings = titles === "siblings" && titlesContrast(a.title, b.title);
  return likeness === "copy" && !showOtherThings && !nameOtherThings ? "copy" : "alike";
}

function compareWords(a: Profile, b: Profile, titles: TitleMatch, fewer: number): Likeness {
  const isRelated = titles === "same" || titles === "within";
  let [reworded, added, isInDoubt] = [0, 0, false];
  for (const hunk of differences(a.body, b.body)) {
    const [x, y] = hunk;
    // With so little to go on, `:q!` is not `:q` with an exclamation mark.
    if (fewer < FEWEST_TELLING_WORDS && joined(x) !== joined(y) && /[!?;#>()[\]]/.test(joined([...x, ...y])))
      return "different";
    if (isTrivial(hunk)) continue;
    const [xWords, yWords] = [x.filter(({ isWord }) => isWord), y.filter(({ isWord }) => isWord)];
    const words = [...xWords, ...yWords];
    if (words.length <= 4 && isNegated(xWords) !== isNegated(yWords)) return "different";
    const isExact = [...x, ...y].some((token) => token.isExact);
    if (!x.some(carriesMeaning) || !y.some(carriesMeaning)) {
      // A few more tokens of code are another flag or argument; a long stretch is an added example or footer.
      if (isExact && words.length < 6) return "different";
      if (isExact && !isRelated && [...x, ...y].filter((token) => token.isExact).length > words.length / 2)
        return "different";
      added += words.length;
    } else if (isExact || titles === "siblings" || fillsSlot(xWords, a, b) || fillsSlot(yWords, b, a))
      return "different";
    else {
      reworded += Math.max(xWords.length, yWords.length);
      // Other words under another title may be another tip, whatever the words are.
      isInDoubt ||=
        titles !== "same" || changesMeaning(hunk) || words.some(({ text }) => /^\p{Lu}/u.test(text));
    }
    if (reworded > fewer * (isRelated ? 0.12 : 0.04)) return "different";
    if (added > fewer * (titles === "siblings" ? 0 : isRelated && fewer >= FEWEST_TELLING_WORDS ? 1 : 0.25))
      return "different";
  }
  return isInDoubt ? "alike" : "copy";
}

/** As with "string to int" and "int to string", or two lines of code. */
function titlesContrast(a: readonly Token[], b: readonly Token[]): boolean {
  const sorted = (title: readonly Token[]): string =>
    title
      .map(({ lower }) => lower)
      .sort()
      .join(" ");
  return sorted(a) === sorted(b) || [...differences(a, b)].some(changesMeaning);
}

/** Whether a difference is one of code, a number, a choice, or a language whose words are not known here. */
function changesMeaning(hunk: Hunk): boolean {
  const [x, y] = hunk.map((side) => joined(side.filter(carriesMeaning)));
  if (isTrivial(hunk) || (x && y && (x.startsWith(y) || y.startsWith(x)) && /^[a-z]+$/.test(x + y)))
    return false;
  return hunk
    .flat()
    .some(({ isExact, isWord, lower }) => isExact || CHOICE.test(lower) || (isWord && /[^a-z]/.test(lower)));
}

function sharesProse({ prosePhrases }: Profile, other: Profile): boolean {
  return prosePhrases.filter((phrase) => other.phrases.has(phrase)).length >= prosePhrases.length / 3;
}

function titleMatch(a: readonly Token[], b: readonly Token[]): TitleMatch {
  const hunks = [...differences(a, b)].filter((hunk) => !isTrivial(hunk));
  if (hunks.length === 0) return "same";
  const [inA, inB] = [new Set(a.map(({ lower }) => lower)), new Set(b.map(({ lower }) => lower))];
  const shared = [...inA].filter((word) => inB.has(word)).length;
  const [fewer, more] = [Math.min(inA.size, inB.size), Math.max(inA.size, inB.size)];
  if (shared === fewer && fewer < more && hunks.every((hunk) => hunk.some(({ length }) => length === 0)))
    return "within";
  return shared >= more / 2 ? "siblings" : "unrelated";
}

/** A difference of spacing or punctuation, or a typo in a long word. */
function isTrivial([x, y]: Hunk): boolean {
  const [left, right] = [joined(x.filter(carriesMeaning)), joined(y.filter(carriesMeaning))];
  if (x.length === 1 && y.length === 1 && left === right) return left === "";
  if (left === right || joined(x) === joined(y)) return true;
  if (left.length < 6 || left.length > 30 || Math.abs(left.length - right.length) > 1) return false;
  return (
    left[0] === right[0] && ![...x, ...y].some(({ isExact }) => isExact) && editDistance(left, right) <= 1
  );
}

/** Whether these words are only in this tip's title, and so are what sets it apart from others of its template. */
function fillsSlot(words: readonly Token[], own: Profile, other: Profile): boolean {
  const has = (profile: Profile, word: string): boolean => profile.title.some(({ lower }) => lower === word);
  return words.some(({ lower }) => has(own, lower) && !has(other, lower));
}

function mentions(profile: Profile, other: Profile): boolean {
  const words = new Set(profile.words);
  return other.title.every(({ lower, isWord }) => !isWord || words.has(lower));
}

function sharedPhrases(a: Profile, b: Profile): number {
  let shared = 0;
  for (const phrase of a.phrases) if (b.phrases.has(phrase)) shared++;
  return shared / Math.min(a.phrases.size, b.phrases.size);
}

function isNegated(words: readonly Token[]): boolean {
  return words.some(({ lower }) => NEGATION.test(lower));
}

function carriesMeaning({ isWord, isExact }: Token): boolean {
  return isWord || isExact;
}

function joined(tokens: readonly Token[]): string {
  return tokens.map(({ lower }) => lower).join("");
}

function hash(text: string, seed = 0): number {
  let value = seed;
  for (let at = 0; at < text.length; at++) value = Math.imul(value ^ text.charCodeAt(at), 0x01000193) + 1;
  return mixed(value);
}

/** Scatters the bits, and keeps thirty so that the result is stored as a small integer. */
function mixed(value: number): number {
  const once = Math.imul(value ^ (value >>> 15), 0x2c1b3c6d);
  const twice = Math.imul(once ^ (once >>> 12), 0x297a2d39);
  return (twice ^ (twice >>> 15)) >>> 2;
}

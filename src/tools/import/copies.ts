import { clip } from "../../base/text.js";
import { type Comparable, DuplicateFinder } from "../../library/duplicates.js";
import { scanLines } from "../../library/files/markdown-lines.js";
import type { FileTip } from "../../library/files/tip-file.js";
import type { Draft, Remark } from "./draft.js";

export interface Group<Copy> {
  readonly copies: [Copy, ...Copy[]];
  /** The tip in the destination that they are copies of. */
  readonly existing: FileTip | undefined;
}

interface Entry extends Comparable {
  readonly from: string;
  readonly existing?: FileTip;
  readonly isExported?: boolean;
  /** An earlier entry of the same group. */
  leader?: Entry;
}

/** Puts copies of one tip together, in the order in which each tip first appears. `alike` names those in doubt. */
export function groupCopies<Copy extends Draft>(
  drafts: readonly Copy[],
  existing: readonly FileTip[],
  onCompared: (count: number) => void,
): { groups: Group<Copy>[]; alike: Remark[] } {
  const doubts: [Entry, Entry][] = [];
  const finder = new DuplicateFinder<Entry>();
  for (const [at, file] of existing.entries()) {
    finder.add({ title: file.tip.title, body: file.tip.body, from: file.path, existing: file });
    onCompared(at + 1);
  }
  const entries = drafts.map((draft, at) => {
    const { title, body, from, isExported, isScraped } = draft;
    const entry: Entry = { title, body, from, isExported, isScraped };
    for (const { item: match, likeness } of finder.addAndCompare(entry)) {
      if (likeness === "alike") {
        if (!isExported) doubts.push([entry, match]);
        continue;
      }
      const [own, other] = [findLeader(entry), findLeader(match)];
      // An exported tip already has an id that people use, so it is not merged with another in the sources.
      if (own === other || (entry.isExported && !match.existing)) continue;
      if (!own.existing) own.leader = other;
      else if (!other.existing && !other.isExported) other.leader = own;
    }
    onCompared(existing.length + at + 1);
    return { draft, entry };
  });
  const groups = new Map<Entry, Group<Copy>>();
  for (const { draft, entry } of entries) {
    const leader = findLeader(entry);
    const group = groups.get(leader);
    if (group) group.copies.push(draft);
    else groups.set(leader, { copies: [draft], existing: leader.existing });
  }
  const alike = doubts
    .filter(([entry, other]) => findLeader(entry) !== findLeader(other) && !findLeader(entry).existing)
    .map(([{ from, title }, other]) => ({
      from,
      reason: `"${clip(title, 60)}" is much like ${other.from}. Both were kept; delete one if it is a copy.`,
    }));
  return { groups: [...groups.values()], alike };
}

function findLeader(entry: Entry): Entry {
  let leader = entry;
  while (leader.leader) leader = leader.leader;
  if (leader !== entry) entry.leader = leader;
  return leader;
}

/** Of several copies of one tip, the one that scraping and saving harmed least; the first, if they are equal. */
export function bestCopy<Copy extends Draft>(first: Copy, others: readonly Copy[]): Copy {
  if (others.length === 0) return first;
  const copies = [first, ...others].map((copy) => ({ copy, ...measured(copy.body) }));
  const joinedPairs = new Set(copies.flatMap((each) => [...each.joinedPairs]));
  const most = (measure: "letters" | "indented"): number =>
    copies.reduce((best, each) => Math.max(best, each[measure]), 1);
  const [mostLetters, mostIndented] = [most("letters"), most("indented")];
  const scored = copies.map(({ copy, ...own }) => {
    // "deal With File" here, where another copy has dealWithFile.
    const broken = [...own.spacedPairs].filter(
      (pair) => joinedPairs.has(pair) && !own.joinedPairs.has(pair),
    ).length;
    const score =
      (2 * own.letters) / mostLetters +
      own.indented / mostIndented +
      (copy.wasPlainText ? 0 : own.hasCode ? 1.5 : 0.5) +
      (copy.author || copy.source ? 0.1 : 0) +
      (copy.status === "draft" ? -3 : 0) -
      (6 * broken) / Math.max(joinedPairs.size, 1) -
      4 * own.fragments -
      (own.isGarbled ? 2 : 0);
    return { copy, score };
  });
  return scored.reduce((best, other) => (other.score > best.score ? other : best)).copy;
}

interface Measures {
  readonly letters: number;
  readonly indented: number;
  /** The share of its lines that hold only the end of a sentence, as scraping leaves them. */
  readonly fragments: number;
  readonly hasCode: boolean;
  readonly isGarbled: boolean;
  /** Pairs of words that meet inside a name, and pairs with a space between them. */
  readonly joinedPairs: ReadonlySet<string>;
  readonly spacedPairs: ReadonlySet<string>;
}

function measured(body: string): Measures {
  const lines = scanLines(body).lines.filter(({ text }) => text.trim() !== "");
  const [joinedPairs, spacedPairs] = [new Set<string>(), new Set<string>()];
  for (const [, left, space, right] of body.matchAll(
    /(?<![a-z])([a-z]+)(?=(\s?)([A-Z][A-Za-z][a-z]*|_[a-z]+))/g,
  )) {
    (space ? spacedPairs : joinedPairs).add(`${left}${right}`);
  }
  return {
    letters: body.replace(/[^\p{L}\d]+/gu, "").length,
    indented: lines.filter(({ text, inCode }) => inCode && /^\s/.test(text)).length,
    fragments:
      lines.filter(({ text, inCode }) => !inCode && /^[,.;:!)](?:\s|$)/.test(text)).length /
      Math.max(lines.length, 1),
    hasCode: body.includes("`") || lines.some(({ inCode }) => inCode),
    isGarbled: /\uFFFD|â€|Ã[\u00a0-¿]|&(?:lt|gt|amp|quot);|\u200b/.test(body),
    joinedPairs,
    spacedPairs,
  };
}

import type { ExampleResult, Level, TipSource } from "./example.js";

export type CheckLevel = Level | "unchecked";
export type TipCounts = Record<CheckLevel, number>;

export interface Summary {
  readonly examples: Readonly<Record<Level, number>>;
  readonly tips: Readonly<TipCounts>;
  /** Tips by the first part of their id, sorted. Tips in no folder are under ".". */
  readonly folders: readonly { readonly name: string; readonly tips: Readonly<TipCounts> }[];
  /** How many of the examples that ran had a network namespace of their own. */
  readonly networkIsolated: number;
  /** How many tips have a quiz, and how many of those had their answer proved by running the question. */
  readonly quizzes: { readonly total: number; readonly proved: number };
}

/**
 * A tip counts as the first of these that one of its examples has, so that one passing example never hides
 * another that failed.
 */
const PRECEDENCE: readonly Level[] = ["failed", "skipped", "ran", "compiled", "parsed"];

export function summarise(
  tips: readonly Pick<TipSource, "id" | "quiz">[],
  results: readonly ExampleResult[],
): Summary {
  const examples = noExamples();
  const levels = new Map<string, Set<Level>>();
  for (const { id, level, quiz } of results) {
    examples[level]++;
    // A question that passes says nothing about the tip's own examples.
    if (quiz && level !== "failed" && level !== "skipped") continue;
    levels.set(id, (levels.get(id) ?? new Set<Level>()).add(level));
  }

  const all = noTips();
  const folders = new Map<string, TipCounts>();
  for (const { id } of tips) {
    const level = PRECEDENCE.find((candidate) => levels.get(id)?.has(candidate)) ?? "unchecked";
    const name = id.includes("/") ? id.slice(0, id.indexOf("/")) : ".";
    const counts = folders.get(name) ?? noTips();
    folders.set(name, counts);
    counts[level]++;
    all[level]++;
  }

  return {
    examples,
    tips: all,
    folders: [...folders].sort(([a], [b]) => (a < b ? -1 : 1)).map(([name, tips]) => ({ name, tips })),
    networkIsolated: results.filter((result) => result.networkIsolated).length,
    quizzes: {
      total: tips.filter(({ quiz }) => quiz).length,
      proved: new Set(results.filter(({ quiz }) => quiz === "proved").map(({ id }) => id)).size,
    },
  };
}

function noExamples(): Record<Level, number> {
  return { ran: 0, compiled: 0, parsed: 0, skipped: 0, failed: 0 };
}

function noTips(): TipCounts {
  return { ...noExamples(), unchecked: 0 };
}

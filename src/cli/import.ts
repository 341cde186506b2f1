import { clip, counted } from "../base/text.js";
import type { Remark } from "../tools/import/draft.js";
import { type ImportReport, importTips, type Progress } from "../tools/import/import-tips.js";
import type { TipOutcome } from "../tools/import/plan.js";
import { print, printJson } from "./shared/output.js";
import { progressLine } from "./shared/progress.js";

export interface ImportFlags {
  readonly to: string;
  readonly split?: string;
  readonly map?: string[];
  readonly encoding?: string;
  readonly topic?: string;
  readonly pictures?: string;
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

export async function runImport(sources: string[], flags: ImportFlags): Promise<void> {
  // The progress lines are all made now, so that their two-second delay counts from the start of the import.
  const stages = {
    reading: progressLine("Reading files"),
    comparing: progressLine("Looking for duplicates"),
    writing: progressLine("Writing files"),
  };
  const onProgress = ({ stage, done, total }: Progress): void => stages[stage](done, total);
  const report = await importTips(sources, { ...flags, onProgress }).finally(() => {
    for (const show of Object.values(stages)) show(0, 0);
  });
  if (!flags.json) return print(textLines(report, flags).join("\n"));
  for (const tip of report.tips) await printJson(tip);
  for (const skipped of report.skipped) await printJson({ action: "skipped", ...skipped });
  for (const note of report.notes) await printJson({ action: "note", ...note });
}

/** A note that holds for many files is shown once. */
function noteLines(notes: readonly Remark[]): string[] {
  const places = new Map<string, Set<string>>();
  for (const { from, reason } of notes) places.set(reason, (places.get(reason) ?? new Set()).add(from));
  return Array.from(places, ([reason, [first, ...others]]) => {
    const more = others.length > 0 ? ` and ${counted(others.length, "other")}` : "";
    return `note       ${first}${more}: ${reason}`;
  });
}

function textLines({ tips, skipped, notes }: ImportReport, { to, dryRun }: ImportFlags): string[] {
  const having = (action: TipOutcome["action"]): TipOutcome[] => tips.filter((tip) => tip.action === action);
  const [added, duplicates, present, differing] = [
    having("added"),
    having("duplicate"),
    having("present"),
    having("differs"),
  ];
  const keptFrom = new Map(added.map(({ path, from }) => [path, from]));
  const summary = [
    `${dryRun ? "Would import" : "Imported"} ${counted(added.length, "tip")} into ${to}.`,
    duplicates.length > 0 && `${counted(duplicates.length, "duplicate")} left out.`,
    present.length + differing.length > 0 &&
      `${counted(present.length + differing.length, "tip")} already there.`,
    dryRun && "Nothing was written.",
  ];
  return [
    ...(dryRun ? added.map(({ path, title }) => `add        ${path}: ${title}`) : []),
    ...skipped.map(({ from, reason }) => `skipped    ${from}: ${reason}`),
    ...duplicates.map(
      ({ from, title, path }) =>
        `duplicate  ${from}: "${clip(title, 60)}" is a copy of ${keptFrom.get(path)}`,
    ),
    ...differing.map(
      ({ from, title, path }) =>
        `differs    ${from}: "${clip(title, 60)}" is already there as ${path}, which was left as it is`,
    ),
    ...noteLines(notes),
    summary.filter(Boolean).join(" "),
  ];
}

import { resolve } from "node:path";
import { fetchMissing } from "../app/git-fetcher.js";
import { SECOND } from "../base/clock.js";
import { formatProblem, type Problem, UserError } from "../base/errors.js";
import { isInside } from "../base/paths.js";
import { counted } from "../base/text.js";
import type { Settings } from "../config/settings.js";
import type { TipContent } from "../domain/tip.js";
import { feedWarnings } from "../feeds/known-feeds.js";
import { isBuiltIn, readTipFolder } from "../library/files/read-folder.js";
import type { FileTip } from "../library/files/tip-file.js";
import { lintTips } from "../library/lint.js";
import { harmfulLines } from "../tools/examples/harmful-lines.js";
import { print, printJson } from "./shared/output.js";
import { type GlobalFlags, settingsFor } from "./shared/settings.js";

interface CheckFlags extends GlobalFlags {
  readonly run?: boolean;
  readonly timeout: number;
  readonly skips: boolean;
}

/** Needs no database or token, so that it can run in a team's CI. */
export async function runCheck(folder: string | undefined, flags: CheckFlags): Promise<void> {
  const settings = settingsFor(flags, "tips");
  const unfetched = folder === undefined ? await fetchMissing(settings.gitSources) : [];
  if (unfetched.length > 0) throw new UserError(unfetched.join("\n"));
  const { tips, problems, known } = readChecked(settings, folder);
  problems.push(...lintApart(tips, known), ...topicProblems(settings, contents([...known, ...tips])));
  for (const problem of problems) await (flags.json ? printJson(problem) : print(formatProblem(problem)));
  const warnings = tips.flatMap(({ tip, path, bodyLine }) =>
    harmfulLines({ body: tip.body, path, bodyLine }),
  );
  for (const warning of warnings) {
    await (flags.json
      ? printJson({ ...warning, warning: true })
      : print(formatProblem({ ...warning, message: `warning: ${warning.message}` })));
  }
  const counts = [counted(tips.length, "tip"), counted(problems.length, "problem")];
  if (warnings.length > 0) counts.push(counted(warnings.length, "warning"));
  if (!flags.json) await print(counts.join(", "));
  if (problems.length > 0) process.exitCode = 1;
  // A team's CI should not need the toolchains of the built-in tips.
  const own =
    folder === undefined && settings.tipFolders.length > 1
      ? tips.filter(({ path }) => !isBuiltIn(resolve(path)))
      : tips;
  if (flags.run) await runExamples(own, flags);
}

/** The tips to check, and those `known` beside them, which they may link to or clash with. */
function readChecked(
  { file, tipFolders }: Settings,
  folder: string | undefined,
): { tips: FileTip[]; problems: Problem[]; known: FileTip[] } {
  if (folder === undefined) return { ...readTipFolder(...tipFolders), known: [] };
  const given = readTipFolder(folder);
  if (!tipFolders.some((root) => isInside(folder, root))) {
    // Without a config, nothing says that a team's folder is served beside the built-in tips.
    return { ...given, known: file ? readTipFolder(...tipFolders).tips : [] };
  }
  // Part of a served folder keeps the ids that it is served under.
  const served = readTipFolder(...tipFolders);
  return {
    tips: served.tips.filter(({ path }) => isInside(path, folder)),
    problems: served.problems.filter(({ path }) => isInside(path, folder)),
    known: served.tips,
  };
}

/** A team's tips never clash with built-in ones, so that a new built-in tip cannot fail a team's CI. */
function lintApart(tips: readonly FileTip[], known: readonly FileTip[]): Problem[] {
  return [true, false].flatMap((builtIn) => {
    const inGroup = ({ path }: FileTip): boolean => isBuiltIn(resolve(path)) === builtIn;
    const outside = [...known, ...tips].filter((file) => !inGroup(file));
    const group = tips.filter(inGroup);
    return group.length === 0 ? [] : lintTips(group, contents(known.filter(inGroup)), contents(outside));
  });
}

function contents(files: readonly FileTip[]): TipContent[] {
  return files.map(({ tip }) => tip);
}

function topicProblems({ file, feeds }: Settings, tips: readonly TipContent[]): Problem[] {
  const topics = new Map(
    tips.flatMap((tip) => (tip.status === "current" ? tip.topics.map((topic) => [topic, 1] as const) : [])),
  );
  return feedWarnings(feeds, { topics }).map((message) => ({ path: file ?? "", message }));
}

async function runExamples(files: readonly FileTip[], { json, timeout, skips }: CheckFlags): Promise<void> {
  const { checkExamples, formatResult, formatSummary, summarise } = await import(
    "../tools/examples/index.js"
  );
  const tips = files.map(({ tip, path, bodyLine }) => ({ ...tip, path, bodyLine }));
  const interrupt = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"])
    process.once(signal, () => interrupt.abort(new UserError("Interrupted.")));
  const results = await checkExamples(tips, {
    timeoutMs: timeout * SECOND,
    signal: interrupt.signal,
    onResult: (result) => void (json ? printJson(result) : result.reason && print(formatResult(result))),
  });
  const summary = summarise(tips, results);
  await (json ? printJson({ summary }) : print(formatSummary(summary)));
  if (results.some(({ level }) => level === "failed" || (level === "skipped" && !skips)))
    process.exitCode = 1;
}

import { errorCode, fileErrorCause, formatProblem, type Problem, UserError } from "../../base/errors.js";
import { type FoundDraft, NotTipsError, type ReadContext, type Remark, SourceError } from "./draft.js";
import type { Source, SourceFile } from "./find-sources.js";
import { checkBytes, checkCount, checkTipSize, LARGEST_TOTAL_BYTES } from "./limits.js";
import { formatByName, readSource } from "./read-source.js";
import { reportAttachments, SourceFolder } from "./source-folder.js";

export interface Found {
  readonly drafts: FoundDraft[];
  readonly skipped: Remark[];
  readonly notes: Remark[];
  readonly problems: Problem[];
}

export interface ReadOptions extends Pick<ReadContext, "split" | "map" | "encoding"> {
  /** Another folder in which to look for pictures. */
  readonly pictures: string | undefined;
}

interface Settings extends Pick<ReadContext, "split" | "map" | "encoding" | "usedOptions"> {
  readonly folder: SourceFolder;
  readonly onDraft?: () => void;
}

type Neighbours = Pick<ReadContext, "isAmongMany" | "isAmongTips">;

const SAMPLED_FILES = 15;
const MOST_PROBLEMS_SHOWN = 20;
/** More Markdown files than this on the command line are a shell's `*.md`, and are read as a folder's are. */
const MOST_NAMED_ALONE = 5;

/** Every tip of every source. It reads on after a fault, so that one refusal lists them all. */
export async function readAll(
  sources: readonly Source[],
  options: ReadOptions,
  onRead: (done: number, total: number) => void,
): Promise<Found> {
  const files = sources.flatMap((source) => source.files);
  checkCount(files.length, "file");
  const known = files.filter(({ path }) => formatByName(path) !== undefined);
  const size = known.reduce((sum, file) => sum + file.size, 0);
  if (known.length > 1) checkBytes(size, LARGEST_TOTAL_BYTES, "Together the sources are");

  const usedOptions: ReadContext["usedOptions"] = new Set();
  const folders = new Map<string, SourceFolder>();
  const settingsFor = ({ root, isFolder }: Source): Settings => {
    const folder =
      (isFolder ? undefined : folders.get(root)) ?? new SourceFolder(root, isFolder, options.pictures);
    folders.set(root, folder);
    return { ...options, usedOptions, folder };
  };
  const named = sources.filter(({ isFolder, files }) => !isFolder && files.some(isMarkdown));
  const [wildcard] = named.length > MOST_NAMED_ALONE ? named : [];
  const namedFiles = named.flatMap((source) => source.files);
  const areNamedTips = wildcard !== undefined && (await areMostlyTips(namedFiles, settingsFor(wildcard)));

  const found = nothingFound();
  let done = 0;
  for (const source of sources) {
    const { isFolder, readme } = source;
    const settings = { ...settingsFor(source), onDraft: () => onRead(done, files.length) };
    const before = found.drafts.length;
    const markdown = source.files.filter(isMarkdown);
    const isMostlyMarkdown = markdown.length > 0.8 * source.files.length;
    const isAmongTips = isFolder ? await areMostlyTips(markdown, settings) : areNamedTips;
    for (const file of source.files) {
      const isAmongMany = isFolder || (isMarkdown(file) && wildcard !== undefined);
      // A repository of notes has other files too, and one that cannot be read is unlikely to be a tip.
      const isIncidental =
        formatByName(file.path) === undefined ||
        (isMostlyMarkdown && /\.(?:json|ya?ml|toml)$/.test(file.path));
      const isHarmless = (error: UserError): boolean =>
        isFolder && (isIncidental || error instanceof NotTipsError);
      addFound(found, await readFile(file, settings, { isAmongMany, isAmongTips }, isHarmless));
      onRead(++done, files.length);
    }
    if (readme) addFound(found, await readReadme(readme, settings, found.drafts.length - before));
  }
  if (found.problems.length > 0) throw refusal(found.problems.map(formatProblem), "Nothing was imported.");
  if (found.drafts.length === 0)
    throw refusal(
      found.skipped.map(({ from, reason }) => `${from}: ${reason}`),
      "No tips were found.",
    );
  reportUnusedOptions(found, options, usedOptions);
  return found;
}

function reportUnusedOptions(
  found: Found,
  { split, map }: ReadOptions,
  used: ReadContext["usedOptions"],
): void {
  const unmatched = map.filter((pair) => !used.has(pair));
  if (unmatched.length > 0) {
    throw refusal(
      unmatched.map((pair) => `--map ${pair.join("=")} matches no column or front matter key in the sources`),
      "Check its spelling; a nested key is written as embed.title. Nothing was imported.",
    );
  }
  if (split !== "auto" && split !== "none" && !used.has(split))
    found.notes.push({ from: "--split", reason: "no source could be divided that way" });
}

function nothingFound(): Found {
  return { drafts: [], skipped: [], notes: [], problems: [] };
}

function addFound(found: Found, more: Found): void {
  for (const draft of more.drafts) found.drafts.push(draft);
  for (const remark of more.skipped) found.skipped.push(remark);
  for (const remark of more.notes) found.notes.push(remark);
  found.problems.push(...more.problems);
  checkCount(found.drafts.length, "tip");
}

function isMarkdown({ path }: SourceFile): boolean {
  return formatByName(path) === "markdown";
}

/** A long note with many sections looks like a page of tips, so a sample of the files beside it decides. */
async function areMostlyTips(files: readonly SourceFile[], settings: Settings): Promise<boolean> {
  const sample = files.filter((_, at) => at % Math.ceil(files.length / SAMPLED_FILES) === 0);
  let collections = 0;
  for (const file of sample) {
    const { drafts } = await readFile(file, settings, { isAmongMany: true, isAmongTips: false }, () => true);
    if (drafts.length > 1) collections++;
  }
  return collections <= sample.length / 2;
}

/** A README is imported if it holds several tips, and more than the rest of its folder. */
async function readReadme(readme: SourceFile, settings: Settings, others: number): Promise<Found> {
  const own = await readFile(readme, settings, { isAmongMany: false, isAmongTips: false }, () => others > 0);
  if (own.drafts.length > Math.max(2 * others, 1) || own.problems.length > 0) return own;
  const reason = "it seems to describe the folder; name it as a source if it holds tips";
  const isWorthSaying = own.drafts.length > 4 || others === 0;
  return { ...nothingFound(), skipped: isWorthSaying ? [{ from: readme.path, reason }] : [] };
}

async function readFile(
  { path, name, size, folders }: SourceFile,
  { folder, onDraft, ...settings }: Settings,
  neighbours: Neighbours,
  isHarmless: (error: UserError) => boolean,
): Promise<Found> {
  const found = nothingFound();
  let length = 0;
  const context: ReadContext = {
    ...settings,
    ...neighbours,
    path,
    name,
    plainMarkdown: (markdown) => folder.plainMarkdown(markdown, context),
    embedPicture: (address) => folder.embedPicture(address),
    skip: (from, reason) => void found.skipped.push({ from, reason }),
    note: (from, reason) => void found.notes.push({ from, reason }),
    add(draft) {
      checkTipSize(draft.body);
      // YAML's aliases and a workbook's shared strings let a small file repeat a long text.
      length += draft.body.length;
      checkBytes(length, LARGEST_TOTAL_BYTES, "Its tips come to");
      reportAttachments(draft, context);
      found.drafts.push({ ...draft, ...folder.takePictures(draft, context), folders, sourcePath: path });
      onDraft?.();
    },
  };
  try {
    await readSource(size, context);
    return found;
  } catch (error) {
    if (error instanceof UserError && isHarmless(error))
      return { ...nothingFound(), skipped: [{ from: path, reason: error.message }] };
    return { ...nothingFound(), problems: [asProblem(path, error)] };
  }
}

function asProblem(path: string, error: unknown): Problem {
  if (error instanceof UserError)
    return { path, line: error instanceof SourceError ? error.line : undefined, message: error.message };
  if (error instanceof RangeError)
    return { path, message: "It is too large or too deeply nested to read. Import it in parts." };
  if (errorCode(error)) return { path, message: `Cannot read it: ${fileErrorCause(error)}.` };
  throw error;
}

function refusal(lines: readonly string[], ending: string): UserError {
  const more =
    lines.length > MOST_PROBLEMS_SHOWN ? [`… and ${lines.length - MOST_PROBLEMS_SHOWN} more.`] : [];
  const shown = [...lines.slice(0, MOST_PROBLEMS_SHOWN), ...more].map((line) =>
    line.replace(/\p{Cc}/gu, " ").replace(/(?<!\.)$/, "."),
  );
  return new UserError([...shown, ending].join(lines.length > 1 ? "\n" : " "));
}

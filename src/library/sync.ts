import { setImmediate } from "node:timers/promises";
import type { Problem } from "../base/errors.js";
import { didYouMean } from "../base/spelling.js";
import { counted } from "../base/text.js";
import { lookupKey } from "../domain/tip.js";
import { readMeta, writeMeta } from "../store/meta.js";
import type { Db, Store } from "../store/store.js";
import {
  addTips,
  contentColumns,
  removeTips,
  saveSelection,
  setRetired,
  type TipRecord,
  tipRecords,
  updateTip,
} from "../store/tips.js";
import type { FileTip } from "./files/tip-file.js";
import type { Listing } from "./listing.js";
import { matchTips, type TipToSync } from "./sync-match.js";
import { settlePictures, storePictures } from "./sync-pictures.js";

/** A folder that loses more tips than this, and has none left, looks like a volume that did not mount. */
const MOST_REMOVED_BY_EMPTYING = 5;

/** Enough to recognise the files of any replica that a deploy has not reached yet. */
const REMEMBERED_SYNCS = 100;

export interface SyncReport {
  readonly added: number;
  readonly changed: number;
  readonly removed: number;
  readonly problems: readonly Problem[];
}

/** Hears how many of the files have been read. */
export type OnProgress = (done: number, total: number) => void;

interface LastSync {
  readonly fingerprint: string;
  /** Those of the syncs before it, newest first. */
  readonly earlier: readonly string[];
  readonly problems: readonly Problem[];
}

interface ReadFiles {
  readonly tips: TipToSync[];
  readonly problems: Problem[];
  /** The places of files that could not be read, whose last good version stays. */
  readonly unreadable: Set<string>;
  readonly picturePaths: Map<string, string>;
}

function placeKey({ folder, file }: Pick<TipRecord, "folder" | "file">): string {
  return `${folder}\n${file}`;
}

export async function lastSync(db: Db): Promise<LastSync> {
  const saved = await readMeta(db, "last_sync");
  return saved ? JSON.parse(saved) : { fingerprint: "", earlier: [], problems: [] };
}

/** Whether these very files were synced once, and others have been since. */
export async function isSuperseded(db: Db, { fingerprint }: Listing): Promise<boolean> {
  const last = await lastSync(db);
  return last.fingerprint !== fingerprint && last.earlier.includes(fingerprint);
}

/** Makes the database's file tips match the folders. With nothing changed it reads no file and writes nothing. */
export async function syncTips(
  store: Store,
  listing: Listing,
  now: number,
  onProgress?: OnProgress,
): Promise<SyncReport> {
  const last = await lastSync(store.db);
  if (last.fingerprint === listing.fingerprint)
    return { added: 0, changed: 0, removed: 0, problems: last.problems };
  const files = await readFiles(listing, onProgress);
  await storePictures(store.db, files.picturePaths);
  return store.exclusive(async (tx) => {
    const report = await saveFiles(tx, listing, files, now);
    const before = await lastSync(tx);
    const earlier = [before.fingerprint, ...before.earlier].slice(0, REMEMBERED_SYNCS);
    const saved: LastSync = { fingerprint: listing.fingerprint, earlier, problems: report.problems };
    await writeMeta(tx, "last_sync", JSON.stringify(saved));
    return report;
  });
}

async function readFiles({ folders }: Listing, onProgress?: OnProgress): Promise<ReadFiles> {
  // The parsers are slow to load, and most starts find nothing changed.
  const { readTipFile } = await import("./files/tip-file.js");
  const { withLinks } = await import("./files/read-folder.js");
  const read: ReadFiles = { tips: [], problems: [], unreadable: new Set(), picturePaths: new Map() };
  const total = folders.reduce((sum, { contents }) => sum + (contents?.tipFiles.length ?? 0), 0);
  let done = 0;
  for (const { path: folder, builtIn, contents } of folders) {
    if (!contents) continue;
    const readable = new Map<string, FileTip>();
    for (const file of contents.tipFiles) {
      // A running bot must keep answering while thousands of files are read.
      await setImmediate();
      const result = readTipFile(file, contents);
      if ("problems" in result) {
        read.problems.push(...result.problems);
        read.unreadable.add(placeKey({ folder, file: file.relativePath }));
      } else readable.set(file.relativePath, result);
      onProgress?.(++done, total);
    }
    for (const [file, { tip, path, pictures, links, picturePaths = [], pictureProblems = [] }] of withLinks(
      readable,
    )) {
      const content = { ...tip, pictures, links };
      const { hash, body_hash } = contentColumns(content);
      read.tips.push({ ...content, origin: "file", folder, file, builtIn, path, hash, body_hash });
      for (const [pictureHash, picturePath] of picturePaths) read.picturePaths.set(pictureHash, picturePath);
      if (tip.status !== "draft") read.problems.push(...pictureProblems);
    }
  }
  return read;
}

async function saveFiles(tx: Db, listing: Listing, files: ReadFiles, now: number): Promise<SyncReport> {
  const records = await tipRecords(tx);
  const problems = [...files.problems];
  const unavailable = unavailableFolders(listing, records, problems);
  const isUnseen = (record: TipRecord): boolean =>
    record.removed_at === null &&
    (files.unreadable.has(placeKey(record)) || unavailable.has(record.folder ?? ""));
  const teamIds = new Set(
    [
      ...files.tips.filter(({ builtIn }) => !builtIn),
      ...records.filter((record) => !record.built_in && isUnseen(record)),
    ].map(({ id }) => lookupKey(id)),
  );
  const unreplaced = files.tips.filter(({ builtIn, id }) => !builtIn || !teamIds.has(lookupKey(id)));
  const tips = withoutRepeatedIds(withoutChatCopies(unreplaced, records), records, problems);
  const places = new Set(tips.map(placeKey));
  const ids = new Set(tips.map(({ id }) => id));
  // A tip whose file cannot be read stays as it was, unless another file has taken its place or id.
  const isKept = (record: TipRecord): boolean =>
    isUnseen(record) && !places.has(placeKey(record)) && !ids.has(record.id);
  const { matched, added, gone } = matchTips(
    tips,
    records.filter(({ origin }) => origin === "file"),
  );

  const changed = matched.filter(
    ([tip, record]) =>
      tip.hash !== record.hash ||
      placeKey(tip) !== placeKey(record) ||
      tip.builtIn !== Boolean(record.built_in) ||
      record.removed_at !== null,
  );
  const removed = gone.filter((record) => !isKept(record)).map(({ number }) => number);
  for (const [tip, { number, built_in }] of changed) {
    await updateTip(tx, { ...tip, number }, tip);
    // It was the built-in text that an admin retired, not the team's own.
    if (built_in && !tip.builtIn) await setRetired(tx, number, undefined);
  }
  await removeTips(tx, removed, now);
  await addTips(tx, added, now);
  await settlePictures(tx, files.picturePaths);
  problems.push(...(await applySelection(tx, listing, tips)));
  return { added: added.length, changed: changed.length, removed: removed.length, problems };
}

/** Stores `hide` and `stack`, so that every process serves the same tips, and names the entries that match nothing. */
async function applySelection(
  tx: Db,
  { hide, stack, folders }: Listing,
  tips: readonly TipToSync[],
): Promise<Problem[]> {
  const present = (await tipRecords(tx)).filter(({ removed_at }) => removed_at === null);
  const numbers = new Map(present.map(({ id, number }) => [lookupKey(id), number]));
  await saveSelection(
    tx,
    hide.flatMap((id) => numbers.get(lookupKey(id)) ?? []),
    stack,
  );
  if (folders.some(({ contents }) => !contents)) return [];
  const topics = new Set(tips.flatMap((tip) => tip.topics));
  return [
    ...hide
      .filter((id) => !numbers.has(lookupKey(id)))
      .map((id) => ({
        path: "hide",
        message: `No tip has the id "${id}".${didYouMean(id, numbers.keys())}`,
      })),
    ...stack
      .map((topic) => topic.replace(/^-/, ""))
      .filter((topic) => !topics.has(topic))
      .map((topic) => ({
        path: "stack",
        message: `No tip has the topic "${topic}".${didYouMean(topic, topics)}`,
      })),
  ];
}

/** Repositories that are not fetched yet, and folders that look like a volume that did not mount. */
function unavailableFolders(
  { folders }: Listing,
  records: readonly TipRecord[],
  problems: Problem[],
): Set<string> {
  const unavailable = new Set(folders.filter(({ contents }) => !contents).map(({ path }) => path));
  for (const { path } of folders.filter(({ contents }) => contents?.tipFiles.length === 0)) {
    const had = records.filter(({ folder, removed_at }) => folder === path && removed_at === null).length;
    if (had <= MOST_REMOVED_BY_EMPTYING) continue;
    unavailable.add(path);
    const message = `This folder is empty, as an unmounted volume would be, so its ${counted(had, "tip")} are still served. To remove them, take it out of "tips" in the config.`;
    problems.push({ path, message });
  }
  return unavailable;
}

/** A member's tip is kept in the database, so a file that was exported from one is ignored. */
function withoutChatCopies(tips: readonly TipToSync[], records: readonly TipRecord[]): TipToSync[] {
  const fromChat = records.filter(({ origin }) => origin === "chat");
  const ids = new Set(fromChat.map(({ id }) => id));
  const texts = new Set(fromChat.map(({ title, body_hash }) => body_hash + title));
  return tips.filter(({ id, title, body_hash }) => !ids.has(id) && !texts.has(body_hash + title));
}

/** Of two files with one id, the one that is already served stays. */
function withoutRepeatedIds(
  tips: readonly TipToSync[],
  records: readonly TipRecord[],
  problems: Problem[],
): TipToSync[] {
  const served = new Map(
    records
      .filter(({ removed_at }) => removed_at === null)
      .map((record) => [lookupKey(record.id), placeKey(record)]),
  );
  const byId = new Map<string, TipToSync>();
  for (const tip of tips) {
    const id = lookupKey(tip.id);
    const other = byId.get(id);
    const [kept, left] = other && served.get(id) !== placeKey(tip) ? [other, tip] : [tip, other];
    byId.set(id, kept);
    if (left) {
      const message = `Its id "${tip.id}" is also that of ${kept.path}, so it is not served. Rename one file, or give it its own "id:".`;
      problems.push({ path: left.path, message });
    }
  }
  return [...byId.values()];
}

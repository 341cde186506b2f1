import type { Expression, ExpressionBuilder, Selectable, SqlBool } from "kysely";
import { randomId, shortHash } from "../base/hash.js";
import type { TipEntry } from "../domain/served-tips.js";
import {
  type FieldKind,
  TIP_FIELD_LIST,
  type Tip,
  type TipContent,
  type TipReferences,
} from "../domain/tip.js";
import { readMeta, writeMeta } from "./meta.js";
import type { Schema, TipFieldColumns } from "./schema.js";
import { type Db, inBatches } from "./store.js";

type TipRow = Selectable<Schema["tips"]>;

export type TipOrigin =
  | { readonly origin: "file"; readonly folder: string; readonly file: string; readonly builtIn?: boolean }
  | { readonly origin: "chat"; readonly submitter: string | null };

/** What a sync needs to know about every tip that there has ever been. */
export type TipRecord = Pick<
  TipRow,
  "number" | "id" | "title" | "hash" | "body_hash" | "origin" | "folder" | "file" | "removed_at" | "built_in"
>;

function isOffered({ and, eb }: ExpressionBuilder<Schema, "tips">): Expression<SqlBool> {
  return and([eb("removed_at", "is", null), eb("retired_at", "is", null), eb("hidden", "=", 0)]);
}

const JSON_KINDS: readonly FieldKind[] = ["list", "topics", "quiz"];

function decodeTip(row: TipRow): Tip {
  const fields = TIP_FIELD_LIST.map(({ name, key, kind }) => {
    const stored = row[key as keyof TipFieldColumns] ?? undefined;
    return [name, stored !== undefined && JSON_KINDS.includes(kind) ? JSON.parse(stored) : stored];
  });
  return {
    number: row.number,
    ...Object.fromEntries(fields),
    ...(row.pictures && { pictures: JSON.parse(row.pictures) }),
    ...(row.links && { links: JSON.parse(row.links) }),
  };
}

export function contentColumns(
  tip: TipContent & TipReferences,
): TipFieldColumns & Pick<TipRow, "hash" | "body_hash" | "pictures" | "links"> {
  const columns = Object.fromEntries(
    TIP_FIELD_LIST.map(({ name, key }) => {
      const value = tip[name];
      return [key, typeof value === "object" ? JSON.stringify(value) : (value ?? null)];
    }),
  ) as TipFieldColumns;
  const [pictures = null, links = null] = [tip.pictures, tip.links].map((list) =>
    list?.length ? JSON.stringify(list) : null,
  );
  const hash = shortHash(pictures || links ? [columns, pictures, links] : columns);
  return { ...columns, pictures, links, body_hash: shortHash(tip.body), hash };
}

export async function libraryStamp(db: Db): Promise<string> {
  return (await readMeta(db, "catalog_stamp")) ?? "";
}

// Each of the writers below belongs in an exclusive transaction.

export async function addTips(
  tx: Db,
  tips: readonly (TipContent & TipReferences & TipOrigin)[],
  now: number,
): Promise<number[]> {
  const first = (await newestTipNumber(tx)) + 1;
  const rows = tips.map((tip, index) => ({
    ...contentColumns(tip),
    ...originColumns(tip),
    number: first + index,
    added_at: now,
  }));
  for (const batch of inBatches(rows, 100)) await tx.insertInto("tips").values(batch).execute();
  if (tips.length > 0) await restamp(tx);
  return rows.map(({ number }) => number);
}

/** Also brings a removed tip back. */
export async function updateTip(tx: Db, tip: Tip, origin?: TipOrigin): Promise<void> {
  await tx
    .updateTable("tips")
    .set({ ...contentColumns(tip), ...(origin && originColumns(origin)), removed_at: null })
    .where("number", "=", tip.number)
    .execute();
  await restamp(tx);
}

export async function removeTips(tx: Db, numbers: readonly number[], now: number): Promise<void> {
  for (const batch of inBatches(numbers)) {
    await tx.updateTable("tips").set({ removed_at: now }).where("number", "in", batch).execute();
    await restamp(tx);
  }
}

/** Retires any tip as of that time, or with no time restores it. A sync leaves this as it is. */
export async function setRetired(tx: Db, tipNumber: number, at: number | undefined): Promise<void> {
  const update = tx.updateTable("tips").where("number", "=", tipNumber);
  await update
    .where("origin", "=", "chat")
    .set({ removed_at: at ?? null })
    .execute();
  await update
    .where("origin", "=", "file")
    .set({ retired_at: at ?? null })
    .execute();
  await restamp(tx);
}

/** `hide` and `stack` in the config. */
export async function saveSelection(
  tx: Db,
  hidden: readonly number[],
  stack: readonly string[],
): Promise<void> {
  const before = await tx
    .selectFrom("tips")
    .select("number")
    .where("hidden", "=", 1)
    .orderBy("number")
    .execute();
  const wanted = [...new Set(hidden)].sort((a, b) => a - b);
  if (shortHash([before.map(({ number }) => number), await storedStack(tx)]) === shortHash([wanted, stack]))
    return;
  await tx.updateTable("tips").set({ hidden: 0 }).where("hidden", "=", 1).execute();
  for (const batch of inBatches(wanted))
    await tx.updateTable("tips").set({ hidden: 1 }).where("number", "in", batch).execute();
  await writeMeta(tx, "stack", JSON.stringify(stack));
  await restamp(tx);
}

/** Takes a person's name off their tips, retired ones included, and says how many there were. */
export async function removeCredit(tx: Db, person: string): Promise<number> {
  const rows = await tx.selectFrom("tips").selectAll().where("submitter", "=", person).execute();
  for (const row of rows) {
    const columns = contentColumns({ ...decodeTip(row), author: undefined });
    await tx
      .updateTable("tips")
      .set({ ...columns, submitter: null })
      .where("number", "=", row.number)
      .execute();
    await restamp(tx);
  }
  return rows.length;
}

function originColumns(
  from: TipOrigin,
): Pick<TipRow, "origin" | "folder" | "file" | "submitter" | "built_in"> {
  return from.origin === "file"
    ? {
        origin: "file",
        folder: from.folder,
        file: from.file,
        submitter: null,
        built_in: from.builtIn ? 1 : 0,
      }
    : { origin: "chat", folder: null, file: null, submitter: from.submitter, built_in: 0 };
}

function restamp(tx: Db): Promise<void> {
  return writeMeta(tx, "catalog_stamp", randomId());
}

export async function newestTipNumber(db: Db): Promise<number> {
  const row = await db
    .selectFrom("tips")
    .select(({ fn }) => fn.max("number").as("newest"))
    .executeTakeFirst();
  return row?.newest ?? 0;
}

export function tipRecords(db: Db): Promise<TipRecord[]> {
  return db
    .selectFrom("tips")
    .select([
      "number",
      "id",
      "title",
      "hash",
      "body_hash",
      "origin",
      "folder",
      "file",
      "removed_at",
      "built_in",
    ])
    .orderBy("number")
    .execute();
}

export async function servedEntries(db: Db): Promise<TipEntry[]> {
  const rows = await db
    .selectFrom("tips")
    .select(["number", "id", "topics", "aliases", "status", "level", "quiz", "hash", "origin", "built_in"])
    .where(isOffered)
    .where("status", "!=", "draft")
    .execute();
  return rows.map((row) => ({
    number: row.number,
    id: row.id,
    topics: JSON.parse(row.topics),
    aliases: JSON.parse(row.aliases),
    status: row.status,
    level: row.level ?? undefined,
    hash: row.hash,
    hasQuiz: row.quiz !== null,
    builtIn: row.built_in === 1,
    fromMember: row.origin === "chat",
  }));
}

/** Those that are neither removed, retired nor hidden, drafts included, in number order. */
export async function tipsNumbered(db: Db, numbers: readonly number[]): Promise<Tip[]> {
  const tips: Tip[] = [];
  for (const batch of inBatches(numbers)) {
    const rows = await db
      .selectFrom("tips")
      .selectAll()
      .where("number", "in", batch)
      .where(isOffered)
      .execute();
    tips.push(...rows.map(decodeTip));
  }
  return tips.sort((a, b) => a.number - b.number);
}

/** Every tip that is neither removed, retired nor hidden, drafts included. */
export async function allTips(db: Db, origin?: TipOrigin["origin"]): Promise<Tip[]> {
  const query = db.selectFrom("tips").selectAll().where(isOffered).orderBy("number");
  return (await (origin ? query.where("origin", "=", origin) : query).execute()).map(decodeTip);
}

/** Members' current tips that were approved from `since` up to `until`, oldest first. */
export async function memberTips(db: Db, since: number, until: number): Promise<Tip[]> {
  const rows = await db
    .selectFrom("tips")
    .selectAll()
    .where("origin", "=", "chat")
    .where(isOffered)
    .where("status", "=", "current")
    .where("added_at", ">=", since)
    .where("added_at", "<=", until)
    .orderBy("number")
    .execute();
  return rows.map(decodeTip);
}

/** Ids are never shared, even with a removed tip, whose file may come back. */
export async function isIdTaken(db: Db, id: string): Promise<boolean> {
  return (await db.selectFrom("tips").select("number").where("id", "=", id).executeTakeFirst()) !== undefined;
}

export async function storedStack(db: Db): Promise<string[]> {
  return JSON.parse((await readMeta(db, "stack")) ?? "[]");
}

/** The tips that an admin has retired and could restore, in number order. */
export function retiredTips(db: Db): Promise<Pick<TipRow, "number" | "id" | "title">[]> {
  return db
    .selectFrom("tips")
    .select(["number", "id", "title"])
    .where(({ or, and, eb }) =>
      or([
        and([eb("origin", "=", "chat"), eb("removed_at", "is not", null)]),
        and([eb("retired_at", "is not", null), eb("removed_at", "is", null)]),
      ]),
    )
    .orderBy("number")
    .execute();
}

/** Only for a database that has no tips. */
export async function copyTips(from: Db, to: Db): Promise<void> {
  for (const batch of inBatches(await from.selectFrom("tips").selectAll().execute(), 100))
    await to.insertInto("tips").values(batch).execute();
  await restamp(to);
}

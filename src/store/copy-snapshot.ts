import { existsSync, realpathSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import type { Clock } from "../base/clock.js";
import { UserError } from "../base/errors.js";
import { backUp } from "./backup.js";
import { openStore } from "./open.js";

export type Row = Record<string, string | number | bigint | null>;

/** A SQLite database as it was at one moment, in this release's schema. */
export interface Snapshot {
  /** Whether another process had the original open, and may have written to it since. */
  readonly inUse: boolean;
  /** In the order of their creation, so that a table follows those that it refers to. */
  readonly tables: readonly string[];
  count(table: string): number;
  batches(table: string): Generator<Row[]>;
  close(): void;
}

/** Keeps a statement within PostgreSQL's 65,535 parameters, and its time limit. */
const VALUES_PER_BATCH = 5000;
/** A single picture can have millions of characters. */
const CHARACTERS_PER_BATCH = 4_000_000;

/** The copy is made in `folder`, and only the copy is migrated, so the original stays fit to go back to. */
export async function takeSnapshot(path: string, folder: string, clock: Clock): Promise<Snapshot> {
  if (!existsSync(path))
    throw new UserError(
      `There is no database at ${path}, so nothing to copy. Check "database" in the config.`,
    );
  const copy = join(folder, "snapshot.db");
  backUp(path, copy);
  // The last connection to close removes this file.
  const inUse = existsSync(`${realpathSync(path)}-wal`);
  await (await openStore({ kind: "sqlite", path: copy }, clock)).close();
  const file = new Database(copy);
  const from = (table: string): string => `FROM "${table.replaceAll('"', '""')}"`;
  return {
    inUse,
    tables: file
      .prepare<[], string>(
        "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT GLOB 'sqlite_*' ORDER BY rowid",
      )
      .pluck()
      .all(),
    count: (table) =>
      Number(
        file
          .prepare(`SELECT count(*) ${from(table)}`)
          .pluck()
          .get(),
      ),
    *batches(table) {
      const rows = file.prepare<[], Row>(`SELECT * ${from(table)}`).safeIntegers();
      const size = VALUES_PER_BATCH / rows.columns().length;
      let batch: Row[] = [];
      let characters = 0;
      for (const row of rows.iterate()) {
        for (const value of Object.values(row)) characters += typeof value === "string" ? value.length : 0;
        if (batch.push(row) < size && characters < CHARACTERS_PER_BATCH) continue;
        yield batch;
        batch = [];
        characters = 0;
      }
      if (batch.length > 0) yield batch;
    },
    close: () => void file.close(),
  };
}

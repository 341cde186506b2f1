import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import Database from "better-sqlite3";
import { errorCode } from "../base/errors.js";
import { FORMAT, SCHEMA } from "./schema.js";

/** Readers wait only while another process creates, recovers or closes the file. */
const READ_WAIT_MS = 2000;

class WrongFormat extends Error {}

export const isBusy = (error: unknown): boolean => errorCode(error)?.startsWith("SQLITE_BUSY") ?? false;

/** Whether the fault lies with the file or the disk, and not with our code or the loader's. */
export const isStorageFault = (error: unknown): boolean => error instanceof Database.SqliteError;

/** SQLITE_ERROR is what a missing table or a garbled FTS5 setting gives. */
function isDamage(error: unknown): boolean {
  return (
    error instanceof WrongFormat || /^SQLITE_(?:CORRUPT|NOTADB|ERROR|CONSTRAINT)/.test(errorCode(error) ?? "")
  );
}

/** Keeps a usable connection: to the file if it can, and otherwise to a copy in memory. */
export class IndexFile {
  #connection: Connection;

  constructor(readonly path: string) {
    this.#connection = path === ":memory:" ? inMemory() : openOrReplace(path);
  }

  get connection(): Connection {
    return this.#connection;
  }

  /** A write that fails at once when another process is writing, since waiting would stop the event loop. */
  write<Result>(work: (connection: Connection) => Result): Result {
    const connection = this.#connection;
    connection.db.pragma("busy_timeout = 0");
    try {
      return connection.transaction("immediate", () => work(connection));
    } finally {
      connection.db.pragma(`busy_timeout = ${READ_WAIT_MS}`);
    }
  }

  /** Starts a new file in place of a damaged one, and moves to memory after any other fault. */
  recoverFrom(error: unknown): void {
    const { db } = this.#connection;
    if (isDamage(error)) {
      db.close();
      this.#connection = db.memory ? inMemory() : replace(this.path);
    } else {
      this.#connection = inMemory(() => db.serialize());
      db.close();
    }
  }
}

function openOrReplace(path: string): Connection {
  try {
    return open(path);
  } catch (error) {
    return isDamage(error) ? replace(path) : inMemory(() => readFileSync(path));
  }
}

function replace(path: string): Connection {
  try {
    for (const suffix of ["-wal", "-shm", ""]) rmSync(path + suffix, { force: true });
    return open(path);
  } catch {
    return inMemory();
  }
}

function open(path: string): Connection {
  mkdirSync(dirname(path), { recursive: true });
  const db = new Database(path, { timeout: READ_WAIT_MS });
  try {
    if (storedFormat(db) === 0) {
      db.pragma("journal_mode = wal");
      db.transaction(() => {
        // Asked again under the lock, as another process may have got there first.
        if (db.prepare("select 1 from sqlite_schema").get() === undefined) db.exec(SCHEMA);
      }).immediate();
    }
    return checked(db);
  } catch (error) {
    db.close();
    throw error;
  }
}

/** Starts from the file's contents if they are sound, which saves indexing every tip again. */
function inMemory(contents?: () => Buffer): Connection {
  let copy: Database.Database | undefined;
  try {
    if (contents) {
      // These two bytes of the header ask for a write-ahead log, which memory cannot have.
      copy = new Database(contents().fill(1, 18, 20));
      if (copy.pragma("quick_check", { simple: true }) === "ok") return checked(copy);
    }
  } catch {
    // An empty index has no stamp, so the next update fills it.
  }
  copy?.close();
  return new Connection(new Database(":memory:").exec(SCHEMA));
}

function checked(db: Database.Database): Connection {
  if (storedFormat(db) !== FORMAT || !db.prepare("select 1 from state").get()) throw new WrongFormat();
  return new Connection(db);
}

function storedFormat(db: Database.Database): unknown {
  return db.pragma("user_version", { simple: true });
}

/** A connection that prepares each statement when it is first needed. */
export class Connection {
  readonly #statements = new Map<string, Database.Statement>();

  constructor(readonly db: Database.Database) {}

  rows<Row>(sql: string, ...values: unknown[]): Row[] {
    return this.#prepared(sql).all(...values) as Row[];
  }

  row<Row>(sql: string, ...values: unknown[]): Row | undefined {
    return this.#prepared(sql).get(...values) as Row | undefined;
  }

  /** The first column of every row. */
  column<Value>(sql: string, ...values: unknown[]): Value[] {
    return this.#prepared(sql)
      .pluck()
      .all(...values) as Value[];
  }

  run(sql: string, ...values: unknown[]): void {
    this.#prepared(sql).run(...values);
  }

  /** Everything that `work` reads is from one moment, whatever another process commits meanwhile. */
  transaction<Result>(mode: "deferred" | "immediate", work: () => Result): Result {
    this.run(`begin ${mode}`);
    try {
      const result = work();
      this.run("commit");
      return result;
    } finally {
      if (this.db.inTransaction) this.run("rollback");
    }
  }

  #prepared(sql: string): Database.Statement {
    let statement = this.#statements.get(sql);
    if (!statement) {
      statement = this.db.prepare(sql);
      this.#statements.set(sql, statement);
    }
    return statement;
  }
}

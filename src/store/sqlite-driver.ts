import type Database from "better-sqlite3";
import type { CompiledQuery, DatabaseConnection, Driver, QueryResult } from "kysely";
import { backoff, type Clock, SECOND } from "../base/clock.js";
import { DatabaseError, errorCode, errorMessage } from "../base/errors.js";

const LONGEST_LOCK_WAIT = 8 * SECOND;
const MOST_CACHED_STATEMENTS = 200;

/**
 * Kysely's own SQLite driver prepares every statement afresh, fails a transaction that another
 * process overtakes, and cannot wait for a lock without stopping the event loop. This one does not.
 */
export class SqliteDriver implements Driver, DatabaseConnection {
  readonly #statements = new Map<string, Database.Statement<unknown[]>>();
  readonly #waiting: (() => void)[] = [];
  #inUse = false;
  #prepared = false;

  constructor(
    private readonly file: Database.Database,
    private readonly clock: Clock,
  ) {}

  async init(): Promise<void> {}

  async acquireConnection(): Promise<DatabaseConnection> {
    if (this.#inUse) await new Promise<void>((resolve) => this.#waiting.push(resolve));
    this.#inUse = true;
    return this;
  }

  async releaseConnection(): Promise<void> {
    const next = this.#waiting.shift();
    if (next) next();
    else this.#inUse = false;
  }

  async beginTransaction(): Promise<void> {
    await this.#patiently(() => {
      // Not at open, so that a database from a newer release is refused before anything is written.
      if (!this.#prepared) this.file.pragma("journal_mode = WAL");
      this.#prepared = true;
      this.file.exec("PRAGMA synchronous = FULL; BEGIN IMMEDIATE");
    });
  }

  commitTransaction(): Promise<void> {
    return this.runScript("COMMIT; PRAGMA synchronous = NORMAL");
  }

  async rollbackTransaction(): Promise<void> {
    // SQLite has already rolled back after a full disk, and a second try would hide that error.
    if (this.file.inTransaction) await this.runScript("ROLLBACK; PRAGMA synchronous = NORMAL");
  }

  async runScript(script: string): Promise<void> {
    await this.#patiently(() => this.file.exec(script));
  }

  executeQuery<Row>({ sql, parameters }: CompiledQuery): Promise<QueryResult<Row>> {
    return this.#patiently(() => {
      const statement = this.#statement(sql);
      if (statement.reader) return { rows: statement.all(parameters) as Row[] };
      return { rows: [], numAffectedRows: BigInt(statement.run(parameters).changes) };
    });
  }

  streamQuery(): never {
    throw new Error("Streaming would hold the only connection; read in batches instead.");
  }

  async destroy(): Promise<void> {
    await this.acquireConnection();
    this.file.close();
    await this.releaseConnection();
  }

  #statement(sql: string): Database.Statement<unknown[]> {
    const statement = this.#statements.get(sql) ?? this.file.prepare(sql);
    if (this.#statements.size >= MOST_CACHED_STATEMENTS) this.#statements.clear();
    this.#statements.set(sql, statement);
    return statement;
  }

  async #patiently<Result>(run: () => Result): Promise<Result> {
    for (let tries = 1, waited = 0; ; tries++) {
      try {
        return run();
      } catch (error) {
        if (!errorCode(error)?.startsWith("SQLITE_BUSY") || waited >= LONGEST_LOCK_WAIT) {
          throw explained(error, this.file.name);
        }
        const wait = backoff(tries, 2, 100);
        waited += wait;
        await this.clock.sleep(wait);
      }
    }
  }
}

const ADVICE: Readonly<Record<string, string>> = {
  BUSY: "is locked by another program. Close that program, or end its transaction",
  FULL: "cannot grow, because the disk is full. Free some space",
  IOERR: "could not be read or written. Check that the disk is sound and not full",
  READONLY: "is read-only. Let this user write to the file and its folder",
  CANTOPEN: "cannot be opened. Let this user write to the file and its folder",
  NOTADB: 'is not a SQLite file. Check "database" in the config',
  CORRUPT: "is damaged. Restore it from a backup",
};

function explained(error: unknown, path: string): unknown {
  const advice = ADVICE[errorCode(error)?.split("_")[1] ?? ""];
  return advice ? new DatabaseError(`The database ${path} ${advice} (${errorMessage(error)}).`) : error;
}

import { Kysely, PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler, sql } from "kysely";
import { DatabaseError, errorCode } from "../base/errors.js";
import { PostgresDriver, scriptQuery } from "./postgres-driver.js";
import { createPool, databaseLabel } from "./postgres-pool.js";
import type { Schema } from "./schema.js";
import type { Db, Store, Work } from "./store.js";

/** Any number that other programs on the same database are unlikely to lock. */
const EXCLUSIVE_LOCK = 0x74697073;
/** Each try waits for one lock_timeout. Together they outlast a frozen replica, or another's long sync. */
const LOCK_TRIES = 12;
const LOCK_NOT_AVAILABLE = "55P03";
const CONNECTIONS = 8;

export function openPostgres(url: string): Store {
  const driver = new PostgresDriver(createPool(url, CONNECTIONS), databaseLabel(url));
  const db = new Kysely<Schema>({
    dialect: {
      createDriver: () => driver,
      createAdapter: () => new PostgresAdapter(),
      createQueryCompiler: () => new PostgresQueryCompiler(),
      createIntrospector: (kysely) => new PostgresIntrospector(kysely),
    },
  });
  return {
    db,
    transaction: (work) => db.transaction().execute(work),
    exclusive: oneAtATime(db),
    runScript: async (tx, script) => void (await tx.executeQuery(scriptQuery(script))),
    hasTable: async (on, name) => (await postgresTables(on)).includes(name),
    close: () => db.destroy(),
  };
}

export async function postgresTables(db: Db): Promise<string[]> {
  const { rows } = await sql<{
    tablename: string;
  }>`select tablename from pg_tables where schemaname = current_schema() order by tablename`.execute(db);
  return rows.map(({ tablename }) => tablename);
}

/** A process queues its own exclusive work, so that waiting for the lock takes one connection and not all. */
function oneAtATime(db: Db): Store["exclusive"] {
  let last: Promise<unknown> = Promise.resolve();
  let failure: DatabaseError | undefined;
  return (work) => {
    const failureBefore = failure;
    const done = last.then(() => {
      // Those that queued behind a dead connection would each wait out a time limit of their own.
      if (failure !== failureBefore) throw failure;
      return withLock(db, work);
    });
    last = done.catch((error: unknown) => {
      if (error instanceof DatabaseError) failure = error;
    });
    return done;
  };
}

async function withLock<Result>(db: Db, work: Work<Result>): Promise<Result> {
  for (let tries = 1; ; tries++) {
    let locked = false;
    try {
      return await db.transaction().execute(async (tx) => {
        await sql`select pg_advisory_xact_lock(${EXCLUSIVE_LOCK})`.execute(tx);
        locked = true;
        return work(tx);
      });
    } catch (error) {
      if (locked || errorCode(error) !== LOCK_NOT_AVAILABLE || tries === LOCK_TRIES) throw error;
    }
  }
}

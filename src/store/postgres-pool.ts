import pg from "pg";
import { SECOND } from "../base/clock.js";
import { DatabaseError } from "../base/errors.js";
import { explained } from "./postgres-errors.js";

// Every wait has an end, on both sides. docs/operations.md states the same figures.

const CONNECT_TIMEOUT = 10 * SECOND;
const STATEMENT_TIMEOUT = 15 * SECOND;
/** Longer than the server's own limit, so that it ends only a wait on a connection that is dead. */
const ANSWER_TIMEOUT = STATEMENT_TIMEOUT + 2 * SECOND;
/** After this long, the server ends the session of a replica that froze or vanished, and frees its locks. */
const LONGEST_SILENCE = 15 * SECOND;

const SESSION_SETTINGS = {
  statement_timeout: STATEMENT_TIMEOUT,
  lock_timeout: 5 * SECOND,
  idle_in_transaction_session_timeout: LONGEST_SILENCE,
  // For a replica that stops reading in the middle of a long result.
  tcp_user_timeout: LONGEST_SILENCE,
  // The conditional updates rely on it, whatever the server's default is.
  default_transaction_isolation: "'read committed'",
};

/**
 * Finds an @ after the end of the host, which means that part of the password would be taken for a host or a
 * database.
 */
const SPLIT_PASSWORD = /^[^/]*\/\/[^/?#]*(?:[?#].*|\/[^?]*|\/.*#.*)@/s;

class Client extends pg.Client {
  constructor(config?: pg.ClientConfig) {
    super(config);
    // The next query reports a broken connection. Without a listener, it would end the process.
    this.on("error", () => {});
  }

  override end(): Promise<void>;
  override end(callback: (error: Error) => void): void;
  override end(callback?: (error: Error) => void): Promise<void> | void {
    // A server that cannot be reached never answers the goodbye.
    setTimeout(() => this.connection.stream.destroy(), SECOND).unref();
    return callback ? super.end(callback) : super.end();
  }
}

/** One connection, with none of the session's settings. */
export function createClient(url: string): pg.Client {
  return new Client({
    connectionString: url,
    connectionTimeoutMillis: CONNECT_TIMEOUT,
    query_timeout: ANSWER_TIMEOUT,
  });
}

/** A pool that connects when it is first used. `settings` are SQL values for each of its sessions. */
export function createPool(
  url: string,
  size: number,
  settings: Readonly<Record<string, string>> = {},
): pg.Pool {
  const types = new pg.TypeOverrides();
  // Times and counts fit a double; pg would give them as strings.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  // Not as start-up options, which PgBouncer refuses and the URL's own would replace.
  const setUp = Object.entries({ ...SESSION_SETTINGS, ...settings })
    .map(([name, value]) => `SET ${name} = ${value}`)
    .join("; ");
  const pool = new pg.Pool({
    Client,
    connectionString: url,
    fallback_application_name: "tipster",
    types,
    max: size,
    connectionTimeoutMillis: CONNECT_TIMEOUT,
    query_timeout: ANSWER_TIMEOUT,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10 * SECOND,
    onConnect: (client) => client.query(setUp),
  });
  // The pool drops an idle connection that breaks, and opens another when it needs one.
  return pool.on("error", () => {});
}

/** Names the database without its user or password. Throws if the URL cannot be used. */
export function databaseLabel(url: string): string {
  const malformed = new DatabaseError(
    "The PostgreSQL URL cannot be read. Write it as postgres://USER@HOST:PORT/NAME. A password follows the user and a colon, with any of / ? # @ % in it percent-encoded.",
  );
  if (!/^postgres(ql)?:\/\//.test(url) || SPLIT_PASSWORD.test(url)) throw malformed;
  try {
    // Without the TLS options, about which the driver would print a warning.
    const { host, port, database } = new pg.Client(url.replace(/(?<=[?&])ssl\w*=[^&]*/g, ""));
    return `${host}:${port}/${database ?? ""}`;
  } catch (error) {
    throw error instanceof TypeError || error instanceof URIError
      ? malformed
      : explained(error, "in that URL");
  }
}

import type pg from "pg";
import { DatabaseError, errorCode, errorMessage } from "../base/errors.js";
import { explained } from "./postgres-errors.js";
import { createClient, databaseLabel } from "./postgres-pool.js";

/** What psql tries for each `sslmode`, in order. The driver never falls back by itself. */
const ATTEMPTS = new Map([
  ["disable", ["disable"]],
  ["allow", ["disable", "require"]],
  ["prefer", ["require", "disable"]],
  ["require", ["require"]],
  ["no-verify", ["no-verify"]],
  ["verify-ca", ["verify-ca"]],
  ["verify-full", ["verify-full"]],
]);

const REFUSED_BY_HBA = "28000";
const POOLER_ROUNDS = 5;

/**
 * Connects once, as psql would, and gives a URL that makes the driver connect the same way.
 * It writes nothing and sets nothing, so a pooler that Tipster cannot work through is refused unharmed.
 */
export async function checkedUrl(url: string): Promise<string> {
  const label = databaseLabel(url);
  let failure: unknown;
  for (const candidate of candidateUrls(url)) {
    let client: pg.Client | undefined;
    try {
      client = createClient(candidate);
      await client.connect();
      if (await sharesSessions(client, candidate))
        throw new DatabaseError(
          `The PostgreSQL database ${label} is behind a pooler in transaction mode, such as PgBouncer, where Tipster's session settings would leak to other clients. Connect to the server itself, or set pool_mode = session.`,
        );
      return candidate;
    } catch (error) {
      const lacksTls = /does not support SSL/.test(errorMessage(error));
      if (!lacksTls || failure === undefined) failure = error;
      if (!lacksTls && errorCode(error) !== REFUSED_BY_HBA) break;
    } finally {
      await client?.end();
    }
  }
  throw explained(failure, label);
}

function candidateUrls(url: string): string[] {
  // Not by URL, which refuses the empty host of a Unix socket's address.
  const [address, query] = url.split(/\?(.*)/s);
  const given = new URLSearchParams(query);
  // The driver's own switch, which psql does not have.
  if (given.has("ssl") && !given.has("sslmode")) return [url];
  const root = given.get("sslrootcert") ?? process.env.PGSSLROOTCERT;
  // As in release 1.0, `sslrootcert` without `sslmode` means a full check of the certificate.
  const mode = given.get("sslmode") ?? process.env.PGSSLMODE ?? (root ? "verify-full" : "prefer");
  const attempts = ATTEMPTS.get(mode);
  if (!attempts)
    throw new DatabaseError(
      '"sslmode" in the PostgreSQL URL is not known. Write disable, allow, prefer, require, verify-ca or verify-full.',
    );
  return attempts.map((attempt) => {
    const options = new URLSearchParams(given);
    options.set("sslmode", root === "system" || (attempt === "verify-ca" && !root) ? "verify-full" : attempt);
    options.set("uselibpqcompat", String(attempt !== "no-verify"));
    if (root && root !== "system") options.set("sslrootcert", root);
    else options.delete("sslrootcert");
    return `${address}?${options}`;
  });
}

/** Behind a pooler in transaction mode, two clients meet in one server process, or one moves between several. */
async function sharesSessions(first: pg.Client, url: string): Promise<boolean> {
  const serverProcess = async (client: pg.Client): Promise<number> =>
    (await client.query("select pg_backend_pid() as pid")).rows[0].pid;
  const own = await serverProcess(first);
  // A pooler reports a made-up process id, so a true one shows that the connection is direct.
  if ("processID" in first && first.processID === own) return false;
  const second = createClient(url);
  try {
    await second.connect();
    for (let round = 0; round < POOLER_ROUNDS; round++)
      if ((await serverProcess(second)) === own || (await serverProcess(first)) !== own) return true;
    return false;
  } finally {
    await second.end();
  }
}

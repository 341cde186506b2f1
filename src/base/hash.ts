import { createHash, randomBytes } from "node:crypto";

/** A short fingerprint, for telling whether something has changed. */
export function shortHash(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 20);
}

/** Twenty hexadecimal digits that no other row, database or installation has. */
export function randomId(): string {
  return randomBytes(10).toString("hex");
}

import { existsSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import type { Settings } from "../config/settings.js";
import { readMeta, writeMeta } from "../store/meta.js";
import type { Db } from "../store/store.js";

// Several configs can name one database, as happens when a subcommand is run without --config. The
// config that a bot was last started with owns the tips in it, and no other may change them.

interface Owner {
  /** For SQLite it is relative to the database, so that it holds when the two are moved together. */
  readonly config: string;
  /** The bot ran on the defaults, and `config` is where a file would have been. */
  readonly withoutFile: boolean;
}

function baseFolder({ database }: Settings): string {
  return database.kind === "sqlite" ? dirname(database.path) : "/";
}

function asOwner(settings: Settings): Owner {
  const config = relative(baseFolder(settings), settings.file ?? resolve("tipster.yaml"));
  return { config, withoutFile: settings.file === undefined };
}

export function becomeOwner(db: Db, settings: Settings): Promise<void> {
  return writeMeta(db, "library_owner", JSON.stringify(asOwner(settings)));
}

/** Names the config that owns the tips. Nothing if that is this config, or if none does. */
export async function otherOwner(db: Db, settings: Settings): Promise<string | undefined> {
  const saved = await readMeta(db, "library_owner");
  if (!saved) return undefined;
  const { config, withoutFile }: Owner = JSON.parse(saved);
  if (config === asOwner(settings).config) return undefined;
  if (withoutFile) return "no config file";
  const path = resolve(baseFolder(settings), config);
  // On PostgreSQL the file may be on another machine.
  return settings.database.kind === "sqlite" && !existsSync(path) ? undefined : path;
}

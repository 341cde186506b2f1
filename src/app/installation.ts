import { systemClock } from "../base/clock.js";
import type { Problem } from "../base/errors.js";
import type { Settings } from "../config/settings.js";
import { Library } from "../library/library.js";
import { listTips } from "../library/listing.js";
import { isSuperseded, type OnProgress, syncTips } from "../library/sync.js";
import { openSearchIndex } from "../search/index.js";
import { openStore } from "../store/open.js";
import type { Store } from "../store/store.js";
import { copyTips } from "../store/tips.js";
import { fetchMissing } from "./git-fetcher.js";
import { becomeOwner, otherOwner } from "./library-owner.js";

/** The database and its tips, synced with the folders. */
export interface Installation {
  readonly settings: Settings;
  readonly store: Store;
  readonly library: Library;
  /** The fingerprint of the tip folders when they were synced. */
  readonly fingerprint: string;
  readonly problems: readonly Problem[];
  /** Set if the tips in the database are another config's, and were left alone. It says so in a sentence. */
  readonly ownedElsewhere?: string;
  close(): Promise<void>;
}

/**
 * - `bot` always syncs, which is how a deploy is rolled back.
 * - `subcommand` leaves another config's tips as they are, and reads those.
 * - `reading` leaves them too, and reads this config's tips from a private copy that holds nothing else.
 */
export type Purpose = "bot" | "subcommand" | "reading";

export async function openInstallation(
  settings: Settings,
  purpose: Purpose = "subcommand",
  onProgress?: OnProgress,
): Promise<Installation> {
  const unfetched = purpose === "bot" ? [] : await fetchMissing(settings.gitSources);
  const listing = listTips(settings);
  let store = await openStore(settings.database, systemClock);
  try {
    if (purpose === "bot") await becomeOwner(store.db, settings);
    const owner = await otherOwner(store.db, settings);
    const isPrivate = owner !== undefined && purpose === "reading";
    if (isPrivate) store = await privateCopy(store);
    const ownedElsewhere =
      owner === undefined || isPrivate
        ? undefined
        : `The bot on this database was last started with ${owner}, so the tips are that bot's and not this config's. Use the same --config, or give this config its own "database".`;
    // On a replica that a deploy has not reached yet, `tipster status` must not bring the old tips back.
    const isOldReplica =
      purpose !== "bot" &&
      !isPrivate &&
      settings.database.kind === "postgres" &&
      (await isSuperseded(store.db, listing));
    const synced =
      ownedElsewhere || isOldReplica
        ? undefined
        : await syncTips(store, listing, systemClock.now(), onProgress);
    const library = new Library(store.db, () => openSearchIndex(isPrivate ? ":memory:" : settings.indexPath));
    return {
      settings,
      store,
      library,
      ownedElsewhere,
      fingerprint: listing.fingerprint,
      problems: [
        ...unfetched.map((message) => ({ path: settings.file ?? "", message })),
        ...(synced?.problems ?? []),
      ],
      async close() {
        library.close();
        await store.close();
      },
    };
  } catch (error) {
    await store.close();
    throw error;
  }
}

/**
 * Closes the shared store and gives one in memory. It starts from the stored tips, so that they keep their
 * numbers.
 */
async function privateCopy(shared: Store): Promise<Store> {
  const copy = await openStore({ kind: "sqlite", path: ":memory:" }, systemClock);
  await copyTips(shared.db, copy.db);
  await shared.close();
  return copy;
}

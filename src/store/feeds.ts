import { type Selectable, sql } from "kysely";
import { decodeFeed, type Feed, type FeedOrigin } from "../domain/feed.js";
import type { PlatformName } from "../domain/platform.js";
import type { Rotation } from "../domain/rotation.js";
import type { DaysOff, Occurrence } from "../domain/schedule.js";
import type { TipScope } from "../domain/tip-scope.js";
import { readMeta, writeMeta } from "./meta.js";
import type { Schema } from "./schema.js";
import { type Db, inBatches } from "./store.js";

/** A feed's definition together with how far it has come. */
export interface StoredFeed {
  readonly feed: Feed;
  readonly origin: FeedOrigin;
  readonly active: boolean;
  readonly next?: Occurrence;
  /** Occurrences before this time are skipped. */
  readonly pausedUntil: number;
  readonly rotation: Rotation;
}

export const PAUSED_FOR_GOOD = Number.MAX_SAFE_INTEGER;

type FeedRow = Selectable<Schema["feeds"]>;

function decodeFeedRow(row: FeedRow): StoredFeed {
  return {
    feed: decodeFeed(row.definition),
    origin: row.origin,
    active: row.active === 1,
    next: row.next_at === null || row.next_key === null ? undefined : { at: row.next_at, key: row.next_key },
    pausedUntil: row.paused_until,
    rotation: JSON.parse(row.rotation),
  };
}

/** Writes whole rows, so it belongs in the exclusive transaction that read them. */
export async function saveFeeds(tx: Db, feeds: readonly StoredFeed[], now: number): Promise<void> {
  const rows = feeds.map(
    ({ feed, origin, active, next, pausedUntil, rotation }): FeedRow => ({
      name: feed.name,
      origin,
      active: active ? 1 : 0,
      platform: feed.platform,
      target_id: feed.target.id,
      next_at: (active ? next?.at : null) ?? null,
      next_key: (active ? next?.key : null) ?? null,
      planned_at: now,
      paused_until: pausedUntil,
      definition: JSON.stringify(feed),
      rotation: JSON.stringify(rotation),
    }),
  );
  for (const batch of inBatches(rows, 100)) {
    const columns = Object.keys(batch[0] ?? {}).filter((column) => column !== "name") as (keyof FeedRow)[];
    await tx
      .insertInto("feeds")
      .values(batch)
      .onConflict((conflict) =>
        conflict.column("name").doUpdateSet(({ ref }) => ({
          ...Object.fromEntries(columns.map((column) => [column, ref(`excluded.${column}`)])),
          // It is never set to an earlier time here, or a save would hide that `next` came from a clock that ran
          // ahead.
          planned_at: sql<number>`case when feeds.planned_at > excluded.planned_at then feeds.planned_at else excluded.planned_at end`,
        })),
      )
      .execute();
  }
}

/** Also finds a feed that is switched off. */
export async function feedNamed(db: Db, name: string): Promise<StoredFeed | undefined> {
  return (await feedsNamed(db, [name]))[0];
}

async function feedsNamed(db: Db, names: readonly string[]): Promise<StoredFeed[]> {
  const feeds: StoredFeed[] = [];
  for (const batch of inBatches(names)) {
    const rows = await db.selectFrom("feeds").selectAll().where("name", "in", batch).execute();
    feeds.push(...rows.map(decodeFeedRow));
  }
  return feeds;
}

/** Every feed but members' subscriptions, also those that are switched off. */
export async function channelFeeds(db: Db): Promise<StoredFeed[]> {
  const rows = await db
    .selectFrom("feeds")
    .selectAll()
    .where("origin", "!=", "subscription")
    .orderBy("name")
    .execute();
  return rows.map(decodeFeedRow);
}

export async function activeSubscriptions(db: Db): Promise<StoredFeed[]> {
  const rows = await db
    .selectFrom("feeds")
    .selectAll()
    .where("origin", "=", "subscription")
    .where("active", "=", 1)
    .execute();
  return rows.map(decodeFeedRow);
}

/** The topics and levels of every feed and subscription that there has been. */
export async function feedScopes(db: Db): Promise<TipScope[]> {
  const rows = await db.selectFrom("feeds").select("definition").execute();
  return rows.map(({ definition }) => decodeFeed(definition));
}

/** The config's top-level days off, as a bot last synced them. Nothing if no bot has. */
export async function syncedDaysOff(db: Db): Promise<{ readonly team?: DaysOff } | undefined> {
  const json = await readMeta(db, "days_off");
  return json === undefined ? undefined : JSON.parse(json);
}

export function saveSyncedDaysOff(tx: Db, team: DaysOff | undefined): Promise<void> {
  return writeMeta(tx, "days_off", JSON.stringify({ team }));
}

/** The platform's feeds that are neither switched off nor paused, without members' subscriptions. */
export async function runningFeedNames(db: Db, platform: PlatformName, now: number): Promise<string[]> {
  const rows = await db
    .selectFrom("feeds")
    .select("name")
    .where("platform", "=", platform)
    .where("origin", "!=", "subscription")
    .where("active", "=", 1)
    .where("paused_until", "<=", now)
    .execute();
  return rows.map(({ name }) => name);
}

export async function chatFeedNames(db: Db): Promise<string[]> {
  const rows = await db
    .selectFrom("feeds")
    .select("name")
    .where("origin", "=", "chat")
    .where("active", "=", 1)
    .orderBy("name")
    .execute();
  return rows.map(({ name }) => name);
}

export async function feedsPostingTo(db: Db, platform: PlatformName, channel: string): Promise<StoredFeed[]> {
  const rows = await db
    .selectFrom("feeds")
    .selectAll()
    .where("target_id", "=", channel)
    .where("platform", "=", platform)
    .where("active", "=", 1)
    .orderBy("name")
    .execute();
  return rows.map(decodeFeedRow);
}

export async function dueFeeds(db: Db, now: number, limit: number): Promise<StoredFeed[]> {
  const rows = await db
    .selectFrom("feeds")
    .selectAll()
    .where("next_at", "<=", now)
    .orderBy("next_at")
    .limit(limit)
    .execute();
  return rows.map(decodeFeedRow);
}

/** Feeds whose next time was worked out by a clock that was ahead of this one. */
export async function feedsPlannedAfter(db: Db, time: number): Promise<StoredFeed[]> {
  const rows = await db.selectFrom("feeds").selectAll().where("planned_at", ">", time).execute();
  return rows.map(decodeFeedRow);
}

/** Says that the feeds which `feedsPlannedAfter(time)` gave have been put right. */
export async function markPlannedAt(tx: Db, time: number, now: number): Promise<void> {
  await tx.updateTable("feeds").set({ planned_at: now }).where("planned_at", ">", time).execute();
}

export async function countFeeds(db: Db): Promise<Record<FeedOrigin, number>> {
  const rows = await db
    .selectFrom("feeds")
    .select(({ fn }) => ["origin", fn.countAll<number>().as("count")])
    .where("active", "=", 1)
    .groupBy("origin")
    .execute();
  return {
    config: 0,
    chat: 0,
    subscription: 0,
    ...Object.fromEntries(rows.map(({ origin, count }) => [origin, count])),
  };
}

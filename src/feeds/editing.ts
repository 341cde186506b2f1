import { isDeepStrictEqual } from "node:util";
import { zoneName } from "../base/zone.js";
import { dueOccurrences, firstFreeOccurrence, pausedRow, scheduledRow } from "../delivery/occurrences.js";
import type { Feed, FeedOrigin } from "../domain/feed.js";
import { firstRotation } from "../domain/rotation.js";
import { type DaysOff, dayOfOccurrence, nextOccurrence } from "../domain/schedule.js";
import { addDeliveries } from "../store/deliveries.js";
import {
  activeSubscriptions,
  channelFeeds,
  type StoredFeed,
  saveFeeds,
  saveSyncedDaysOff,
  syncedDaysOff,
} from "../store/feeds.js";
import type { Db, Store } from "../store/store.js";
import { newestTipNumber } from "../store/tips.js";

/**
 * Makes the database's config feeds match the file. One that is gone is switched off, and keeps its place.
 * The feeds and subscriptions that were made in chat get the file's top-level days off.
 */
export function syncConfigFeeds(
  store: Store,
  feeds: readonly Feed[],
  now: number,
  daysOff?: DaysOff,
): Promise<void> {
  return store.exclusive(async (tx) => {
    const stored = new Map((await channelFeeds(tx)).map((known) => [known.feed.name, known]));
    const newestTip = await newestTipNumber(tx);
    const changed: StoredFeed[] = [];
    for (const feed of feeds) {
      const before = stored.get(feed.name);
      stored.delete(feed.name);
      if (!before) changed.push(newFeed(feed, "config", newestTip, now));
      else if (!before.active || before.origin !== "config" || !isSame(before.feed, feed))
        changed.push(await applyEdit(tx, before, feed, "config", now));
    }
    for (const before of [...stored.values(), ...(await activeSubscriptions(tx))]) {
      const { feed, origin, active } = before;
      if (active && origin === "config") changed.push({ ...before, active: false });
      else if (active && !isSame(feed.schedule.team, daysOff) && isReadable(feed))
        changed.push(await applyEdit(tx, before, withDaysOff(feed, daysOff), origin, now));
    }
    await saveFeeds(tx, changed, now);
    await saveSyncedDaysOff(tx, daysOff);
  });
}

/** A zone that this Node does not know must not stop the bot from starting. The planner reports such a feed. */
function isReadable({ schedule }: Feed): boolean {
  return zoneName(schedule.timezone) !== undefined;
}

export function withDaysOff(feed: Feed, team: DaysOff | undefined): Feed {
  return { ...feed, schedule: { ...feed.schedule, team } };
}

/** Compares as stored, where neither the order of keys nor an undefined one counts. */
function isSame(a: object | undefined, b: object | undefined): boolean {
  const [first, second] = [JSON.stringify(a ?? null), JSON.stringify(b ?? null)];
  return first === second || isDeepStrictEqual(JSON.parse(first), JSON.parse(second));
}

/** Adds a feed. If one of that name exists already, it is changed and switched on. */
export async function putFeed(
  tx: Db,
  before: StoredFeed | undefined,
  given: Feed,
  origin: FeedOrigin,
  now: number,
): Promise<StoredFeed> {
  // This process may hold an older config than the one that was last synced.
  const synced = origin === "config" ? undefined : await syncedDaysOff(tx);
  const feed = synced ? withDaysOff(given, synced.team) : given;
  const stored = before
    ? await applyEdit(tx, before, feed, origin, now)
    : newFeed(feed, origin, await newestTipNumber(tx), now);
  await saveFeeds(tx, [stored], now);
  return stored;
}

/** A feed that is seen for the first time starts from now, and posts nothing for earlier times. */
export function newFeed(feed: Feed, origin: FeedOrigin, newestTip: number, now: number): StoredFeed {
  const next = nextOccurrence(feed.schedule, now);
  return { feed, origin, active: true, next, pausedUntil: 0, rotation: firstRotation(newestTip) };
}

/** What an edit would make of the feed. It writes nothing. */
export async function editedFeed(
  db: Db,
  before: StoredFeed,
  feed: Feed,
  origin: FeedOrigin,
  now: number,
): Promise<StoredFeed> {
  const edited = { ...before, feed, origin, active: true };
  if (keepsSchedule(before, feed)) return edited;
  // A post that fell due before the edit still goes out, if the new schedule has the same time.
  const newest = dueOccurrences(before, now).due.at(-1);
  const again = newest && nextOccurrence(feed.schedule, newest.at - 1);
  const following = again && nextOccurrence(feed.schedule, again.at);
  const stillDue = again && again.at === newest?.at && (following?.at ?? Infinity) > now;
  return { ...edited, next: stillDue ? again : await firstFreeOccurrence(db, feed, now) };
}

function keepsSchedule({ active, feed }: StoredFeed, { schedule }: Feed): boolean {
  return active && isSame(feed.schedule, schedule);
}

/** Also records the old schedule's overdue times that the new one leaves behind, so that none vanishes. */
async function applyEdit(
  tx: Db,
  before: StoredFeed,
  feed: Feed,
  origin: FeedOrigin,
  now: number,
): Promise<StoredFeed> {
  const edited = await editedFeed(tx, before, feed, origin, now);
  if (keepsSchedule(before, feed)) return edited;
  const { next } = edited;
  const rows = dueOccurrences(before, now)
    .due.filter(({ key, at }) => at !== next?.at && key !== (next && dayOfOccurrence(next)))
    .map((occurrence) =>
      occurrence.at < before.pausedUntil
        ? pausedRow(before.feed, occurrence)
        : // It has expired already, so the next tick marks it as missed and tells the admins.
          { ...scheduledRow(before.feed, occurrence), reason: "schedule-changed" as const },
    );
  await addDeliveries(tx, rows, now);
  return edited;
}

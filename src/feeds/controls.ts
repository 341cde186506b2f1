import { UserError } from "../base/errors.js";
import { randomId } from "../base/hash.js";
import { counted } from "../base/text.js";
import { localDay, startOfDay } from "../base/zone.js";
import {
  allowedDelay,
  dueOccurrences,
  firstFreeOccurrence,
  pausedRow,
  scheduledRow,
} from "../delivery/occurrences.js";
import { noTipsReason, takeTip, waitingTips } from "../delivery/tip-choice.js";
import type { NewDelivery } from "../domain/delivery.js";
import { type DayRange, dayOfOccurrence, nextOccurrence, type Occurrence } from "../domain/schedule.js";
import type { ServedTips } from "../domain/served-tips.js";
import { addDeliveries } from "../store/deliveries.js";
import { PAUSED_FOR_GOOD, type StoredFeed, saveFeeds } from "../store/feeds.js";
import type { Db } from "../store/store.js";
import { postTimes, readOutlook } from "./upcoming.js";

// What an admin can do to a feed. Each belongs in the exclusive transaction that read the feed.

/** The next occurrence that will be posted, given any pause. */
export function nextPost({ feed, next, pausedUntil }: StoredFeed): Occurrence | undefined {
  if (!next || next.at >= pausedUntil) return next;
  return pausedUntil === PAUSED_FOR_GOOD ? undefined : nextOccurrence(feed.schedule, pausedUntil - 1);
}

/** A pause until now resumes the feed. The times that passed while it was paused are not made up for. */
export async function pauseUntil(
  tx: Db,
  stored: StoredFeed,
  pausedUntil: number,
  now: number,
): Promise<StoredFeed> {
  const { due, next } = dueOccurrences(stored, now);
  await addDeliveries(
    tx,
    due.map((occurrence) => pausedRow(stored.feed, occurrence)),
    now,
  );
  // If the time of resuming were stored, setting the clock back would pause the feed again.
  const paused = { ...stored, next, pausedUntil: pausedUntil > now ? pausedUntil : 0 };
  await saveFeeds(tx, [paused], now);
  return paused;
}

/** Writes the next occurrence's row ahead of time, which no later edit of the feed can undo. */
export async function skipNext(
  tx: Db,
  stored: StoredFeed,
  now: number,
): Promise<{ skipped: Occurrence; stored: StoredFeed }> {
  const { feed, next } = stored;
  if (!next || next.at < stored.pausedUntil) {
    throw new UserError(
      next
        ? `Feed ${feed.name} is paused, so it has no next post to skip. Resume it first, or give a date after the pause.`
        : `Feed ${feed.name} has no post coming to skip.`,
    );
  }
  return { skipped: next, stored: await skipOccurrences(tx, stored, [next], now) };
}

/** Each skipped post is a row, and a feed may post every minute. */
const MOST_SKIPPED_AT_ONCE = 1500;

/** Skips the posts that are still to come on those days, which may be none. */
export async function skipDays(
  tx: Db,
  stored: StoredFeed,
  { from, to }: DayRange,
  now: number,
): Promise<{ skipped: Occurrence[]; stored: StoredFeed }> {
  const skipped: Occurrence[] = [];
  const since = startOfDay(from, stored.feed.schedule.timezone);
  for (const occurrence of postTimes(await readOutlook(tx, stored), now, since)) {
    if (dayOfOccurrence(occurrence) > to) break;
    if (dayOfOccurrence(occurrence) >= from && skipped.push(occurrence) > MOST_SKIPPED_AT_ONCE)
      throw new UserError(
        `That is more than ${counted(MOST_SKIPPED_AT_ONCE, "post")}. Pause the feed instead.`,
      );
  }
  return { skipped, stored: await skipOccurrences(tx, stored, skipped, now) };
}

async function skipOccurrences(
  tx: Db,
  stored: StoredFeed,
  skipped: readonly Occurrence[],
  now: number,
): Promise<StoredFeed> {
  const { feed, next } = stored;
  await addDeliveries(
    tx,
    skipped.map((occurrence) => ({
      ...scheduledRow(feed, occurrence),
      state: "skipped",
      reason: "skipped-by-admin",
    })),
    now,
  );
  if (!next || !skipped.some(({ at }) => at === next.at)) return stored;
  const moved = { ...stored, next: await firstFreeOccurrence(tx, feed, next.at) };
  await saveFeeds(tx, [moved], now);
  return moved;
}

/** An extra post, beside the scheduled ones. Gives the tip's number. */
export async function postNow(tx: Db, stored: StoredFeed, served: ServedTips, now: number): Promise<number> {
  const { feed } = stored;
  const day = localDay(now, feed.schedule.timezone);
  const choice = await takeTip(tx, stored, day, await waitingTips(tx, [stored]), served);
  if (!choice) throw new UserError(`Feed ${feed.name} has nothing to post. ${noTipsReason(stored)}`);
  const { rotation, ...tip } = choice;
  const row: NewDelivery = {
    ...scheduledRow(feed, { at: now, key: `${day}+${randomId()}` }),
    ...tip,
    kind: "manual",
    expiresAt: now + allowedDelay(feed),
  };
  await addDeliveries(tx, [row], now);
  await saveFeeds(tx, [{ ...stored, rotation }], now);
  return choice.tipNumber;
}

import type { Delivery } from "../domain/delivery.js";
import type { Feed } from "../domain/feed.js";
import { canBeAsked } from "../domain/quiz.js";
import { drawTip, type Rotation, withTipUsed } from "../domain/rotation.js";
import type { ServedTips, TipEntry } from "../domain/served-tips.js";
import { isUpToDate } from "../domain/tip.js";
import { deliveriesWithKeptTips, releaseKeptTip } from "../store/deliveries.js";
import { lastPostedTips } from "../store/delivery-history.js";
import { type QueuedTip, queuedTips, unqueueTip } from "../store/feed-queue.js";
import { feedsPostingTo, type StoredFeed } from "../store/feeds.js";
import type { Db } from "../store/store.js";

/** How many of a channel's last tips its quiz feed looks back over. */
const RECENT_POSTS = 10;

/** The tips that go ahead of the feeds' rotations. */
export interface WaitingTips {
  readonly queued: readonly QueuedTip[];
  readonly kept: readonly Delivery[];
  /** For a quiz feed: the tips that its channel was given lately and has not been asked about, oldest first. */
  readonly unasked: readonly { readonly feed: string; readonly tipNumber: number }[];
}

export interface TipChoice {
  readonly tipNumber: number;
  readonly tipQueued: boolean;
  readonly rotation: Rotation;
}

export async function waitingTips(db: Db, feeds: readonly StoredFeed[]): Promise<WaitingTips> {
  const names = feeds.map(({ feed }) => feed.name);
  const unasked: WaitingTips["unasked"][number][] = [];
  for (const { feed } of feeds.filter((stored) => stored.feed.kind === "quiz"))
    for (const tipNumber of await unaskedTips(db, feed)) unasked.push({ feed: feed.name, tipNumber });
  return { queued: await queuedTips(db, names), kept: await deliveriesWithKeptTips(db, names), unasked };
}

async function unaskedTips(db: Db, { platform, target }: Feed): Promise<number[]> {
  const neighbours = (await feedsPostingTo(db, platform, target.id)).map(({ feed }) => feed);
  const lastTips = (kind: Feed["kind"], count: number): Promise<number[]> =>
    lastPostedTips(
      db,
      neighbours.filter((feed) => feed.kind === kind).map(({ name }) => name),
      count,
    );
  // Quizzes can come more often than tips.
  const asked = await lastTips("quiz", 10 * RECENT_POSTS);
  return (await lastTips("tip", RECENT_POSTS)).filter((tipNumber) => !asked.includes(tipNumber));
}

/** The tips that a feed draws from, in id order. */
export function feedPool(
  { kind, topics, levels }: Pick<Feed, "kind" | "topics" | "levels">,
  served: ServedTips,
): readonly TipEntry[] {
  const pool = served.pool(topics, levels);
  return kind === "quiz" ? pool.filter(({ hasQuiz }) => hasQuiz) : pool;
}

/** Whether the feed could post this tip, in its pool or not. */
export function canPost({ kind }: Pick<Feed, "kind">, served: ServedTips, tipNumber: number): boolean {
  return kind === "quiz" ? canBeAsked(served, tipNumber) : isUpToDate(served.numbered(tipNumber));
}

export function waitingFor(name: string, { queued, kept, unasked }: WaitingTips): WaitingTips {
  return {
    queued: queued.filter(({ feed }) => feed === name),
    kept: kept.filter(({ feed }) => feed === name),
    unasked: unasked.filter(({ feed }) => feed === name),
  };
}

/** First a tip queued for that day, then the rest of the queue, then one whose post failed, then one to ask about, then the rotation. */
export function chooseTip(
  { feed, rotation }: StoredFeed,
  day: string,
  waiting: WaitingTips,
  served: ServedTips,
): TipChoice | undefined {
  const { queued, kept, unasked } = waitingFor(feed.name, waiting);
  const pool = feedPool(feed, served);
  const isCurrent = (tipNumber: number | undefined): boolean => canPost(feed, served, tipNumber ?? 0);
  const ready = queued.filter((tip) => isCurrent(tip.tipNumber) && (tip.day ?? day) <= day);
  const asked = ready.find((tip) => tip.day === day) ?? ready[0];
  // A tip that is queued for a later day should not turn up before it.
  const isFree = (tipNumber: number | undefined): boolean =>
    !queued.some((tip) => tip.tipNumber === tipNumber);
  const retried = kept.find(
    ({ tipNumber, tipQueued }) =>
      isFree(tipNumber) &&
      (tipQueued ? isCurrent(tipNumber) : pool.some(({ number }) => number === tipNumber)),
  );
  // A quiz with no topics or levels of its own follows its channel, also outside the stack.
  const followsChannel = feed.topics.length === 0 && feed.levels.length === 0;
  const recent = unasked.find(
    ({ tipNumber }) =>
      isFree(tipNumber) &&
      !rotation.used.includes(tipNumber) &&
      (followsChannel ? isCurrent(tipNumber) : pool.some(({ number }) => number === tipNumber)),
  );
  const tipNumber = (asked ?? retried ?? recent)?.tipNumber;
  if (tipNumber !== undefined) {
    return {
      tipNumber,
      tipQueued: asked !== undefined || retried?.tipQueued === true,
      rotation: withTipUsed(rotation, tipNumber),
    };
  }
  const free = queued.length === 0 ? pool : pool.filter(({ number }) => isFree(number));
  const drawn = drawTip(feed, rotation, free.length > 0 ? free : pool, served);
  return drawn && { tipQueued: false, ...drawn };
}

/** Chooses a tip, and removes it from the queue or the failed post that held it. The caller saves the rotation. */
export async function takeTip(
  tx: Db,
  stored: StoredFeed,
  day: string,
  waiting: WaitingTips,
  served: ServedTips,
): Promise<TipChoice | undefined> {
  const choice = chooseTip(stored, day, waiting, served);
  if (choice?.tipQueued) await unqueueTip(tx, stored.feed.name, choice.tipNumber);
  for (const { marker, tipNumber } of waitingFor(stored.feed.name, waiting).kept) {
    if (tipNumber === choice?.tipNumber) await releaseKeptTip(tx, marker);
  }
  return choice;
}

export function noTipsReason({ feed: { kind, topics, levels } }: Pick<StoredFeed, "feed">): string {
  if (kind === "quiz")
    return `None of its tips (${topics.join(", ") || "all topics"}) has a quiz. Add one, or widen its topics.`;
  if (levels.length > 0)
    return `No current tip fits its topics (${topics.join(", ") || "all"}) and levels (${levels.join(", ")}). Add one, or widen them.`;
  return topics.length > 0
    ? `No current tip has any of its topics (${topics.join(", ")}). Add one, or correct the topics.`
    : 'There are no current tips. Add one, or check "tips" and "stack" in the config.';
}

import { backoff, SECOND } from "../base/clock.js";
import { errorMessage } from "../base/errors.js";
import type { Redact } from "../base/secrets.js";
import { type Delivery, describeReason, type Outcome, PRIORITY } from "../domain/delivery.js";
import type { Feed } from "../domain/feed.js";
import type { Platform, PlatformName, PostResult, Refused, Retry, SentPost } from "../domain/platform.js";
import type { Message } from "../message/message.js";
import { splitIntoPages } from "../message/view.js";
import {
  claimDeliveries,
  type DueDelivery,
  dueDeliveries,
  finishClaim,
  recordArrival,
  releaseKeptTip,
} from "../store/deliveries.js";
import { feedNamed, saveFeeds } from "../store/feeds.js";
import { findQuestion } from "../store/quizzes.js";
import type { Db } from "../store/store.js";
import { alertAboutPost, incompletePostAlert, type PostAlert } from "./feed-alerts.js";
import { raiseAlert } from "./notices.js";
import { changePost, isChangeDue, recordChange } from "./post-changes.js";
import { mentionFor, prepareMessage } from "./post-message.js";
import { QUIZ_TITLE } from "./quiz-post.js";
import type { Services } from "./services.js";
import {
  ALERT_AFTER,
  CLOCK_SKEW,
  FIRST_RETRY,
  FOLLOW_UP_FOR,
  LEASE,
  LONGEST_RETRY,
  REQUEST_AFTERLIFE,
  SEND_WINDOW,
  SETTLE_FOR,
} from "./timing.js";
import { noTipsReason } from "./tip-choice.js";
import { tipToSend } from "./tip-replacement.js";

// How a post arrives exactly once. The planner has written one row for it. From there:
//
// 1. A process claims the row, on the disk, for the length of a lease.
// 2. It takes the row's next step: it sends the post, or settles one whose fate is unknown by
//    reading the channel's history, or opens the thread of one that has arrived.
//    Later steps edit or delete the post; see post-changes.ts.
// 3. It records the outcome, unless its lease ran out and another process has claimed the row.
//
// A post is sent again only when the service did not take it, or the history shows that it is absent.

const RECORDING_TRIES = 150;
const RECORDING_PAUSE = 2 * SECOND;
/** One failed look at the history, just after a long downtime, is no reason to alert or to give up. */
const LEAST_HISTORY_READS = 3;
/** The limit that was met may be that of one member alone, so the others are not held back for longer than this. */
const LONGEST_HOLD = SECOND;
const NO_HISTORY: Refused = { kind: "refused", reason: "This platform keeps none." };

interface StepResult extends Outcome {
  /** The tip that was sent, which may have replaced the one that the row had when it was claimed. */
  readonly tipNumber?: number;
  readonly alert?: PostAlert;
  /** The failed post of a tip that is now known to be at fault, since another has gone through. */
  readonly passedOver?: Delivery;
  /** The post arrived without some part, such as a picture. */
  readonly warning?: string;
  /** The subscriber has left or closed their DMs. */
  readonly endsSubscription?: boolean;
}

/** Claims deliveries, takes their next step and records it. A dispatcher decides when. */
export class Sender {
  /** Platform and priority of the work that is waiting for a rate limit. */
  readonly #heldBack = new Set<string>();
  readonly #warningsGiven = new Set<string>();

  constructor(
    private readonly services: Services,
    private readonly redact: Redact,
    /** Hears of each step, for the metrics. */
    private readonly observe: (delivery: Delivery, outcome: Outcome) => void = () => {},
  ) {}

  /** The rows to claim next, in order. */
  due(platform: PlatformName, limit: number): Promise<DueDelivery[]> {
    const { store, clock } = this.services;
    const priorities = Object.values(PRIORITY).filter((priority) => !this.isHeldBack(platform, priority));
    return dueDeliveries(store.db, platform, clock.now(), limit, priorities);
  }

  isHeldBack(platform: PlatformName, priority: number): boolean {
    return this.#heldBack.has(`${platform} ${priority}`);
  }

  /** Those of the rows that no other process has taken. Each must then be given to `deliver`. */
  claim(markers: readonly string[]): Promise<Delivery[]> {
    const { store, clock } = this.services;
    return store.transaction((tx) => {
      const now = clock.now();
      return claimDeliveries(tx, markers, now, now + LEASE);
    });
  }

  /** Never rejects. It calls `wake` if there is more to do before the next tick. */
  async deliver(platform: Platform, claimed: Delivery, wake: () => void): Promise<void> {
    if (claimed.sent && isChangeDue(claimed)) return this.#change(platform, claimed, claimed.sent, wake);
    const step = await takeStep(this.services, platform, claimed);
    const result = {
      ...step,
      detail: step.detail && this.redact(step.detail),
      warning: this.#ifNew(step.warning),
    };
    const delivery = { ...claimed, tipNumber: step.tipNumber ?? claimed.tipNumber };
    if (result.deferred) this.#holdBack(delivery, (result.runAt ?? 0) - this.services.clock.now(), wake);
    else {
      this.#log(delivery, result);
      this.observe(delivery, result);
    }
    await this.#recordWithRetries(() => record(this.services, delivery, result));
    if (result.runAt !== undefined && result.runAt <= this.services.clock.now()) wake();
  }

  async #change(platform: Platform, delivery: Delivery, sent: SentPost, wake: () => void): Promise<void> {
    const answer = await changePost(this.services, platform, delivery, sent);
    const result = "reason" in answer ? { ...answer, reason: this.redact(answer.reason) } : answer;
    if (result.kind === "retry" && result.rateLimited)
      this.#holdBack(delivery, result.afterMs ?? SECOND, wake);
    await this.#recordWithRetries(() => recordChange(this.services, delivery, result));
  }

  /** Gives each warning only the first time, or the log would get it once for each subscriber. */
  #ifNew(warning: string | undefined): string | undefined {
    if (!warning || this.#warningsGiven.has(warning)) return undefined;
    this.#warningsGiven.add(warning);
    return this.redact(warning);
  }

  /**
   * Subscribers share a limit, as do edits. When one has to wait, claiming the rest would only defer them too.
   * A channel has a limit of its own, and must not hold up the others.
   */
  #holdBack({ platform, priority }: Delivery, wait: number, wake: () => void): void {
    if (priority === PRIORITY.channel || this.isHeldBack(platform, priority)) return;
    const key = `${platform} ${priority}`;
    this.#heldBack.add(key);
    void this.services.clock.sleep(Math.min(wait, LONGEST_HOLD)).then(() => {
      this.#heldBack.delete(key);
      wake();
    });
  }

  /** If the result is lost, only the history can say what happened, so it is worth waiting for the database. */
  async #recordWithRetries(write: () => Promise<void>): Promise<void> {
    const { clock, logger } = this.services;
    for (let tries = 1; tries <= RECORDING_TRIES; tries++) {
      try {
        return await write();
      } catch (error) {
        const fields = { detail: errorMessage(error) };
        if (tries === 1) logger.error(fields, "Cannot record a delivery; trying again");
        if (tries === RECORDING_TRIES)
          logger.error(fields, "Cannot record a delivery; the history will settle it");
        await clock.sleep(RECORDING_PAUSE);
      }
    }
  }

  #log(
    { feed, kind, platform, occurrence, tipNumber, target, attempts }: Delivery,
    result: StepResult,
  ): void {
    // A subscription's name holds the member's id, and a notice's key can too.
    const which = kind === "notice" || target.kind === "person" ? { kind } : { feed, occurrence };
    const detail = describeReason(result);
    const fields = { platform, ...which, tip: tipNumber, attempts, state: result.state, detail };
    if (result.sent) this.services.logger.info(fields, "Posted");
    else if (detail) this.services.logger.warn(fields, "A delivery did not go through");
  }
}

async function takeStep(services: Services, platform: Platform, delivery: Delivery): Promise<StepResult> {
  try {
    if (delivery.state === "sending") return await send(services, platform, delivery);
    if (!delivery.sent) return await settle(services, platform, delivery);
    return await followUp(services, platform, delivery, delivery.sent);
  } catch (error) {
    // Our own reading or rendering failed. `send` never throws once a request may have left.
    return {
      state: delivery.state === "sending" ? "pending" : delivery.state,
      runAt: retryAt(delivery, undefined, services.clock.now()),
      reason: "internal-error",
      detail: errorMessage(error),
    };
  }
}

/** The feed and its tip may have changed since the row was planned, so both are looked at again. */
async function send(services: Services, platform: Platform, delivery: Delivery): Promise<StepResult> {
  if (delivery.notice)
    return post(services, platform, delivery, splitIntoPages(delivery.notice, platform.renderer)[0]);
  if (delivery.pendingChange === "delete")
    return { state: "skipped", reason: "skipped-by-admin", dropsTip: true };
  const stored = await feedNamed(services.store.db, delivery.feed);
  if (!stored?.active) return { state: "skipped", reason: "switched-off" };
  if (delivery.kind === "scheduled" && delivery.dueAt < stored.pausedUntil)
    return { state: "skipped", reason: "paused" };
  const tip = await tipToSend(services, delivery, stored.feed);
  const message =
    tip && (await prepareMessage(services, platform, { ...delivery, tipNumber: tip.tipNumber }, stored.feed));
  if (!message) return { state: "missed", reason: "no-tips", detail: noTipsReason(stored), alert: "missed" };
  const result = await post(services, platform, delivery, message, stored.feed);
  return { ...result, tipNumber: tip.tipNumber, passedOver: result.sent && tip.passedOver };
}

async function post(
  { clock }: Services,
  platform: Platform,
  delivery: Delivery,
  message: Message,
  feed?: Feed,
): Promise<StepResult> {
  const { target, marker, updatedAt: claimedAt } = delivery;
  const result = await platform
    .post({ target, message, marker, mention: mentionFor(delivery, feed), notAfter: claimedAt + SEND_WINDOW })
    .catch((error: unknown): PostResult => ({ kind: "unknown", reason: errorMessage(error) }));
  const now = clock.now();
  switch (result.kind) {
    case "sent":
      return { ...arrived(result.sent, feed, now), warning: result.warning };
    case "retry":
      if (result.rateLimited) return deferred("pending", result, now);
      return {
        state: "pending",
        runAt: retryAt(delivery, result.afterMs, now),
        reason: "failed",
        detail: result.reason,
        alert: lateAlert(delivery, now),
      };
    case "refused":
      return {
        state: "refused",
        reason: "refused",
        detail: result.reason,
        alert: result.ofContent ? "tip-refused" : "refused",
        dropsTip: result.ofContent,
        endsSubscription: result.unreachable && feed?.target.kind === "person",
      };
    case "unknown":
      // The service may yet store it, so the history can be believed only later.
      return {
        state: "unknown",
        runAt: now + REQUEST_AFTERLIFE,
        reason: "unclear-answer",
        detail: result.reason,
      };
  }
}

/** Looks for the post in the channel. If it is there, it is recorded as sent. If not, it is sent again. */
async function settle(
  { store, clock }: Services,
  platform: Platform,
  delivery: Delivery,
): Promise<StepResult> {
  const { target, marker, attempts, attemptedAt = delivery.dueAt } = delivery;
  const result = (await platform.findPost?.(target, marker, attemptedAt - CLOCK_SKEW)) ?? NO_HISTORY;
  const now = clock.now();
  // The last error stays on the row, and must not go on saying that the history cannot be read.
  const reason = delivery.reason === "history-unreadable" ? "unclear-answer" : undefined;
  if (result.kind === "found")
    return { ...arrived(result.sent, (await feedNamed(store.db, delivery.feed))?.feed, now), reason };
  if (result.kind === "absent") {
    const wait = attempts > 1 ? backoff(attempts, FIRST_RETRY, LONGEST_RETRY) : 0;
    return { state: "pending", runAt: now + wait, reason, alert: lateAlert(delivery, now) };
  }
  if (result.kind === "retry" && result.rateLimited) return deferred("unknown", result, now);
  const refused = result.kind === "refused";
  const waited = now - attemptedAt;
  const lasting = refused || delivery.claims - delivery.deferrals - attempts >= LEAST_HISTORY_READS;
  const runAt = refused
    ? now + Math.max(LONGEST_RETRY, Math.round(waited / 4))
    : retryAt(delivery, result.afterMs, now);
  return {
    state: "unknown",
    runAt: lasting && waited >= SETTLE_FOR ? undefined : runAt,
    reason: "history-unreadable",
    detail: result.reason,
    alert: refused || (lasting && waited >= ALERT_AFTER) ? "unsettled" : undefined,
  };
}

/** Opens the thread and publishes an announcement. Whatever happens here, the post stays sent. */
async function followUp(
  { store, library, clock }: Services,
  platform: Platform,
  delivery: Delivery,
  sent: SentPost,
): Promise<StepResult> {
  const wantsThread = (await feedNamed(store.db, delivery.feed))?.feed.thread;
  const isQuiz = (await findQuestion(store.db, delivery.marker)) !== undefined;
  const subject = isQuiz ? QUIZ_TITLE : (await library.tip(delivery.tipNumber ?? 0))?.title;
  const title = wantsThread ? (subject ?? "Discussion") : undefined;
  const result = (await platform.followUp?.(sent, title)) ?? { kind: "done" };
  const now = clock.now();
  if (result.kind === "done") return { state: "sent" };
  if (result.kind === "retry" && result.rateLimited) return deferred("sent", result, now);
  if (result.kind === "refused" || now - (delivery.sentAt ?? now) >= FOLLOW_UP_FOR)
    return { state: "sent", reason: "follow-up-failed", detail: result.reason, alert: "follow-up" };
  // The request may still be alive, and a quick retry could double it.
  return { state: "sent", runAt: Math.max(retryAt(delivery, result.afterMs, now), now + REQUEST_AFTERLIFE) };
}

/** An alert is written in the same transaction as the outcome, so a crash cannot lose it. */
async function record(services: Services, delivery: Delivery, result: StepResult): Promise<void> {
  const { store, clock } = services;
  const { sent, alert, passedOver, warning } = result;
  const write = (db: Db): Promise<boolean> =>
    sent
      ? recordArrival(db, delivery, { ...result, sent }, clock.now())
      : finishClaim(db, delivery, result, clock.now());
  if (!alert && !passedOver && !warning) return void (await write(store.db));
  await store.exclusive(async (tx) => {
    if (!(await write(tx))) return;
    if (warning) await raiseAlert(tx, services, incompletePostAlert(delivery, warning));
    if (passedOver) {
      await releaseKeptTip(tx, passedOver.marker);
      await alertAboutPost(tx, services, passedOver, "passed-over");
    }
    const subscription = result.endsSubscription ? await feedNamed(tx, delivery.feed) : undefined;
    if (subscription) await saveFeeds(tx, [{ ...subscription, active: false }], clock.now());
    else if (alert)
      await alertAboutPost(tx, services, result.reason ? { ...delivery, ...result } : delivery, alert);
  });
}

function arrived(sent: SentPost, feed: Feed | undefined, now: number): StepResult {
  return { state: "sent", sent, runAt: feed?.thread || sent.needsFollowUp ? now : undefined };
}

function deferred(state: Outcome["state"], { afterMs = SECOND }: Retry, now: number): StepResult {
  return { state, runAt: now + Math.ceil(afterMs), deferred: true };
}

function retryAt({ claims, deferrals }: Delivery, askedWait: number | undefined, now: number): number {
  return now + Math.ceil(askedWait ?? backoff(claims - deferrals, FIRST_RETRY, LONGEST_RETRY));
}

function lateAlert({ dueAt, attempts }: Delivery, now: number): PostAlert | undefined {
  return attempts > 1 && now - dueAt >= ALERT_AFTER ? "late" : undefined;
}

import { type Clock, MINUTE, SECOND } from "../base/clock.js";
import {
  type LimitUsage,
  type LimitUsageStore,
  type RateLimit,
  type RateLimits,
  type Turn,
  type TurnOptions,
  usageExpiry,
} from "../domain/platform-tools.js";

/** A request counts for a little longer than the limit says, since it reaches the service later than it is booked. */
const MARGIN = 1.02;
/** Requests are counted in this many groups to a period, which bounds the size of a limit's usage. */
const GROUPS = 100;
/** The clock's sleep cannot be cancelled, so a long wait is made of short ones. */
const LONGEST_SLEEP = SECOND / 4;
/** In milliseconds. Of two that wait for the same turn, the urgent one wakes first. */
const URGENT_HEAD_START = 2;

interface Delay {
  readonly limit: RateLimit;
  readonly ms: number;
}

/** Without `shared`, or while it fails, only this process's own requests are counted. */
export function createRateLimits(clock: Clock, shared?: LimitUsageStore): RateLimits {
  const local = new ExpiringMap<LimitUsage>(clock, usageExpiry);
  /** For each key, when the next request that is turned away should come back. */
  const returnTimes = new ExpiringMap<number>(clock, (time) => time);
  const waiting = new Map<string, number>();

  async function update<Result>(keys: string[], change: (usages: LimitUsage[]) => Result): Promise<Result> {
    const locally = (): Result =>
      change(keys.map((key) => local.get(key) ?? local.set(key, { requests: [] })));
    return shared ? shared.update(keys, change).catch(locally) : locally();
  }

  function turnAway({ limit, ms }: Delay, urgent: boolean): Turn {
    if (urgent) return { granted: false, afterMs: ms };
    const now = clock.now();
    const time = Math.max(now + ms, returnTimes.get(limit.key) ?? 0);
    returnTimes.set(limit.key, time + spacing(limit));
    return { granted: false, afterMs: Math.ceil(time - now) };
  }

  async function waitInLine(key: string, ms: number, signal?: AbortSignal): Promise<void> {
    waiting.set(key, (waiting.get(key) ?? 0) + 1);
    const until = clock.now() + ms;
    for (
      let left = ms;
      left > 0 && !signal?.aborted;
      left = Math.min(left - LONGEST_SLEEP, until - clock.now())
    )
      await clock.sleep(Math.min(left, LONGEST_SLEEP));
    const others = (waiting.get(key) ?? 1) - 1;
    if (others > 0) waiting.set(key, others);
    else waiting.delete(key);
  }

  return {
    async takeTurn(limits: readonly RateLimit[], { notAfter, urgent = false, signal }: TurnOptions) {
      const keys = limits.map(({ key }) => key);
      // Also counted down by the waits themselves, in case the clock is set back.
      let timeLeft = notAfter - clock.now();
      let inLineFor: string | undefined;
      for (;;) {
        const delay = await update(keys, (usages) => book(limits, usages, urgent, clock.now()));
        if (!delay) return { granted: true };
        // A request sleeps until just after those that already wait, so that they do not all ask for one free turn.
        // One that woke too early keeps its place in the line, or the turn would go unused.
        const ahead = urgent || inLineFor === delay.limit.key ? 0 : (waiting.get(delay.limit.key) ?? 0);
        inLineFor = delay.limit.key;
        const ms = Math.ceil(delay.ms + ahead * spacing(delay.limit)) + (urgent ? 0 : URGENT_HEAD_START);
        timeLeft = Math.min(timeLeft, notAfter - clock.now()) - ms;
        if (timeLeft < 0) return turnAway({ ...delay, ms }, urgent);
        await waitInLine(delay.limit.key, ms, signal);
        if (signal?.aborted) return turnAway(delay, urgent);
      }
    },

    holdBack: (key, ms) =>
      update([key], (usages) => {
        const now = clock.now();
        for (const usage of usages)
          if (heldFor(usage, now) < ms) usage.hold = { from: now, until: now + Math.ceil(ms) };
      }),
  };
}

/** Counts a request against every limit, or against none and says which has the longest wait. */
function book(
  limits: readonly RateLimit[],
  usages: readonly LimitUsage[],
  urgent: boolean,
  now: number,
): Delay | undefined {
  const pairs = limits.map((limit, index) => ({ limit, usage: usages[index] ?? { requests: [] } }));
  for (const { limit, usage } of pairs) {
    // Cut to the longest that a request can count, in case the clock was set back.
    const latest = countsUntil(limit, now);
    usage.requests = usage.requests
      .filter(([until]) => until > now)
      .map(([until, count]) => [Math.min(until, latest), count]);
  }
  const [longest] = pairs
    .map(({ limit, usage }) => ({
      limit,
      ms: Math.max(heldFor(usage, now), fullFor(usage, urgent ? limit.requests : backlogShare(limit), now)),
    }))
    .sort((a, b) => b.ms - a.ms);
  if (longest && longest.ms > 0) return longest;

  for (const { limit, usage } of pairs.filter(({ limit }) => Number.isFinite(limit.requests))) {
    const [until, last] = [countsUntil(limit, now), usage.requests.at(-1)];
    if (last?.[0] === until) last[1]++;
    else usage.requests.push([until, 1]);
  }
  return undefined;
}

function heldFor(usage: LimitUsage, now: number): number {
  const { from = now, until = now } = usage.hold ?? {};
  // A hold that seems to start in the future was made before the clock was set back.
  if (from > now) usage.hold = { from: now, until: now + until - from };
  return Math.max(0, (usage.hold?.until ?? now) - now);
}

/** How long it is until fewer than `allowed` requests count. */
function fullFor({ requests }: LimitUsage, allowed: number, now: number): number {
  let counted = 0;
  for (const [until, count] of requests.toReversed()) {
    counted += count;
    if (counted >= allowed) return until - now;
  }
  return 0;
}

function countsUntil({ perMs }: RateLimit, now: number): number {
  const step = Math.max(1, Math.ceil(perMs / GROUPS));
  return Math.ceil((now + perMs * MARGIN) / step) * step;
}

function backlogShare({ requests, keptForUrgent = 0 }: RateLimit): number {
  return Math.max(1, requests - keptForUrgent);
}

/** The time between two requests of a backlog that uses the limit in full. */
function spacing(limit: RateLimit): number {
  return (limit.perMs * MARGIN) / backlogShare(limit);
}

/** Drops the entries that have expired, about once a minute, so that idle keys cost nothing. */
class ExpiringMap<Value> {
  readonly #entries = new Map<string, Value>();
  #sweptAt = 0;

  constructor(
    private readonly clock: Clock,
    private readonly expiry: (value: Value) => number,
  ) {}

  get(key: string): Value | undefined {
    const now = this.clock.now();
    if (Math.abs(now - this.#sweptAt) >= MINUTE) {
      this.#sweptAt = now;
      for (const [old, value] of this.#entries) if (this.expiry(value) <= now) this.#entries.delete(old);
    }
    return this.#entries.get(key);
  }

  set(key: string, value: Value): Value {
    this.#entries.set(key, value);
    return value;
  }
}

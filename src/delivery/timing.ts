import { DAY, HOUR, MINUTE, SECOND } from "../base/clock.js";
import { REQUEST_TIMEOUT } from "../domain/platform.js";

// The waits that "exactly once" rests on. docs/delivery.md states the same figures.

/** A post must start this soon after its claim, or it waits for another. */
export const SEND_WINDOW = 10 * SECOND;

/** How long after we give up on a request the service might still act on it. */
export const REQUEST_AFTERLIFE = 20 * SECOND;

/** By the time a claim runs out, the service can no longer act on its request, so the history is final. */
export const LEASE = SEND_WINDOW + REQUEST_TIMEOUT + REQUEST_AFTERLIFE;

/** The history is read this far back past the attempt, in case our clock and the service's differ. */
export const CLOCK_SKEW = 15 * MINUTE;

/** A time this much earlier than one already seen means that the clock was set back. */
export const CLOCK_SET_BACK = MINUTE;

/** Even with `catch_up: 0`, a post may be this late, and has this long for its retries. */
export const LEAST_GRACE = 2 * MINUTE;

export const FIRST_RETRY = 2 * SECOND;
export const LONGEST_RETRY = 5 * MINUTE;

/** An admin hears of a post that is still failing or unsettled after this long. */
export const ALERT_AFTER = 5 * MINUTE;

/** How long the history is tried for, so that granting the permission settles recent posts. */
export const SETTLE_FOR = 3 * DAY;
export const FOLLOW_UP_FOR = 6 * HOUR;
export const NOTICE_LIFE = DAY;

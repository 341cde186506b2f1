import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import type { Shown, StandIn } from "../../test/stand-ins/stand-in.js";
import { unless } from "./figures.js";

/**
 * With no new post for this long, the rest count as lost. It outlasts both the lease on a post
 * that is in doubt and a limit's window of a minute.
 */
const LONGEST_SILENCE = 150_000;
/** Long enough for the next ticks to send a post again, if they are going to. */
export const WATCH_FOR_DOUBLES = 3000;

export interface Arrivals {
  /** From the time that the posts were due to the last arrival. */
  readonly seconds: number;
  readonly perSecond: number;
  readonly lost: number;
  readonly doubled: number;
}

/** Waits for one post in each place. A place is a function that reads the posts there. */
export async function awaitArrivals(
  standIn: StandIn,
  places: readonly (() => Shown[])[],
  dueAt: number,
): Promise<Arrivals> {
  let [requests, requestedAt] = [standIn.requests("post"), dueAt];
  // One place at a time, since reading them all again and again would slow the stand-in.
  for (const read of places) {
    while ((await readInTurn(read)).length === 0 && Date.now() - requestedAt < LONGEST_SILENCE) {
      await sleep(100);
      if (standIn.requests("post") > requests)
        [requests, requestedAt] = [standIn.requests("post"), Date.now()];
    }
  }
  await sleep(WATCH_FOR_DOUBLES);
  const posts: Shown[][] = [];
  for (const read of places) posts.push(await readInTurn(read));
  const times = posts.flatMap(([first]) => first?.at ?? []);
  const seconds = (Math.max(dueAt + 1, ...times) - dueAt) / 1000;
  return {
    seconds,
    perSecond: times.length / seconds,
    lost: places.length - times.length,
    doubled: posts.filter(({ length }) => length > 1).length,
  };
}

/** This process also times the replies, and reading thousands of places at once would hold one up for seconds. */
async function readInTurn(read: () => Shown[]): Promise<Shown[]> {
  await setImmediate();
  return read();
}

export function arrivalProblems({ lost, doubled }: Arrivals): string[] {
  return unless(lost + doubled === 0, "posts were lost or doubled");
}

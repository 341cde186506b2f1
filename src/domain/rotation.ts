import { shortHash } from "../base/hash.js";
import type { Feed } from "./feed.js";
import type { ServedTips, TipEntry } from "./served-tips.js";

/** How far a feed has come through its pool of tips. */
export interface Rotation {
  /** How many times the pool has been used up. */
  readonly round: number;
  /** The tips that this round has given out, in order. */
  readonly used: readonly number[];
  /** The last tip of the round before, which must not open this one. */
  readonly previous?: number;
  /** The newest tip when the round began. Members' tips that came later go first. */
  readonly newestKnown: number;
  /** Tips that an admin swapped out. They wait for the end of the round. */
  readonly postponed?: readonly number[];
}

export function firstRotation(newestKnown: number): Rotation {
  return { round: 0, used: [], newestKnown };
}

export function unusedTips(rotation: Rotation, pool: readonly TipEntry[]): readonly TipEntry[] {
  if (rotation.used.length === 0) return pool;
  const used = new Set(rotation.used);
  return pool.filter(({ number }) => !used.has(number));
}

export function withTipUsed(rotation: Rotation, tipNumber: number): Rotation {
  const others = (tips: readonly number[]): number[] => tips.filter((other) => other !== tipNumber);
  const used = [...others(rotation.used), tipNumber];
  return rotation.postponed
    ? { ...rotation, used, postponed: others(rotation.postponed) }
    : { ...rotation, used };
}

export function withTipPostponed(rotation: Rotation, tipNumber: number): Rotation {
  return { ...rotation, postponed: [...new Set([...(rotation.postponed ?? []), tipNumber])] };
}

/** Takes back tips that were given out and never shown. */
export function withoutTips(rotation: Rotation, tipNumbers: readonly number[]): Rotation {
  if (tipNumbers.length === 0) return rotation;
  return { ...rotation, used: rotation.used.filter((used) => !tipNumbers.includes(used)) };
}

/**
 * The feed's next tip from a pool that is in id order. The same state always gives
 * the same tip, so a tip can be shown before it is posted.
 */
export function drawTip(
  feed: Pick<Feed, "name" | "order">,
  rotation: Rotation,
  pool: readonly TipEntry[],
  served: ServedTips,
): { tipNumber: number; rotation: Rotation } | undefined {
  const unused = unusedTips(rotation, pool);
  const current = unused.length > 0 ? rotation : nextRound(rotation, pool);
  const left = unused.length > 0 ? unused : pool;
  const { previous, postponed, newestKnown } = current;

  let candidates = left;
  if (left.length === pool.length) candidates = prefer(candidates, ({ number }) => number !== previous);
  if (postponed?.length) candidates = prefer(candidates, ({ number }) => !postponed.includes(number));
  const fresh = candidates.filter(({ fromMember, number }) => fromMember && number > newestKnown);
  const last = served.numbered(rotation.used.at(-1) ?? rotation.previous ?? 0);
  const tip =
    fresh.sort((a, b) => a.number - b.number)[0] ??
    (feed.order === "sequence"
      ? candidates[0]
      : nextInShuffle(candidates, last, served, [feed.name, current.round]));
  return tip && { tipNumber: tip.number, rotation: withTipUsed(current, tip.number) };
}

/** The tips that pass the test or, if none does, all of them. */
function prefer(tips: readonly TipEntry[], test: (tip: TipEntry) => boolean): readonly TipEntry[] {
  const passing = tips.filter(test);
  return passing.length > 0 ? passing : tips;
}

const folderNumbers = new WeakMap<ServedTips, readonly number[]>();

/** A small number for each tip's folder, indexed by the tip's number. Thousands of feeds can draw at once. */
function numberFolders(served: ServedTips): readonly number[] {
  const known = folderNumbers.get(served);
  if (known) return known;
  const [folders, byName]: [number[], Map<string, number>] = [[], new Map()];
  for (const { number, id } of served.entries.sort((a, b) => a.number - b.number)) {
    const name = id.slice(0, id.lastIndexOf("/") + 1);
    if (!byName.has(name)) byName.set(name, byName.size);
    folders[number] = byName.get(name) ?? 0;
  }
  folderNumbers.set(served, folders);
  return folders;
}

/**
 * Of the candidates that best follow `last`, the one with the lowest rank. A tip's rank is fixed
 * for the round, so adding or retiring one leaves the order of the others alone.
 */
function nextInShuffle(
  candidates: readonly TipEntry[],
  last: TipEntry | undefined,
  served: ServedTips,
  round: unknown,
): TipEntry | undefined {
  const folders = numberFolders(served);
  const sizes: number[] = [];
  const ownFolders = new Set<number>();
  for (const tip of candidates) {
    const folder = folders[tip.number] ?? 0;
    sizes[folder] = (sizes[folder] ?? 0) + 1;
    if (!tip.builtIn) ownFolders.add(folder);
  }
  const isTeamsTurn = !last || last.builtIn;
  const lastFolder = last && folders[last.number];
  const onlyOwnFolder = ownFolders.size === 1 ? [...ownFolders][0] : undefined;
  const crowded = sizes.findIndex((size) => size * 2 > candidates.length);
  const seed = Number.parseInt(shortHash(round).slice(0, 8), 16);

  let best: TipEntry | undefined;
  let lowest = Infinity;
  for (const tip of candidates) {
    const folder = folders[tip.number];
    // Each rule outweighs all those below it.
    let penalty = 0;
    // The team's own tips take at least every second post.
    if (tip.builtIn && isTeamsTurn) penalty += 8;
    // The same folder should not come twice in a row.
    if (folder === lastFolder) penalty += 4;
    // Nor in the next post, which has to be one of the team's tips.
    if (tip.builtIn && folder === onlyOwnFolder) penalty += 2;
    // A folder with more than half of what is left needs every other post, or its tips bunch up at the end.
    if (folder !== crowded) penalty += 1;
    const score = penalty + scramble(scramble(tip.number) ^ seed) / 2 ** 32;
    if (score < lowest) {
      best = tip;
      lowest = score;
    }
  }
  return best;
}

/** Maps each 32-bit number to another. It is far quicker than hashing each tip. */
function scramble(number: number): number {
  const once = Math.imul(number ^ (number >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}

/** Tips outside the pool stay used, so narrowing a feed's topics for a while does not bring them round early. */
function nextRound({ round, used, postponed }: Rotation, pool: readonly TipEntry[]): Rotation {
  const inPool = new Set(pool.map(({ number }) => number));
  return {
    round: round + 1,
    postponed,
    used: used.filter((number) => !inPool.has(number)),
    previous: used.findLast((number) => inPool.has(number)),
    newestKnown: pool.reduce((newest, { number }) => Math.max(newest, number), 0),
  };
}

/** One tip for each day, the same for everyone, that goes through the whole pool before it repeats. */
export function tipOfTheDay(dayNumber: number, pool: readonly TipEntry[]): TipEntry | undefined {
  // A prime stride visits every place once, and keeps neighbours, which share a topic, days apart.
  const stride = 1_000_003;
  return pool[(dayNumber * stride) % pool.length];
}

import { MINUTE, SECOND } from "../../base/clock.js";
import type { RateLimit, RateLimits, TurnOptions } from "../../domain/platform-tools.js";
import { rateLimited } from "./errors.js";

const GLOBAL_KEY = "discord:global";
/** One in this many of the global limit's requests is kept for people's commands. */
const URGENT_SHARE = 50;

/** What Discord's headers have said about one route's limit. */
interface Bucket {
  readonly hash: string;
  readonly requests: number;
  readonly perMs: number;
}

/** A request's route without its ids, and the channel or server that Discord counts it under. */
export interface Route {
  readonly name: string;
  readonly resource: string;
  /** The name and the resource together. */
  readonly key: string;
}

export function parseRoute(method: string, path: string): Route {
  const name = `${method} ${path.replace(/\d+/g, "*")}`;
  const resource = /\/(?:channels|guilds)\/(\d+)/.exec(path)?.[1] ?? "";
  return { name, resource, key: `discord:${name}:${resource}` };
}

/**
 * Gives requests their turns. The SDK keeps one process out of an empty bucket, but it knows nothing
 * of other replicas, deadlines or who is waiting, so the same headers also feed the shared limits.
 */
export class RouteLimits {
  /** By route. `undefined` for one that has answered without naming a limit. */
  private readonly buckets = new Map<string, Bucket | undefined>();
  private readonly global: RateLimit;

  constructor(
    private readonly shared: RateLimits,
    requestsPerSecond: number,
  ) {
    const requests = Math.max(1, Math.floor(requestsPerSecond));
    const perMs = (requests / requestsPerSecond) * SECOND;
    this.global = { key: GLOBAL_KEY, requests, perMs, keptForUrgent: Math.floor(requests / URGENT_SHARE) };
  }

  hasAnswered({ name }: Route): boolean {
    return this.buckets.has(name);
  }

  /** Throws if the turn would come too late. */
  async takeTurn(route: Route, options: TurnOptions): Promise<void> {
    const { requests = Number.POSITIVE_INFINITY, perMs = SECOND } = this.buckets.get(route.name) ?? {};
    const [key] = this.keys(route);
    const turn = await this.shared.takeTurn([this.global, { key, requests, perMs }], options);
    if (!turn.granted) throw rateLimited(turn.afterMs);
  }

  readAnswer(route: Route, status: number, headers: Headers): void {
    const number = (name: string): number => Number(headers.get(name) ?? Number.NaN);
    const hash = headers.get("X-RateLimit-Bucket");
    const requests = number("X-RateLimit-Limit");
    const remaining = number("X-RateLimit-Remaining");
    const resetMs = number("X-RateLimit-Reset-After") * SECOND;
    const known = this.buckets.get(route.name);
    if (hash && requests > 0 && resetMs > 0) {
      // Only the first request of a period sees its whole length.
      const perMs = remaining === requests - 1 ? resetMs : Math.max(resetMs, known?.perMs ?? 0);
      this.buckets.set(route.name, { hash, requests, perMs });
      if (remaining === 0) this.holdBack(route, resetMs);
    } else if (status < 400) this.buckets.set(route.name, known);
    if (status !== 429) return;

    // A 429 that names no limit comes from Cloudflare, which has banned the whole address.
    const isBan = !hash && !headers.has("X-RateLimit-Scope") && !headers.has("X-RateLimit-Global");
    const waitMs = number("Retry-After") * SECOND || (isBan ? MINUTE : SECOND);
    if (isBan || headers.has("X-RateLimit-Global")) this.holdBackAll(waitMs);
    else this.holdBack(route, waitMs);
  }

  holdBack(route: Route, ms: number): void {
    for (const key of this.keys(route)) void this.shared.holdBack(key, ms);
  }

  holdBackAll(ms: number): void {
    void this.shared.holdBack(GLOBAL_KEY, ms);
  }

  /** The bucket's key comes first. The route's is for a replica that has not yet heard of the bucket. */
  private keys({ name, resource, key }: Route): [string, ...string[]] {
    const hash = this.buckets.get(name)?.hash;
    return hash ? [`discord:${hash}:${resource}`, key] : [key];
  }
}

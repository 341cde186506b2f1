import { setMaxListeners } from "node:events";
import type { SessionInfo } from "@discordjs/ws";
import { type APIGatewayBotInfo, GatewayCloseCodes, type GatewayDispatchPayload } from "discord.js";
import { backoff, MINUTE, SECOND } from "../../base/clock.js";
import type { Connection } from "../../domain/platform.js";
import { STABLE_AFTER } from "../pacing.js";
import { pause } from "../waiting.js";
import type { Context } from "./context.js";
import { BAD_TOKEN, ExplainedError, refusal, retry, retryOrRefusal } from "./errors.js";
import { connectOnce, fetchGatewayInfo } from "./gateway-socket.js";

const FATAL = new Map<number | undefined, string>([
  [GatewayCloseCodes.AuthenticationFailed, BAD_TOKEN],
  [
    GatewayCloseCodes.InvalidShard,
    "Discord does not accept these shards. Check discord.shards and shard_count.",
  ],
  [GatewayCloseCodes.ShardingRequired, "Discord needs more shards. Raise discord.shard_count."],
  [GatewayCloseCodes.InvalidAPIVersion, "Discord no longer serves this API version. Upgrade Tipster."],
  [GatewayCloseCodes.InvalidIntents, "Discord does not accept the Guilds intent. Upgrade Tipster."],
  [
    GatewayCloseCodes.DisallowedIntents,
    "Discord does not allow this bot the Guilds intent. Check its Bot page.",
  ],
]);

const IDENTIFY_INTERVAL = 5 * SECOND;
/** Discord resets the token of a bot that uses up its sessions for the day. */
const SESSIONS_IN_RESERVE = 5;
const MOST_RESUME_TRIES = 5;

interface Progress {
  state: Connection;
  /** Failed attempts in a row. A connection that lasts for a while sets it back to 0. */
  failures: number;
}

/** One shard, across its connections. */
interface Shard extends Progress {
  readonly id: number;
  readonly count: number;
  session: SessionInfo | null;
}

/** Keeps this replica's shards connected, and passes their events on. */
export class Gateway {
  private readonly stopping = new AbortController();
  private readonly nextIdentify = new Map<number, number>();
  private readonly preparation: Progress = { state: { state: "connecting" }, failures: 0 };
  private shards: Shard[] = [];
  private running: Promise<void> | undefined;

  constructor(
    private readonly context: Context,
    private readonly onEvent: (event: GatewayDispatchPayload) => void,
  ) {
    // Each shard listens to it.
    setMaxListeners(0, this.stopping.signal);
  }

  start(): void {
    this.running = this.run();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  /** The state of the shard that is doing worst. */
  connection(): Connection {
    if (this.stopping.signal.aborted) return { state: "connecting", detail: "Stopped." };
    const states = this.shards.map(({ state }) => state);
    const worst =
      states.find(({ state }) => state === "failed") ?? states.find(({ state }) => state === "connecting");
    return worst ?? states[0] ?? this.preparation.state;
  }

  private async run(): Promise<void> {
    const info = await this.keepTrying(this.preparation, () => this.information());
    if (!info) return;
    const { shards } = this.context.settings;
    const count = shards?.count ?? info.shards;
    const ids = shards?.ids ?? Array.from({ length: count }, (_, id) => id);
    this.shards = ids.map((id) => ({
      id,
      count,
      session: null,
      state: { state: "connecting" },
      failures: 0,
    }));
    await Promise.all(this.shards.map((shard) => this.keepConnected(shard, info)));
  }

  private async keepConnected(shard: Shard, first: APIGatewayBotInfo): Promise<void> {
    let info = first;
    await this.keepTrying(shard, async () => {
      // The address for resuming may be the only thing that is down, so a new session is tried.
      if (shard.failures > MOST_RESUME_TRIES) shard.session = null;
      if (!shard.session && shard.failures > 0) info = await this.information();
      if (!shard.session) await this.turnToIdentify(shard.id % info.session_start_limit.max_concurrency);
      return this.connect(shard, info);
    });
  }

  /** Tries with back-off until `attempt` returns, only an admin can help, or the gateway is stopped. */
  private async keepTrying<T>(progress: Progress, attempt: () => Promise<T>): Promise<T | undefined> {
    const { signal } = this.stopping;
    const { logger } = this.context.tools;
    while (!signal.aborted) {
      try {
        return await attempt();
      } catch (error) {
        if (signal.aborted) break;
        const failure = retryOrRefusal(error, "the gateway");
        const { reason } = failure;
        // Any other refusal may come from a proxy, and may pass.
        if (error instanceof ExplainedError && failure.kind === "refused") {
          progress.state = { state: "failed", detail: reason };
          logger.error({ reason }, "Cannot connect to Discord");
          break;
        }
        progress.state = { state: "connecting", detail: reason };
        progress.failures++;
        // Spread out, so that shards which dropped together do not all come back together.
        const backoffMs = backoff(progress.failures, SECOND / 4, MINUTE) * (1 + Math.random() / 4);
        const waitMs = Math.round(Math.max(backoffMs, failure.kind === "retry" ? (failure.afterMs ?? 0) : 0));
        logger.warn({ reason, waitMs }, "Not connected to Discord; will try again");
        await pause(waitMs, signal);
      }
    }
    return undefined;
  }

  private async information(): Promise<APIGatewayBotInfo> {
    const info = await fetchGatewayInfo(this.context.api, { urgent: true, signal: this.stopping.signal });
    const { remaining, reset_after: afterMs } = info.session_start_limit;
    if (remaining > SESSIONS_IN_RESERVE) return info;
    throw retry("The bot has used up Discord's new sessions for today.", afterMs);
  }

  private async turnToIdentify(bucket: number): Promise<void> {
    const now = performance.now();
    const turn = Math.max(now, this.nextIdentify.get(bucket) ?? now);
    this.nextIdentify.set(bucket, turn + IDENTIFY_INTERVAL);
    await pause(turn - now, this.stopping.signal);
  }

  /** Lasts as long as the connection, and throws the reason for its end. */
  private async connect(shard: Shard, info: APIGatewayBotInfo): Promise<never> {
    let connectedAt = Number.POSITIVE_INFINITY;
    const { code, reason, session } = await connectOnce(this.context, {
      info,
      shard,
      session: shard.session,
      signal: this.stopping.signal,
      onEvent: this.onEvent,
      onConnected: () => {
        connectedAt = performance.now();
        shard.state = { state: "connected" };
        this.context.tools.logger.info({ shard: shard.id }, "Connected to Discord");
      },
    });
    shard.session = session;
    if (performance.now() - connectedAt > STABLE_AFTER) shard.failures = 0;
    const fatal = FATAL.get(code);
    throw fatal ? refusal(fatal) : retry(reason);
  }
}

import { LogLevel, type Logger as SdkLogger, webApi } from "@slack/bolt";
import { type Dispatcher, fetch, Headers, type RequestInit } from "undici";
import { SECOND } from "../../base/clock.js";
import { errorMessage } from "../../base/errors.js";
import type { Logger } from "../../base/logger.js";
import { createRedactor } from "../../base/secrets.js";
import { clip } from "../../base/text.js";
import { REQUEST_TIMEOUT } from "../../domain/platform.js";
import type { PlatformTools } from "../../domain/platform-tools.js";
import { type Network, readNetwork } from "../proxy.js";
import { type Failed, failedWith, meansBadToken, type Outcome, rateLimited, TOO_LATE } from "./errors.js";
import { channelLimit, type Method, methodLimit } from "./limits.js";
import type { SlackSettings } from "./settings.js";

/** The SDK's own function for a method, from which its arguments and answer get their types. */
type SdkMethod<M extends Method> = M extends `${infer Group extends keyof webApi.WebClient}.${infer Name}`
  ? webApi.WebClient[Group][Name & keyof webApi.WebClient[Group]]
  : never;
type Arguments<M extends Method> = SdkMethod<M> extends (args: infer Given) => unknown ? Given : never;
type Answer<M extends Method> = SdkMethod<M> extends (args: never) => Promise<infer Got> ? Got : never;

export interface CallOptions {
  /** The request is not made after this time, and may wait until then for its turn. */
  readonly notAfter?: number;
  /** Without `notAfter`, how long it may wait for its turn. */
  readonly waitMs?: number;
  /** Whether it goes ahead of a backlog. Unless given, requests of `Api.forPeople` do. */
  readonly urgent?: boolean;
}

/** Whose token it is. */
export interface Identity {
  readonly workspace: string;
  readonly workspaceName: string;
  /** Set in an Enterprise Grid organisation. */
  readonly organisation?: string;
  /** Absent for a person's token. */
  readonly botId?: string;
  readonly botUserId: string;
  readonly botName: string;
  readonly scopes?: readonly string[];
}

/** Slack's Web API with the bot token, within its rate limits. Nothing in it rejects or resends. */
export interface Api {
  call<M extends Method>(method: M, args: Arguments<M>, options?: CallOptions): Promise<Outcome<Answer<M>>>;
  /** For the addresses that Slack hands out, such as a response URL. It sends no token, and can reject. */
  readonly fetch: webApi.FetchFunction;
  /** For the SDK's other clients. Left to itself it queues requests, sleeps through a 429 and resends for half an hour. */
  clientOptions(): webApi.WebClientOptions;
  /** Asks Slack only until it has answered once. */
  identity(): Promise<Outcome<Identity>>;
  checkToken(): Promise<Outcome<Identity>>;
  /** Set while Slack's latest answer says that the token is invalid. */
  tokenProblem(): string | undefined;
  /** How far our clock was ahead of Slack's at its latest answer. */
  clockLead(): number;
  /** The same API for answering people: its requests go ahead of a backlog, and end when `signal` is aborted. */
  forPeople(signal: AbortSignal): Api;
  /** Turns away the requests that are waiting for their turn. */
  stopWaiting(): void;
}

/** What every part of the adapter works with. */
export interface SlackServices extends PlatformTools {
  readonly settings: SlackSettings;
  readonly network: Network;
  readonly sdkLogger: SdkLogger;
  readonly api: Api;
}

const USUAL_WAIT = 2 * SECOND;
const LONGEST_WAIT = 10 * SECOND;
/** A turn that comes this near the deadline would be wasted. */
const DEADLINE_MARGIN = SECOND / 4;

/** `fetch` throws at a header with other characters, in a way that looks like a broken connection. */
const SENDABLE = /^[!-~]+\s*$/;
const UNSENDABLE: Failed = {
  ok: false,
  failure: { kind: "refused", reason: "slack.bot_token has a character that no token has. Copy it again." },
};

/** Throws a UserError if a proxy variable cannot be used. */
export function createServices(settings: SlackSettings, tools: PlatformTools): SlackServices {
  const network = readNetwork(tools.variable);
  const rest = { ...tools, settings, network, sdkLogger: createSdkLogger(settings, tools.logger) };
  return { ...rest, api: createApi(rest) };
}

function createApi({ settings, network, sdkLogger, clock, rateLimits }: Omit<SlackServices, "api">): Api {
  const dispatcher = network.createDispatcher();
  let known: Outcome<Identity> | undefined;
  let asking: Promise<Outcome<Identity>> | undefined;
  let tokenProblem: string | undefined;
  let clockLead = 0;
  let waiting = new AbortController();
  let heldChannel = { id: "", until: 0 };

  /** A 429 for a post does not say whose limit it met. Once two channels have had one, it is the workspace's. */
  async function holdBack(method: Method, postedTo: string | undefined, ms: number): Promise<void> {
    const other = heldChannel;
    if (postedTo) {
      heldChannel = { id: postedTo, until: clock.now() + ms };
      await rateLimits.holdBack(channelLimit(postedTo).key, ms);
    }
    if (!postedTo || (other.id !== postedTo && clock.now() < other.until + SECOND))
      await rateLimits.holdBack(methodLimit(method, settings.postsPerSecond).key, ms);
  }

  function build(forPeopleUntil?: AbortSignal): Api {
    const timedFetch = createFetch(dispatcher, forPeopleUntil);
    const clientOptions: Api["clientOptions"] = () => ({
      slackApiUrl: settings.apiUrl,
      retryConfig: { retries: 0 },
      rejectRateLimitedCalls: true,
      maxRequestConcurrency: Number.POSITIVE_INFINITY,
      async fetch(url, init) {
        const response = await timedFetch(url, init);
        clockLead = clock.now() - Date.parse(response.headers.get("date") ?? "") || 0;
        return response;
      },
    });
    const client = new webApi.WebClient(settings.botToken, { ...clientOptions(), logger: sdkLogger });

    async function call<M extends Method>(
      method: M,
      args: Arguments<M>,
      { notAfter, waitMs = USUAL_WAIT, urgent = forPeopleUntil !== undefined }: CallOptions = {},
    ): Promise<Outcome<Answer<M>>> {
      if (!SENDABLE.test(settings.botToken)) return UNSENDABLE;
      const isLate = (): boolean => notAfter !== undefined && clock.now() > notAfter;
      if (isLate()) return TOO_LATE;
      const { channel } = args as { channel?: string };
      const postedTo = method === "chat.postMessage" ? channel : undefined;
      const limits = [
        methodLimit(method, settings.postsPerSecond),
        ...(postedTo ? [channelLimit(postedTo)] : []),
      ];
      const wait = notAfter === undefined ? waitMs : notAfter - DEADLINE_MARGIN - clock.now();
      const turn = await rateLimits.takeTurn(limits, {
        notAfter: clock.now() + Math.min(wait, LONGEST_WAIT),
        urgent,
        signal: forPeopleUntil ?? waiting.signal,
      });
      if (!turn.granted) return rateLimited(turn.afterMs);
      if (isLate()) return rateLimited(SECOND);
      try {
        const value = (await client.apiCall(method, args as Record<string, unknown>)) as Answer<M>;
        tokenProblem = undefined;
        return { ok: true, value };
      } catch (error) {
        const failed = failedWith(error, channel);
        const { failure } = failed;
        if (meansBadToken(failed.code)) tokenProblem = failure.reason;
        if (failure.kind === "retry" && failure.afterMs) await holdBack(method, postedTo, failure.afterMs);
        return failed;
      }
    }

    async function checkToken(): Promise<Outcome<Identity>> {
      const answer = await call("auth.test", {});
      if (!answer.ok) return answer;
      known = { ok: true, value: readIdentity(answer.value) };
      return known;
    }

    return {
      call,
      fetch: timedFetch,
      clientOptions,
      checkToken,
      async identity() {
        if (known) return known;
        asking ??= checkToken().finally(() => {
          asking = undefined;
        });
        return asking;
      },
      tokenProblem: () => tokenProblem,
      clockLead: () => clockLead,
      forPeople: build,
      stopWaiting() {
        waiting.abort();
        waiting = new AbortController();
      },
    };
  }

  return build();
}

function readIdentity(answer: webApi.AuthTestResponse): Identity {
  return {
    workspace: answer.team_id ?? "",
    workspaceName: answer.team ?? "",
    organisation: answer.enterprise_id ?? undefined,
    botId: answer.bot_id,
    botUserId: answer.user_id ?? "",
    botName: answer.user ?? "",
    scopes: answer.response_metadata?.scopes,
  };
}

/** A `fetch` that gives up after `REQUEST_TIMEOUT`, body included, or when `stopped` is aborted. */
function createFetch(dispatcher: Dispatcher, stopped?: AbortSignal): webApi.FetchFunction {
  // AbortSignal.any would do this, but on Node 20 it leaks for as long as `stopped` lives.
  const open = new Set<AbortController>();
  stopped?.addEventListener("abort", () => {
    for (const request of open) request.abort();
  });
  return async (url, init) => {
    stopped?.throwIfAborted();
    const request = new AbortController();
    const timer = setTimeout(() => request.abort(), REQUEST_TIMEOUT);
    open.add(request);
    try {
      const options = { ...(init as RequestInit), dispatcher, signal: request.signal };
      const response = await fetch(url, { ...options, redirect: "manual" });
      const text = await response.text();
      const { ok, status, statusText, headers } = response;
      return {
        ok,
        status,
        statusText,
        url: response.url,
        // Without this header the SDK throws an error that cannot be told from any other.
        headers:
          status === 429 && !/^\d/.test(headers.get("retry-after") ?? "")
            ? new Headers({ "retry-after": "0" })
            : headers,
        text: async () => text,
        json: async () => JSON.parse(text),
        arrayBuffer: () => new Blob([text]).arrayBuffer(),
      };
    } finally {
      clearTimeout(timer);
      open.delete(request);
    }
  };
}

/** Passes the SDK's log to ours, without secrets or addresses: a socket or response URL is a credential. */
function createSdkLogger(settings: SlackSettings, logger: Logger): SdkLogger {
  const redact = createRedactor([settings.botToken, settings.appToken, settings.signingSecret]);
  const to =
    (level: "debug" | "warn") =>
    (...parts: unknown[]): void => {
      const words = parts
        .filter((part) => typeof part === "string" || part instanceof Error)
        .map(errorMessage);
      const text = redact(words.join(": ")).replace(/\b(?:http|ws)s?:\/\/\S+/g, "[address]");
      // A long message leaves its text out on purpose; see render.ts.
      if (!text.includes("`text` argument is missing"))
        logger[level]({ source: "Slack SDK" }, clip(text, 500));
    };
  return {
    // The SDK's debug lines are whole payloads, with what people typed.
    debug: () => {},
    info: to("debug"),
    warn: to("warn"),
    // The adapter recovers from these, and logs its own error when an admin must act.
    error: to("warn"),
    getLevel: () => LogLevel.INFO,
    setLevel: () => {},
    setName: () => {},
  };
}

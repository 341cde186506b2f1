import { STATUS_CODES } from "node:http";
import {
  RESTJSONErrorCodes as Code,
  DiscordAPIError,
  type InternalRequest,
  RateLimitError,
  type RawFile,
  REST,
  RESTEvents,
  type RESTOptions,
  RequestMethod,
  type ResponseLike,
  type RouteLike,
} from "discord.js";
import { type Dispatcher, request } from "undici";
import { MINUTE, SECOND } from "../../base/clock.js";
import { REQUEST_TIMEOUT } from "../../domain/platform.js";
import type { PlatformTools } from "../../domain/platform-tools.js";
import { pause, within } from "../waiting.js";
import { BAD_TOKEN, hasCode, rateLimited, refusal, retry } from "./errors.js";
import { parseRoute, type Route, RouteLimits } from "./rate-limits.js";
import type { DiscordSettings } from "./settings.js";

/** How long a request waits for its turn, unless its caller says otherwise. */
const USUAL_WAIT = 5 * SECOND;
/** Discord bans an address that sends thousands of requests with a bad token. */
const PAUSE_AFTER_BAD_TOKEN = MINUTE;
/** Discord bans an address at 10,000 answers of 401, 403 or 429 in ten minutes, and replicas may share one. */
const MOST_INVALID_REQUESTS = 3000;
const PAUSE_AFTER_OPENING_TOO_FAST = MINUTE;
/** Tells `send` which call a request from the SDK belongs to. It is not sent to Discord. */
const CALL_HEADER = "X-Tipster-Call";

export interface Payload {
  readonly body?: unknown;
  readonly files?: RawFile[];
}

export interface RequestOptions extends Payload {
  readonly query?: Record<string, string>;
  /** The request is not sent later than this. */
  readonly notAfter?: number;
  /** A person is waiting, so it goes ahead of a backlog. */
  readonly urgent?: boolean;
  /** After a 429 it is sent again, if there is time. */
  readonly repeats?: boolean;
  readonly signal?: AbortSignal;
}

/** A request on its way through the SDK's queue. */
interface Call {
  readonly route: Route;
  readonly notAfter: number;
  readonly queuedAt: number;
  wasSent: boolean;
}

/** Discord's HTTP API. Unless it `repeats`, a call is at most one request, which waits for its turn. */
export class Api {
  private readonly rest: REST;
  /** Answers to interactions are outside the limits on the bot's token. */
  private readonly replies: REST;
  private readonly limits: RouteLimits;
  private readonly calls = new Map<string, Call>();
  private readonly firstRequests = new Map<string, Promise<unknown>>();
  private readonly lastInLine = new Map<string, Promise<void>>();
  private lastCall = 0;
  private badTokenAt: number | undefined;

  constructor(
    private readonly settings: Pick<DiscordSettings, "token" | "apiUrl" | "requestsPerSecond">,
    private readonly tools: PlatformTools,
    private readonly dispatcher: Dispatcher,
  ) {
    const options: Partial<RESTOptions> = {
      api: settings.apiUrl,
      timeout: REQUEST_TIMEOUT,
      // The SDK would otherwise send a post again, or wait past its deadline.
      retries: 0,
      rejectOnRateLimit: () => true,
      offset: 0,
      handlerSweepInterval: MINUTE,
      invalidRequestWarningInterval: MOST_INVALID_REQUESTS,
      makeRequest: (url, init) => this.send(url, init),
    };
    this.rest = new REST({ ...options, globalRequestsPerSecond: settings.requestsPerSecond });
    this.replies = new REST({ ...options, globalRequestsPerSecond: Number.POSITIVE_INFINITY });
    this.limits = new RouteLimits(tools.rateLimits, settings.requestsPerSecond);
    for (const rest of [this.rest, this.replies]) {
      rest.on(RESTEvents.InvalidRequestWarning, ({ count, remainingTime: waitMs }) => {
        tools.logger.error({ count, waitMs }, "Discord has refused many requests; pausing to avoid a ban");
        this.limits.holdBackAll(waitMs);
      });
    }
  }

  get hasBadToken(): boolean {
    return this.badTokenAt !== undefined;
  }

  get<T>(path: RouteLike, options?: RequestOptions): Promise<T> {
    return this.request(RequestMethod.Get, path, options);
  }

  post<T>(path: RouteLike, options?: RequestOptions): Promise<T> {
    return this.request(RequestMethod.Post, path, options);
  }

  async request<T>(method: RequestMethod, path: RouteLike, options: RequestOptions = {}): Promise<T> {
    const { clock } = this.tools;
    const { body, files, urgent, signal, notAfter = clock.now() + USUAL_WAIT } = options;
    const route = parseRoute(method, path);
    const sdkRequest = { method, fullRoute: path, query: new URLSearchParams(options.query), body, files };
    const attempt = async (): Promise<unknown> => {
      this.requireGoodToken();
      await this.limits.takeTurn(route, { notAfter, urgent, signal });
      for (;;) {
        const call: Call = { route, notAfter, queuedAt: clock.now(), wasSent: false };
        try {
          const send = (): Promise<unknown> => this.queue(sdkRequest, call, signal);
          return await (urgent ? send() : this.oneAtATime(call, send));
        } catch (error) {
          if (!(error instanceof RateLimitError) || (call.wasSent && !options.repeats)) throw error;
          const waitMs = Math.max(error.retryAfter, call.wasSent ? 50 : 1);
          if (clock.now() + waitMs > notAfter) throw error;
          await pause(waitMs, signal ?? new AbortController().signal);
        }
      }
    };
    return (await this.afterFirstAnswer(route, notAfter, attempt)) as T;
  }

  /** Answers an interaction, whose token is in `path`. */
  async reply(method: RequestMethod, path: RouteLike, payload: Payload, signal: AbortSignal): Promise<void> {
    await withOwnAbort(signal, (own) =>
      this.replies.request({ method, fullRoute: path, ...payload, auth: false, signal: own.signal }),
    );
  }

  /** Requests still work afterwards. */
  stopTimers(): void {
    for (const rest of [this.rest, this.replies]) {
      rest.clearHandlerSweeper();
      rest.clearHashSweeper();
    }
  }

  /** A route's limit is known only from its first answer, so other requests wait until that has come. */
  private async afterFirstAnswer<T>(route: Route, notAfter: number, attempt: () => Promise<T>): Promise<T> {
    if (this.limits.hasAnswered(route)) return attempt();
    const { key } = route;
    const first = this.firstRequests.get(key);
    if (first) return within(this.timeUntil(notAfter), first).then(attempt);
    const answer = attempt();
    const forget = (): boolean => this.firstRequests.delete(key);
    this.firstRequests.set(key, answer.then(forget, forget));
    return answer;
  }

  /**
   * The SDK sends a bucket's requests in order, each after the last one's answer. A backlog waits
   * here instead, so that an urgent request finds at most one of them ahead of it.
   */
  private oneAtATime({ route: { key }, notAfter }: Call, send: () => Promise<unknown>): Promise<unknown> {
    const previous = this.lastInLine.get(key);
    const answer = previous ? within(this.timeUntil(notAfter), previous).then(send) : send();
    const done: Promise<void> = Promise.allSettled([previous, answer]).then(() => {
      if (this.lastInLine.get(key) === done) this.lastInLine.delete(key);
    });
    this.lastInLine.set(key, done);
    return answer;
  }

  /** Hands a request to the SDK, and takes it back if it is still unsent at its deadline. */
  private queue(sdkRequest: InternalRequest, call: Call, signal?: AbortSignal): Promise<unknown> {
    return withOwnAbort(signal, async (own) => {
      this.requireGoodToken();
      const id = String(++this.lastCall);
      this.calls.set(id, call);
      const deadline = setTimeout(() => call.wasSent || own.abort(), this.timeUntil(call.notAfter));
      try {
        // The SDK forgets the token after a 401, and would then blame a missing one.
        this.rest.setToken(this.settings.token);
        const headers = { [CALL_HEADER]: id };
        const answer = await this.rest.request({ ...sdkRequest, headers, signal: own.signal });
        this.badTokenAt = undefined;
        return answer;
      } catch (error) {
        if (!call.wasSent && own.signal.aborted) throw this.tooLate(call);
        throw this.explain(error, call.route);
      } finally {
        clearTimeout(deadline);
        this.calls.delete(id);
      }
    });
  }

  /** Asks the caller to retry after as long as it has already waited, which is about the length of the queue. */
  private tooLate({ queuedAt }: Call): Error {
    return rateLimited(Math.max(SECOND, this.tools.clock.now() - queuedAt));
  }

  private explain(error: unknown, route: Route): unknown {
    if (error instanceof DiscordAPIError && error.status === 401) {
      this.badTokenAt = this.tools.clock.now();
      return refusal(BAD_TOKEN);
    }
    if (!hasCode(error, Code.OpeningDirectMessagesTooFast)) return error;
    this.limits.holdBack(route, PAUSE_AFTER_OPENING_TOO_FAST);
    return rateLimited(PAUSE_AFTER_OPENING_TOO_FAST);
  }

  private requireGoodToken(): void {
    const since = this.tools.clock.now() - (this.badTokenAt ?? Number.NEGATIVE_INFINITY);
    if (Math.abs(since) < PAUSE_AFTER_BAD_TOKEN) throw refusal(BAD_TOKEN);
  }

  private timeUntil(time: number): number {
    return Math.min(Math.max(time - this.tools.clock.now(), 1), MINUTE);
  }

  /** The SDK's time-out ends when this returns, so the body is read here. */
  private async send(url: string, init: Parameters<RESTOptions["makeRequest"]>[1]): Promise<ResponseLike> {
    const { [CALL_HEADER]: id = "", ...headers } = init.headers as Record<string, string>;
    let body = init.body as string | Buffer | FormData | null | undefined;
    if (body instanceof FormData) {
      // The SDK builds Node's own FormData, which the undici package does not recognise.
      const encoded = new Response(body);
      headers["Content-Type"] = encoded.headers.get("Content-Type") ?? "";
      body = Buffer.from(await encoded.arrayBuffer());
    }
    const call = this.calls.get(id);
    if (call) {
      this.requireGoodToken();
      if (init.signal?.aborted || this.tools.clock.now() > call.notAfter) throw this.tooLate(call);
      call.wasSent = true;
    }
    const { dispatcher } = this;
    const answer = await request(url, {
      method: init.method,
      signal: init.signal,
      headers,
      body,
      dispatcher,
    });
    const [status, text] = [answer.statusCode, await answer.body.text()];
    const answerHeaders = new Headers(answer.headers as Record<string, string>);
    // The header is rounded up to whole seconds; the body has the exact wait.
    const exactWait = status === 429 ? /"retry_after":\s*([\d.]+)/.exec(text)?.[1] : undefined;
    if (exactWait) answerHeaders.set("Retry-After", exactWait);
    if (call) this.limits.readAnswer(call.route, status, answerHeaders);
    return {
      status,
      statusText: STATUS_CODES[status] ?? "",
      ok: status >= 200 && status < 300,
      headers: answerHeaders as ResponseLike["headers"],
      body: null,
      bodyUsed: true,
      text: async () => text,
      json: async () => (text === "" ? {} : JSON.parse(text)),
      arrayBuffer: async () => new ArrayBuffer(0),
    };
  }
}

/** The SDK never removes its listener from a signal, so it must not be given one that lives long. */
async function withOwnAbort<T>(
  signal: AbortSignal | undefined,
  work: (own: AbortController) => Promise<T>,
): Promise<T> {
  if (signal?.aborted) throw retry("The bot is stopping.");
  const own = new AbortController();
  const abort = (): void => own.abort();
  signal?.addEventListener("abort", abort);
  try {
    return await work(own);
  } finally {
    signal?.removeEventListener("abort", abort);
  }
}

import {
  type APIMessage,
  type APIThreadChannel,
  RESTJSONErrorCodes as Code,
  type RouteLike,
  Routes,
  SnowflakeUtil,
} from "discord.js";
import { SECOND } from "../../base/clock.js";
import type { FindResult, Target } from "../../domain/platform.js";
import { within } from "../waiting.js";
import { type Channel, neededToRead } from "./channel.js";
import type { Context } from "./context.js";
import { describeTarget, inTargetChannel, sentPost } from "./destination.js";
import { hasCode, refusal, retryOrRefusal } from "./errors.js";
import { hasMarker } from "./marker.js";
import { howToGrant, lacking } from "./permissions.js";

const TIME_LIMIT = 19.5 * SECOND;
const PAGE_LENGTH = 100;
/** Each forum post takes a request to read, so a forum's first page is this many of the bot's own. */
const FORUM_PAGE_LENGTH = 10;

interface Search {
  readonly context: Context;
  readonly channel: Channel;
  readonly since: number;
  readonly botId: string;
  isThePost(message: APIMessage): boolean;
  read<T>(route: RouteLike, query?: Record<string, string>): Promise<T>;
}

export async function findPost(
  context: Context,
  target: Target,
  marker: string,
  since: number,
): Promise<FindResult> {
  const ending = new AbortController();
  const limits = { notAfter: context.tools.clock.now() + TIME_LIMIT, signal: ending.signal };
  try {
    const searching = inTargetChannel(context, target, {}, (channel) =>
      search(context, channel, marker, since, limits),
    );
    return (
      (await within(TIME_LIMIT, searching)) ?? {
        kind: "retry",
        reason: "Discord's history took too long to read.",
      }
    );
  } catch (error) {
    return retryOrRefusal(error, describeTarget(target));
  } finally {
    ending.abort();
  }
}

async function search(
  context: Context,
  channel: Channel,
  marker: string,
  since: number,
  limits: { notAfter: number; signal: AbortSignal },
): Promise<FindResult> {
  const botId = await context.directory.botId();
  let reads = 0;
  const message = await (channel.kind === "forum" ? searchForum : searchMessages)({
    context,
    channel,
    since,
    botId,
    isThePost: (message) => message.author.id === botId && hasMarker(message, marker),
    read<T>(route: RouteLike, query?: Record<string, string>): Promise<T> {
      // After the first page it waits out a 429, or a long history would never be read to its end.
      return context.api.get<T>(route, { query, ...limits, repeats: reads++ > 0 });
    },
  });
  if (message) return { kind: "found", sent: sentPost(channel, message) };
  if (context.markers.survive) return { kind: "absent" };
  throw refusal(
    `Discord does not keep the marker on posts. Look for the post in channel ${channel.id} yourself.`,
  );
}

async function searchMessages(search: Search): Promise<APIMessage | undefined> {
  const query: Record<string, string> = { limit: String(PAGE_LENGTH) };
  for (;;) {
    const page = await search.read<APIMessage[]>(Routes.channelMessages(search.channel.id), query);
    const post = page.find(search.isThePost);
    if (post) return post;
    const oldest = page.at(-1);
    if (!oldest) await requireHistory(search);
    if (!oldest || page.length < PAGE_LENGTH || Date.parse(oldest.timestamp) < search.since) return undefined;
    query.before = oldest.id;
  }
}

/** Without the permission Discord answers with an empty list, which proves nothing. */
async function requireHistory({ context, channel }: Search): Promise<void> {
  if (!channel.guild) return;
  const granted = await context.directory.grantedNow(channel, channel.guild);
  const missing = lacking(granted, neededToRead(channel));
  if (missing.length > 0) throw refusal(howToGrant(missing, channel));
}

async function searchForum(search: Search): Promise<APIMessage | undefined> {
  await requireHistory(search);
  const ids = (await forumThreads(search))
    .filter((thread) => thread.parent_id === search.channel.id && thread.owner_id === search.botId)
    .map(({ id }) => id)
    .sort((a, b) => Number(BigInt(b) - BigInt(a)))
    .filter((id, index) => index < FORUM_PAGE_LENGTH || SnowflakeUtil.timestampFrom(id) >= search.since);
  for (const id of ids) {
    try {
      const first = await search.read<APIMessage>(Routes.channelMessage(id, id));
      if (search.isThePost(first)) return first;
    } catch (error) {
      if (!hasCode(error, Code.UnknownMessage, Code.UnknownChannel)) throw error;
    }
  }
  return undefined;
}

/** The server's active threads, then the forum's archived ones, so that one archived meanwhile is still seen. */
async function forumThreads({ channel, since, read }: Search): Promise<APIThreadChannel[]> {
  type Page = { threads: APIThreadChannel[]; has_more?: boolean };
  const { threads } = await read<Page>(Routes.guildActiveThreads(channel.guild ?? ""));
  const query: Record<string, string> = { limit: String(PAGE_LENGTH) };
  for (;;) {
    const page = await read<Page>(Routes.channelThreads(channel.id, "public"), query);
    threads.push(...page.threads);
    const oldest = page.threads.at(-1)?.thread_metadata?.archive_timestamp;
    if (!page.has_more || !oldest || Date.parse(oldest) < since) return threads;
    query.before = oldest;
  }
}

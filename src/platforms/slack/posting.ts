import { SECOND } from "../../base/clock.js";
import { clip, oneLine } from "../../base/text.js";
import {
  type ChangeResult,
  type FindResult,
  type FollowUpResult,
  type Post,
  type PostResult,
  REQUEST_TIMEOUT,
  type Retry,
  type SentPost,
  type Target,
} from "../../domain/platform.js";
import { directChannel } from "../tools.js";
import type { SlackServices } from "./api.js";
import { type Failed, type Outcome, rateLimited, repeatable, TIMED_OUT } from "./errors.js";
import { escaped } from "./escaping.js";
import { LITERAL, messageBody, STYLES } from "./render.js";
import { type SendingServices, type Sent, sendInBestStyle } from "./sending.js";

/** The type of the message metadata that holds a post's marker. */
const POST_EVENT = "tipster_post";
const PAGE_SIZE = 200;
const LONGEST_SEARCH = 20 * SECOND;
/** An edit waits for uploads and its turn no longer than this, so that it ends within its claim. */
const EDIT_WINDOW = 10 * SECOND;
/** What Slack says of a direct conversation whose person has left, or that was another app's. */
const CONVERSATION_LOST = /^(channel_not_found|not_in_channel|is_archived)$/;

const TOO_SLOW: Retry = { kind: "retry", reason: "Slack's history could not be read in time." };
const CUT_SHORT: Retry = { kind: "retry", reason: "Slack gave only a part of the history." };

/** A post, or a reply to a person, which has no marker. */
export interface Outgoing extends Omit<Post, "marker"> {
  readonly marker?: string;
  readonly thread?: string;
  readonly buttonValue?: string;
}

export async function sendPost(services: SendingServices, post: Outgoing): Promise<PostResult> {
  const { target, message, marker, mention, notAfter, thread, buttonValue } = post;
  const metadata = marker ? { event_type: POST_EVENT, event_payload: { marker } } : undefined;
  // A reply does not store the person's channel, since it may be the reply to `/tip forget`.
  const answer = await inChannel(services, target, { notAfter, remember: marker !== undefined }, (channel) =>
    sendInBestStyle(services, message, {
      styles: STYLES,
      options: { group: mention, buttonValue },
      canRetry: marker !== undefined,
      send(...drawn) {
        const { text, blocks = [], ...rest } = messageBody(...drawn);
        const content = blocks.length > 0 ? { text, blocks } : { text: text ?? "" };
        const args = { channel, metadata, thread_ts: thread, ...content, ...rest };
        return services.api.call("chat.postMessage", args, { notAfter });
      },
    }),
  );
  if (answer.ok) {
    const { ts, channel } = answer.value;
    if (!ts || !channel) return { kind: "unknown", reason: "Slack's answer named no message." };
    return {
      kind: "sent",
      sent: { channel, messageId: ts },
      ...(answer.warning && { warning: answer.warning }),
    };
  }
  // Slack archives a direct conversation when its person is deactivated.
  if (target.kind === "person" && answer.code === "is_archived")
    return { kind: "refused", reason: "The person has left the workspace (is_archived).", unreachable: true };
  return answer.failure;
}

/** Does `work` in the target's channel. A person's is opened only if none is remembered, or that one is lost. */
async function inChannel<T>(
  { api, clock, memory }: SlackServices,
  target: Target,
  { notAfter, remember }: { readonly notAfter: number; readonly remember: boolean },
  work: (channel: string) => Promise<Sent<T>>,
): Promise<Sent<T>> {
  if (target.kind === "channel") return work(target.id);
  const remembered = directChannel(memory, "slack", target.id);
  const known = await remembered.get();
  if (known) {
    const answer = await work(known);
    if (answer.ok || !CONVERSATION_LOST.test(answer.code ?? "")) return answer;
    await remembered.delete();
  }
  const opened = await api.call("conversations.open", { users: target.id }, { notAfter });
  if (!opened.ok) return { ...opened, failure: repeatable(opened) };
  const channel = opened.value.channel?.id;
  if (!channel)
    return { ok: false, failure: { kind: "retry", reason: "Slack opened no direct conversation." } };
  if (remember) await remembered.set(channel);
  // Waiting for a turn to open it may have used up the time, which is no failure.
  if (clock.now() > notAfter) return rateLimited(SECOND);
  return work(channel);
}

export async function findPost(
  services: SlackServices,
  target: Target,
  marker: string,
  since: number,
): Promise<FindResult> {
  const { api, clock } = services;
  const started = clock.now();
  const notAfter = started + LONGEST_SEARCH - REQUEST_TIMEOUT;
  const identity = await api.identity();
  if (!identity.ok) return repeatable(identity);
  const { botId } = identity.value;

  const answer = await inChannel<FindResult>(
    services,
    target,
    { notAfter, remember: true },
    async (channel) => {
      let cursor: string | undefined;
      // Measured both ways, in case the clock is set back.
      while (Math.abs(clock.now() - started) <= notAfter - started) {
        // Without `oldest`, since a wrong clock here could then hide the post.
        const query = { channel, cursor, limit: PAGE_SIZE, include_all_metadata: true };
        const page = await api.call("conversations.history", query, { notAfter });
        if (!page.ok) return page;
        const { messages, has_more, response_metadata } = page.value;
        if (!messages) return { ok: false, failure: CUT_SHORT };

        const ours = messages.find(
          ({ bot_id, metadata }) =>
            // A match counts unless it is certainly another app's, since wrongly finding nothing would double the
            // post.
            (!bot_id || !botId || bot_id === botId) &&
            metadata?.event_type === POST_EVENT &&
            (metadata.event_payload as { marker?: unknown } | undefined)?.marker === marker,
        );
        if (ours?.ts) return { ok: true, value: { kind: "found", sent: { channel, messageId: ours.ts } } };

        const reachedStart = Number(messages.at(-1)?.ts) * SECOND < since - Math.max(0, api.clockLead());
        cursor = response_metadata?.next_cursor;
        if (reachedStart || (!cursor && !has_more)) return { ok: true, value: { kind: "absent" } };
        if (!cursor) return { ok: false, failure: CUT_SHORT };
      }
      return { ok: false, failure: TOO_SLOW };
    },
  );
  return answer.ok ? answer.value : repeatable(answer);
}

/** Slack has no empty threads, so one is opened by a reply. */
export async function openThread(
  services: SlackServices,
  sent: SentPost,
  title: string,
): Promise<FollowUpResult> {
  const replied = await hasReplied(services, sent);
  if (!replied.ok) return repeatable(replied);
  if (replied.value) return { kind: "done" };

  const text = escaped(`Questions and comments on “${clip(oneLine(title), 100)}” go here.`);
  const reply = { channel: sent.channel, thread_ts: sent.messageId, text, ...LITERAL };
  const answer = await services.api.call("chat.postMessage", reply);
  if (answer.ok) return { kind: "done" };
  // A request that timed out may still land, and the next try must be able to see it.
  if (answer.code === TIMED_OUT)
    return { kind: "retry", reason: answer.failure.reason, afterMs: REQUEST_TIMEOUT };
  return repeatable(answer);
}

async function hasReplied(
  { api }: SlackServices,
  { channel, messageId }: SentPost,
): Promise<Outcome<boolean>> {
  const identity = await api.identity();
  if (!identity.ok) return identity;
  let cursor: string | undefined;
  for (;;) {
    const page = await api.call("conversations.replies", {
      channel,
      ts: messageId,
      cursor,
      limit: PAGE_SIZE,
    });
    if (!page.ok) return page;
    const { messages = [], has_more, response_metadata } = page.value;
    if (messages.some(({ ts, bot_id }) => ts !== messageId && bot_id === identity.value.botId))
      return { ok: true, value: true };
    cursor = response_metadata?.next_cursor;
    if (!cursor) return has_more ? { ok: false, failure: CUT_SHORT } : { ok: true, value: false };
  }
}

/** Slack notifies nobody of an edit, so the mention can stay in view. */
export async function editPost(
  services: SendingServices,
  { channel, messageId: ts }: SentPost,
  { message, marker, mention }: Pick<Post, "message" | "marker" | "mention">,
): Promise<ChangeResult> {
  const metadata = { event_type: POST_EVENT, event_payload: { marker } };
  const notAfter = services.clock.now() + EDIT_WINDOW;
  const answer = await sendInBestStyle(services, message, {
    styles: STYLES,
    options: { group: mention },
    canRetry: true,
    send(...drawn) {
      // Whatever is left out keeps its old value, and `parse` has another default than in a new message.
      const { text = "", blocks = [] } = messageBody(...drawn);
      return services.api.call(
        "chat.update",
        { channel, ts, metadata, text, blocks, parse: "none" },
        { notAfter },
      );
    },
  });
  return answer.ok ? { kind: "done" } : notChanged(answer);
}

export async function deletePost(
  { api }: SlackServices,
  { channel, messageId: ts }: SentPost,
): Promise<ChangeResult> {
  const answer = await api.call("chat.delete", { channel, ts });
  return answer.ok ? { kind: "done" } : notChanged(answer);
}

/** `channel_not_found` is not "gone": Slack also says it of a private channel that the bot was removed from. */
function notChanged(failed: Failed): ChangeResult {
  return failed.code === "message_not_found" ? { kind: "gone" } : repeatable(failed);
}

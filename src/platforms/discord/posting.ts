import { type APIMessage, RESTJSONErrorCodes as Code, type RawFile, RequestMethod, Routes } from "discord.js";
import type { ChangeResult, FollowUpResult, Post, PostResult, SentPost } from "../../domain/platform.js";
import { parseActionId } from "../../message/actions.js";
import type { Message } from "../../message/message.js";
import { PAST_DEADLINE } from "../pacing.js";
import { type Channel, neededToSend, takesThreads } from "./channel.js";
import type { Context } from "./context.js";
import { describeTarget, inTargetChannel, listedServer, requireId, sentPost } from "./destination.js";
import { describeFailure, hasCode, refusal, retryOrRefusal } from "./errors.js";
import { hasMarker, withMarker } from "./marker.js";
import { allows, howToGrant, lacking, PERMISSIONS, type Permission } from "./permissions.js";
import { type MessageBody, plainLabel, storedPictures } from "./render.js";

const THREAD_NAME_LENGTH = 100;
/** The share of a post's time that its look-ups may wait for, so that none is made too late to be of use. */
const TIME_FOR_LOOK_UPS = 0.8;

const NEEDED_TO_EDIT = [PERMISSIONS.view, PERMISSIONS.embed];

const DONE = { kind: "done" } as const;

export async function sendPost(context: Context, post: Post): Promise<PostResult> {
  const { target, notAfter } = post;
  const subject = describeTarget(target);
  const now = context.tools.clock.now();
  if (now > notAfter) return PAST_DEADLINE;
  const lookUp = { notAfter: now + (notAfter - now) * TIME_FOR_LOOK_UPS };
  try {
    if (target.kind === "person") {
      requireId(target.id);
      // Discord would still deliver to someone who has left, if they share another server with the bot, so this
      // checks that they are a member.
      await context.api.get(
        Routes.guildMember(listedServer(context, target.workspace, subject), target.id),
        lookUp,
      );
    }
    return await inTargetChannel(context, target, lookUp, async (channel) => {
      if (target.kind === "channel")
        await requirePermissions(context, channel, listedServer(context, channel.guild, subject));
      return createPost(context, channel, post);
    });
  } catch (error) {
    return retryOrRefusal(error, subject);
  }
}

/** It throws only if it is certain that no message was left. */
async function createPost(context: Context, channel: Channel, post: Post): Promise<PostResult> {
  const cannotAttach = await whyNoAttachments(context, channel, post.message);
  try {
    const { result: message, warning } = await context.pictures.send(post.message, {
      key: post.marker,
      cannotAttach,
      send: (body, files) => createMessage(context, channel, post, body, files),
    });
    if (typeof message.id !== "string")
      return { kind: "unknown", reason: "The answer was not a Discord message. Check discord.api_url." };
    const sent = sentPost(channel, message);
    if (message.embeds?.length === 0) await withdrawIfStripped(context, channel, sent);
    else if (message.embeds) checkMarker(context, message, post.marker);
    return { kind: "sent", sent, ...(warning && { warning }) };
  } catch (error) {
    const failure = describeFailure(error, describeTarget(post.target));
    if (failure.kind === "unknown") return failure;
    throw await namingPermission(context, channel, error);
  }
}

/** Partial, because a proxy can answer 200 with anything. */
type Created = Pick<APIMessage, "id"> & Partial<APIMessage>;

async function createMessage(
  { api }: Context,
  channel: Channel,
  post: Post,
  rendered: MessageBody,
  files: RawFile[],
): Promise<Created> {
  const { marker, mention, notAfter } = post;
  const message = {
    ...withMarker(withNoteForFollowers(rendered, channel), marker),
    ...(mention && { content: `<@&${mention}>`, allowed_mentions: { parse: [], roles: [mention] } }),
  };
  if (channel.kind !== "forum") {
    const body = { ...message, nonce: marker, enforce_nonce: true };
    return api.post(Routes.channelMessages(channel.id), { body, files, notAfter });
  }
  const body = {
    name: plainLabel(post.message.title ?? "Tip", THREAD_NAME_LENGTH),
    applied_tags: channel.tag && [channel.tag.id],
    message,
  };
  const thread = await api.post<{ id: string; message?: APIMessage }>(Routes.threads(channel.id), {
    body,
    files,
    notAfter,
  });
  return { ...thread.message, id: thread.id };
}

/** The servers that follow an announcement channel get its posts without their buttons, so without "Read more". */
export function withNoteForFollowers(body: MessageBody, { kind, guild, id }: Channel): MessageBody {
  const buttons = body.components.flatMap((row) => row.components);
  const continues = buttons.some(({ custom_id }) => (parseActionId(custom_id)?.page ?? 1) > 1);
  if (kind !== "announcement" || !continues) return body;
  const note = {
    name: "This tip continues",
    value: `If you see no button below, read the rest in [the original channel](https://discord.com/channels/${guild}/${id}).`,
  };
  return { ...body, embeds: body.embeds.with(-1, { ...body.embeds.at(-1), fields: [note] }) };
}

function checkMarker({ markers, tools }: Context, message: Created, marker: string): void {
  markers.survive = hasMarker(message, marker);
  if (!markers.survive)
    tools.logger.warn({}, "Discord changed a post's marker, so history cannot show that it arrived");
}

/** Without Embed Links, Discord may store a message without its embed instead of refusing it. */
function neededToPost(channel: Channel): Permission[] {
  return [...neededToSend(channel), PERMISSIONS.embed];
}

/** A failed look-up holds no post back: Discord then refuses it, or it is taken back if it arrives empty. */
async function requirePermissions(
  { directory }: Context,
  channel: Channel,
  guild: string,
  needed = neededToPost(channel),
): Promise<void> {
  const missing = await directory.missing(channel, guild, needed).catch(() => []);
  if (missing.length > 0) throw refusal(howToGrant(missing, channel));
}

async function whyNoAttachments(
  { directory }: Context,
  channel: Channel,
  { body }: Message,
): Promise<string | undefined> {
  if (!channel.guild || storedPictures(body).length === 0) return undefined;
  const missing = await directory.missing(channel, channel.guild, [PERMISSIONS.attach]).catch(() => []);
  return missing.length > 0 ? howToGrant(missing, channel) : undefined;
}

/** Discord does not say which permission is missing. */
async function namingPermission({ directory }: Context, channel: Channel, error: unknown): Promise<unknown> {
  if (!channel.guild || !hasCode(error, Code.MissingPermissions)) return error;
  const granted = await directory.grantedNow(channel, channel.guild).catch(() => undefined);
  const missing = granted === undefined ? [] : lacking(granted, neededToPost(channel));
  return missing.length > 0 ? refusal(howToGrant(missing, channel)) : error;
}

/** Deletes a post that arrived without its embed, as happens when Embed Links has only just been taken away. */
async function withdrawIfStripped(context: Context, channel: Channel, sent: SentPost): Promise<void> {
  if (!channel.guild) return;
  const granted = await context.directory.grantedNow(channel, channel.guild).catch(() => 0n);
  if (allows(granted, PERMISSIONS.embed)) return;
  const result = await deletePost(context, sent);
  if ("reason" in result)
    context.tools.logger.warn(
      { channel: sent.channel, reason: result.reason },
      "Could not delete a post that Discord had emptied",
    );
  throw refusal(howToGrant([PERMISSIONS.embed], channel));
}

/** Discord itself refuses a second thread or publication, which makes both safe to repeat. */
export async function followUp(
  { api, directory }: Context,
  { channel: id, messageId }: SentPost,
  threadTitle: string | undefined,
): Promise<FollowUpResult> {
  const subject = `channel ${id}`;
  const once = (request: Promise<unknown>, alreadyDone: number): Promise<FollowUpResult> =>
    request.then(
      () => DONE,
      (error) => (hasCode(error, alreadyDone) ? DONE : retryOrRefusal(error, subject)),
    );
  try {
    const channel = await directory.channel(id);
    const results: FollowUpResult[] = [];
    if (threadTitle !== undefined && takesThreads(channel)) {
      const name = plainLabel(threadTitle, THREAD_NAME_LENGTH);
      results.push(
        await once(
          api.post(Routes.threads(id, messageId), { body: { name } }),
          Code.ThreadAlreadyCreatedForMessage,
        ),
      );
    }
    if (channel.kind === "announcement") {
      const publishing = api.post(Routes.channelMessageCrosspost(id, messageId));
      results.push(await once(publishing, Code.ThisMessageWasAlreadyCrossposted));
    }
    // A retry comes before a refusal, so that a refused thread does not stop the tries to publish, nor the reverse.
    return (
      results.find(({ kind }) => kind === "retry") ?? results.find(({ kind }) => kind === "refused") ?? DONE
    );
  } catch (error) {
    return retryOrRefusal(error, subject);
  }
}

/** The post's mention is its `content`, which an edit leaves alone, so nobody is pinged. */
export function editPost(
  context: Context,
  sent: SentPost,
  edit: Pick<Post, "message" | "marker">,
): Promise<ChangeResult> {
  const { api, directory, pictures, tools } = context;
  return changePost(sent, async () => {
    const channel = await directory.channel(sent.channel);
    if (channel.guild) await requirePermissions(context, channel, channel.guild, NEEDED_TO_EDIT);
    const { warning } = await pictures.send(edit.message, {
      key: sent.messageId,
      cannotAttach: await whyNoAttachments(context, channel, edit.message),
      send(rendered, files) {
        const body = withMarker(withNoteForFollowers(rendered, channel), edit.marker);
        const route = Routes.channelMessage(sent.channel, sent.messageId);
        return reopeningThread(context, channel, () =>
          api.request(RequestMethod.Patch, route, { body, files }),
        );
      },
    });
    if (warning) tools.logger.warn({ channel: sent.channel, warning }, "Edited a post without its picture");
  });
}

/** Unlike a new message, an edit does not reopen an archived thread. */
async function reopeningThread(
  { api }: Context,
  channel: Channel,
  edit: () => Promise<unknown>,
): Promise<void> {
  try {
    await edit();
  } catch (error) {
    if (!hasCode(error, Code.InvalidActionOnArchivedThread) || channel.locked) throw error;
    await api
      .request(RequestMethod.Patch, Routes.channel(channel.id), { body: { archived: false } })
      .catch((refused) => Promise.reject(hasCode(refused, Code.MissingPermissions) ? error : refused));
    await edit();
  }
}

/** A forum post loses its first message and keeps its replies, which are other people's. */
export function deletePost({ api }: Context, sent: SentPost): Promise<ChangeResult> {
  return changePost(sent, () =>
    api.request(RequestMethod.Delete, Routes.channelMessage(sent.channel, sent.messageId)),
  );
}

async function changePost(sent: SentPost, change: () => Promise<unknown>): Promise<ChangeResult> {
  try {
    await change();
    return DONE;
  } catch (error) {
    const isGone = hasCode(error, Code.UnknownMessage, Code.UnknownChannel);
    return isGone ? { kind: "gone" } : retryOrRefusal(error, `channel ${sent.channel}`);
  }
}

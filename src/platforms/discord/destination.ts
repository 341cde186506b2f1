import { type APIChannel, type APIMessage, RESTJSONErrorCodes as Code, Routes } from "discord.js";
import type { SentPost, Target } from "../../domain/platform.js";
import { directChannel } from "../tools.js";
import type { RequestOptions } from "./api.js";
import type { Channel } from "./channel.js";
import type { Context } from "./context.js";
import { hasCode, refusal, retry } from "./errors.js";

export function describeTarget({ kind, id }: Target): string {
  return `${kind === "person" ? "user" : "channel"} ${id}`;
}

/** Refuses anything but an id, since it becomes part of a request's path. */
export function requireId(id: string): void {
  if (/^\d+$/.test(id)) return;
  throw refusal(`"${id}" is not a Discord id. Turn on Developer Mode, then right-click to copy the id.`);
}

/**
 * Calls `use` with the channel that a target's posts go to. A person's channel is opened once and remembered,
 * because Discord blocks bots that open many. If Discord no longer accepts it, `use` is called again with a new
 * one.
 */
export async function inTargetChannel<T>(
  { api, directory, tools }: Context,
  { kind, id }: Target,
  options: RequestOptions,
  use: (channel: Channel) => Promise<T>,
): Promise<T> {
  requireId(id);
  if (kind === "channel") return use(await directory.channel(id));
  const direct = (id: string): Channel => ({ id, name: id, kind: "direct", overwrites: [] });
  const memory = directChannel(tools.memory, "discord", id);
  const remembered = await memory.get();
  try {
    if (remembered) return await use(direct(remembered));
  } catch (error) {
    // After a move to another application, the old one's channels are out of reach.
    if (!hasCode(error, Code.UnknownChannel, Code.MissingAccess)) throw error;
    await memory.delete();
  }
  const opened = await api.post<Partial<APIChannel>>(Routes.userChannels(), {
    ...options,
    body: { recipient_id: id },
  });
  if (!opened.id) throw retry("The answer was not a Discord channel. Check discord.api_url.");
  await memory.set(opened.id);
  return use(direct(opened.id));
}

/** The server's id, if it is a configured one. */
export function listedServer({ settings }: Context, guild: string | undefined, subject: string): string {
  if (guild !== undefined && settings.guilds.includes(guild)) return guild;
  throw refusal(
    guild === undefined
      ? `Discord ${subject} is in no server. Choose a channel of a server in discord.guilds.`
      : `Discord ${subject} is in server ${guild}, which is not in discord.guilds. Add the server there to post in it.`,
  );
}

export function sentPost(channel: Channel, message: Pick<APIMessage, "id">): SentPost {
  // A forum post is a thread of its own, with the id of its first message.
  const sent = { channel: channel.kind === "forum" ? message.id : channel.id, messageId: message.id };
  return channel.kind === "announcement" ? { ...sent, needsFollowUp: true } : sent;
}

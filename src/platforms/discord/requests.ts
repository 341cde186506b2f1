import {
  type APIApplicationCommandAutocompleteInteraction,
  type APIApplicationCommandInteractionDataOption,
  type APIChannel,
  type APIGuildMember,
  type APIInteraction,
  type APIMessage,
  ApplicationCommandOptionType,
  ApplicationCommandType,
  RESTJSONErrorCodes as Code,
  InteractionType,
  Routes,
} from "discord.js";
import { MINUTE, SECOND } from "../../base/clock.js";
import { UserError } from "../../base/errors.js";
import {
  type Caller,
  COMMAND_GROUPS,
  type CommandGroup,
  type Request,
  type Typing,
} from "../../domain/bot.js";
import { within } from "../waiting.js";
import { type Channel, maySend, readChannel } from "./channel.js";
import { toCommonMark } from "./commonmark.js";
import type { Context } from "./context.js";
import { hasCode } from "./errors.js";
import { submittedValues } from "./forms.js";
import { withoutMarker } from "./marker.js";
import { isAdministrator } from "./permissions.js";
import { SAVE_COMMAND, TYPED_SUFFIX } from "./registration.js";

/** A deferred answer can still be given after this long. */
const LONGEST_WAIT = MINUTE;
const REMEMBERED_MEMBERS = 1000;
const MEMBER_TRUSTED_FOR = MINUTE;
/** "Save as tip" is answered with a form, which cannot be deferred. */
const TIME_FOR_NAMES = SECOND / 2;
const MOST_NAMED_CHANNELS = 10;

interface Membership {
  readonly guild: string;
  readonly member: APIGuildMember;
}

/** Finds out who is behind an interaction. */
export class Callers {
  private readonly recent = new Map<string, { at: number; membership: Promise<Membership | undefined> }>();

  constructor(
    private readonly context: Context,
    private readonly signal: AbortSignal,
  ) {}

  /** `undefined` for someone outside the configured servers. */
  async identify(interaction: APIInteraction): Promise<Caller | undefined> {
    const membership = await this.membership(interaction);
    if (!membership) return undefined;
    const { user, nick, roles } = membership.member;
    return {
      platform: "discord",
      workspace: membership.guild,
      channel: interaction.channel?.id ?? interaction.channel_id ?? "",
      userId: user.id,
      userName: nick ?? user.global_name ?? user.username,
      roleIds: roles,
      mayPost: mayPost(interaction, this.context.tools.clock.now()),
    };
  }

  private async membership({
    type,
    guild_id: guild,
    member,
    user,
  }: APIInteraction): Promise<Membership | undefined> {
    const { settings, tools } = this.context;
    if (guild !== undefined || !user)
      return guild && member && settings.guilds.includes(guild) ? { guild, member } : undefined;
    // Someone who has left the server can still send direct messages, so each request checks that they are a member.
    // Autocomplete reuses the last answer.
    const now = tools.clock.now();
    const known = this.recent.get(user.id);
    const isTyping = type === InteractionType.ApplicationCommandAutocomplete;
    if (isTyping && known && Math.abs(now - known.at) < MEMBER_TRUSTED_FOR) return known.membership;
    if (this.recent.size >= REMEMBERED_MEMBERS) this.recent.clear();
    const membership = this.lookUp(user.id, now + LONGEST_WAIT);
    this.recent.set(user.id, { at: now, membership });
    membership.catch(() => this.recent.delete(user.id));
    return membership;
  }

  private async lookUp(userId: string, notAfter: number): Promise<Membership | undefined> {
    const { api, settings } = this.context;
    const options = { urgent: true, repeats: true, notAfter, signal: this.signal };
    for (const guild of settings.guilds) {
      try {
        return { guild, member: await api.get<APIGuildMember>(Routes.guildMember(guild, userId), options) };
      } catch (error) {
        if (!hasCode(error, Code.UnknownMember, Code.UnknownUser, Code.UnknownGuild, Code.MissingAccess))
          throw error;
      }
    }
    return undefined;
  }
}

/** Discord shows the bot's answer to a button even where the member who pressed it could not write. */
function mayPost(interaction: APIInteraction, now: number): boolean {
  const { member } = interaction;
  if (!member) return true;
  const granted = BigInt(member.permissions ?? 0);
  if (isAdministrator(granted)) return true;
  const channel = interactionChannel(interaction);
  const isTimedOut = Date.parse(member.communication_disabled_until ?? "") > now;
  return channel !== undefined && !isTimedOut && maySend(channel, granted);
}

export function interactionChannel({ channel, guild_id: guild }: APIInteraction): Channel | undefined {
  return channel && readChannel(channel as APIChannel, guild);
}

/** What is asked, or `undefined` for a command that this bot never registered. Throws a UserError for one that contradicts itself. */
export async function readRequest(
  context: Context,
  interaction: APIInteraction,
): Promise<Request | undefined> {
  const { type, data, message: pressed } = interaction;
  if (type === InteractionType.MessageComponent) {
    const on = pressed && { channel: pressed.channel_id, messageId: pressed.id };
    return { kind: "button", id: withoutMarker(data.custom_id), on };
  }
  if (type === InteractionType.ModalSubmit)
    return { kind: "form", id: data.custom_id, values: submittedValues(data) };
  if (type !== InteractionType.ApplicationCommand) return undefined;
  if (data.type === ApplicationCommandType.Message && data.name === SAVE_COMMAND) {
    const message = data.resolved.messages[data.target_id];
    const names = message && (await mentionedNames(context, interaction.guild_id ?? "", message));
    return message && { kind: "save", markdown: toCommonMark(message, names) };
  }
  const command = data.type === ApplicationCommandType.ChatInput ? readSubcommand(data) : undefined;
  if (!command) return undefined;
  const options: Record<string, string> = {};
  for (const { name, value } of command.given) {
    const key = name.endsWith(TYPED_SUFFIX) ? name.slice(0, -TYPED_SUFFIX.length) : name;
    if (Object.hasOwn(options, key))
      throw new UserError(`Give either ${key} or ${key}${TYPED_SUFFIX}, not both.`);
    options[key] = String(value);
  }
  return { kind: "command", group: command.group, name: command.name, options };
}

/** The names of this server's roles, and of its channels that the message mentions, as far as they are found in time. */
async function mentionedNames(
  { directory }: Context,
  guild: string,
  message: APIMessage,
): Promise<Map<string, string>> {
  const text = JSON.stringify(message);
  const names = new Map<string, string>();
  const channels = [...new Set(text.match(/(?<=<#)\d+(?=>)/g))].slice(0, MOST_NAMED_CHANNELS);
  const lookUps = channels.map(async (id) => {
    const channel = await directory.channel(id);
    if (channel.guild === guild) names.set(id, channel.name);
  });
  const addRoles = async (): Promise<void> => {
    for (const { id, name } of (await directory.roles(guild)).roles) names.set(id, name);
  };
  await within(TIME_FOR_NAMES, Promise.allSettled(text.includes("<@&") ? [...lookUps, addRoles()] : lookUps));
  return names;
}

export function readTyping({ data }: APIApplicationCommandAutocompleteInteraction): Typing | undefined {
  const command = readSubcommand(data);
  const option = command?.given.find(({ focused }) => focused);
  return (
    command &&
    option && { group: command.group, name: command.name, option: option.name, text: String(option.value) }
  );
}

interface Subcommand {
  readonly group: CommandGroup;
  readonly name: string;
  readonly given: readonly { name: string; value: unknown; focused?: boolean }[];
}

function readSubcommand(data: {
  name: string;
  options?: APIApplicationCommandInteractionDataOption[];
}): Subcommand | undefined {
  const group = COMMAND_GROUPS.find((name) => name === data.name);
  const first = data.options?.[0];
  return group && first?.type === ApplicationCommandOptionType.Subcommand
    ? { group, name: first.name, given: first.options ?? [] }
    : undefined;
}

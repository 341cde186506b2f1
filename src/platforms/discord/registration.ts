import {
  type APIApplicationCommandBasicOption,
  ApplicationCommandOptionType,
  ApplicationCommandType,
  ApplicationIntegrationType,
  type ApplicationCommandOptionAllowedChannelTypes as ChannelTypes,
  RESTJSONErrorCodes as Code,
  GatewayDispatchEvents,
  type GatewayDispatchPayload,
  InteractionContextType,
  type RESTPostAPIChatInputApplicationCommandsJSONBody,
  RequestMethod,
  Routes,
} from "discord.js";
import { backoff, MINUTE, SECOND } from "../../base/clock.js";
import { COMMAND_GROUPS, type CommandGroup, type CommandSpec, type OptionSpec } from "../../domain/bot.js";
import { pause } from "../waiting.js";
import { PICKED_CHANNEL_TYPES } from "./channel.js";
import type { Context } from "./context.js";
import { hasCode, retryOrRefusal } from "./errors.js";
import { cannotUseServer } from "./permissions.js";
import { plainLabel } from "./render.js";

export const SAVE_COMMAND = "Save as tip";
/** Ends the name of the option in which a picker's value can be typed. */
export const TYPED_SUFFIX = "_typed";

const DESCRIPTION_LENGTH = 100;
const GROUP_DESCRIPTIONS: Record<CommandGroup, string> = {
  tip: "Read, search and share programming tips",
  "tip-admin": "Manage feeds and tips (for the bot's admins)",
};

/** No command has default_member_permissions: the config's admins need have no Discord permission. */
function serverCommands(specs: readonly CommandSpec[]): object[] {
  const groups = COMMAND_GROUPS.filter((group) => specs.some((spec) => spec.group === group));
  return [
    ...groups.map((group) => slashCommand(group, specs)),
    { type: ApplicationCommandType.Message, name: SAVE_COMMAND },
  ];
}

/** Only a global command shows in direct messages. Limited to those, it does not show beside a server's own. */
function directMessageCommands(specs: readonly CommandSpec[]): object[] {
  const contexts = [InteractionContextType.BotDM];
  return [
    { ...slashCommand("tip", specs), contexts, integration_types: [ApplicationIntegrationType.GuildInstall] },
  ];
}

function slashCommand(
  group: CommandGroup,
  specs: readonly CommandSpec[],
): RESTPostAPIChatInputApplicationCommandsJSONBody {
  return {
    type: ApplicationCommandType.ChatInput,
    name: group,
    description: GROUP_DESCRIPTIONS[group],
    options: specs
      .filter((spec) => spec.group === group)
      .map((spec) => ({
        type: ApplicationCommandOptionType.Subcommand,
        name: spec.name,
        description: plainLabel(spec.summary, DESCRIPTION_LENGTH),
        options: [...spec.options, ...spec.options.flatMap(typedAlternative)].map(commandOption),
      })),
  };
}

/** A picker offers only this server's channels or roles, so anything else is typed into a second option. */
function typedAlternative({ name, picks, required }: OptionSpec): OptionSpec[] {
  if (!picks || required) return [];
  const what =
    picks === "channel" ? "an id or link from another server or platform" : 'an id from elsewhere, or "none"';
  return [{ name: name + TYPED_SUFFIX, description: `Instead of ${name}: ${what}` }];
}

function commandOption({
  name,
  description,
  required = false,
  suggests,
  picks,
}: OptionSpec): APIApplicationCommandBasicOption {
  const option = { name, description: plainLabel(description, DESCRIPTION_LENGTH), required };
  if (picks === "group") return { ...option, type: ApplicationCommandOptionType.Role };
  if (picks === "channel")
    return {
      ...option,
      type: ApplicationCommandOptionType.Channel,
      channel_types: PICKED_CHANNEL_TYPES as ChannelTypes[],
    };
  return {
    ...option,
    type: ApplicationCommandOptionType.String,
    ...(suggests && { autocomplete: true as const }),
  };
}

/** Registers the commands once in direct messages and each configured server, and again when the bot is invited back. */
export class Registration {
  /** Where registration has begun: server ids, and `undefined` for direct messages. */
  private readonly begun = new Set<string | undefined>();
  private applicationId = "";

  constructor(
    private readonly context: Context,
    private readonly specs: readonly CommandSpec[],
    private readonly signal: AbortSignal,
  ) {}

  handleEvent({ t: event, d: data }: GatewayDispatchPayload): void {
    const { guilds } = this.context.settings;
    if (event === GatewayDispatchEvents.Ready) {
      this.applicationId = data.application.id;
      const [shard, count] = data.shard ?? [0, 1];
      // Discord sends direct messages to shard 0.
      if (shard === 0) void this.register(undefined);
      const own = guilds.filter((guild) => (BigInt(guild) >> 22n) % BigInt(count) === BigInt(shard));
      for (const guild of own) void this.register(guild);
    } else if (event === GatewayDispatchEvents.GuildCreate && guilds.includes(data.id)) {
      void this.register(data.id);
    } else if (event === GatewayDispatchEvents.GuildDelete && !data.unavailable) this.begun.delete(data.id);
  }

  private async register(guild: string | undefined): Promise<void> {
    if (this.begun.has(guild)) return;
    this.begun.add(guild);
    const { applicationId, signal } = this;
    const { api, tools } = this.context;
    const [route, body] = guild
      ? [Routes.applicationGuildCommands(applicationId, guild), serverCommands(this.specs)]
      : [Routes.applicationCommands(applicationId), directMessageCommands(this.specs)];
    for (let failures = 1; !signal.aborted; failures++) {
      try {
        await api.request(RequestMethod.Put, route, { body, urgent: true, signal });
        return tools.logger.debug({ guild }, "Registered the commands on Discord");
      } catch (error) {
        if (signal.aborted) return;
        const failure = retryOrRefusal(error, guild ? `server ${guild}` : "the commands in direct messages");
        if (failure.kind === "refused") {
          this.begun.delete(guild);
          const isOutside = guild && hasCode(error, Code.MissingAccess, Code.UnknownGuild);
          const reason = isOutside ? cannotUseServer(guild, applicationId) : failure.reason;
          return tools.logger.error({ guild, reason }, "Cannot register the commands on Discord");
        }
        const level = failure.rateLimited ? "debug" : "warn";
        tools.logger[level](
          { guild, reason: failure.reason },
          "Could not register the commands on Discord; will try again",
        );
        await pause(Math.max(failure.afterMs ?? 0, backoff(failures, SECOND / 2, MINUTE)), signal);
      }
    }
  }
}

import {
  type APIApplication,
  type APIApplicationCommand,
  type APIGuildMember,
  type APIUser,
  RESTJSONErrorCodes as Code,
  Routes,
} from "discord.js";
import { COMMAND_GROUPS } from "../../domain/bot.js";
import { type ChannelUse, type Finding, REQUEST_TIMEOUT } from "../../domain/platform.js";
import { type Channel, neededToRead, neededToSend, takesThreads } from "./channel.js";
import type { Context } from "./context.js";
import { listedServer, requireId } from "./destination.js";
import { Directory } from "./directory.js";
import { hasCode, retryOrRefusal } from "./errors.js";
import { connectOnce, fetchGatewayInfo } from "./gateway-socket.js";
import {
  allows,
  type BotRoles,
  cannotUseServer,
  howToGrant,
  lacking,
  MANAGE_THREADS,
  MENTION_ANY_ROLE,
  PERMISSIONS,
  type Permission,
} from "./permissions.js";

/** An admin is waiting for these reads. */
const READ = { urgent: true, repeats: true };

const ok = (text: string): Finding => ({ level: "ok", text });
const warning = (text: string): Finding => ({ level: "warning", text });
const problem = (text: string): Finding => ({ level: "error", text });

/** Checks the set-up, and changes nothing at Discord. */
export async function diagnose(
  given: Context,
  uses: readonly ChannelUse[],
  whole?: { readonly admins: readonly string[] },
): Promise<Finding[]> {
  const { api, settings, tools } = given;
  // With a directory of its own, so that it reports how things are now.
  const context = { ...given, directory: new Directory(api, tools.clock, () => false, READ) };
  let application: APIApplication;
  const findings: Finding[] = [];
  try {
    const bot = await api.get<APIUser>(Routes.user(), READ);
    application = await api.get<APIApplication>(Routes.currentApplication(), READ);
    findings.push(ok(`The token belongs to the bot ${bot.username}.`));
  } catch (error) {
    return [problem(retryOrRefusal(error, "the bot's account").reason)];
  }
  if (application.interactions_endpoint_url) {
    findings.push(
      problem(
        "Discord sends commands to a web address, not to this bot. Clear Interactions Endpoint URL on the application's General Information page.",
      ),
    );
  }
  for (const guild of settings.guilds) findings.push(await serverFinding(context, application.id, guild));
  if (settings.guilds.length > 1) {
    findings.push(
      ok(
        `These ${settings.guilds.length} servers are one team: they share tips, feeds and admins. Give a separate team an installation of its own.`,
      ),
    );
  }
  if (whole) {
    findings.push(await gatewayFinding(context).catch(failed("the gateway")));
    for (const id of whole.admins)
      findings.push(await adminFinding(context, id).catch(failed(`admin ${id}`)));
  }
  for (const use of uses) {
    const found = [await channelFindings(context, use).catch(failed(`channel ${use.id}`))].flat();
    findings.push(...found.map(({ level, text }) => ({ level, text: `${use.usedBy}: ${text}` })));
  }
  return findings;
}

function failed(subject: string): (error: unknown) => Finding {
  return (error) => problem(retryOrRefusal(error, subject).reason);
}

/** It starts no session, which would use up one of the day's and be sent the running bot's commands. */
async function gatewayFinding(context: Context): Promise<Finding> {
  const info = await fetchGatewayInfo(context.api, READ);
  const signal = AbortSignal.timeout(REQUEST_TIMEOUT);
  const shard = { id: 0, count: 1 };
  const { gotHello, reason } = await connectOnce(context, {
    info,
    shard,
    session: null,
    signal,
    onlyHello: true,
  });
  if (!gotHello) return problem(reason);
  const proxy = context.network.proxyFor(info.url);
  return ok(`The gateway, which brings commands, can be reached${proxy ? ` through ${proxy}` : ""}.`);
}

async function adminFinding({ api, directory, settings }: Context, id: string): Promise<Finding> {
  const advice = "Right-click a person or role, copy its id and put that in discord.admins.";
  if (settings.guilds.includes(id)) return problem(`The admin ${id} is a server's id. ${advice}`);
  for (const guild of settings.guilds) {
    try {
      const role = (await directory.roles(guild)).roles.find((candidate) => candidate.id === id);
      if (role) return ok(`Everyone with the role ${role.name} (${id}) is an admin.`);
      const { user } = await api.get<APIGuildMember>(Routes.guildMember(guild, id), READ);
      return user.bot
        ? problem(`The admin ${id} is the bot ${user.username}. ${advice}`)
        : ok(`${user.username} (${id}) is an admin.`);
    } catch (error) {
      if (!hasCode(error, Code.UnknownMember, Code.UnknownUser, Code.UnknownGuild, Code.MissingAccess))
        throw error;
    }
  }
  return problem(`The admin ${id} is no member or role of a server in discord.guilds. ${advice}`);
}

async function serverFinding({ api }: Context, applicationId: string, guild: string): Promise<Finding> {
  try {
    const route = Routes.applicationGuildCommands(applicationId, guild);
    const commands = await api.get<APIApplicationCommand[]>(route, READ);
    return commands.some(({ name }) => name === COMMAND_GROUPS[0])
      ? ok(`The bot is in server ${guild}, and its commands are registered.`)
      : ok(`The bot is in server ${guild}. \`tipster run\` will register its commands.`);
  } catch (error) {
    const { kind, reason } = retryOrRefusal(error, `server ${guild}`);
    return problem(kind === "retry" ? reason : cannotUseServer(guild, applicationId));
  }
}

async function channelFindings(context: Context, use: ChannelUse): Promise<Finding[]> {
  requireId(use.id);
  const channel = await context.directory.channel(use.id);
  const guild = listedServer(context, channel.guild, `channel ${use.id}`);
  if (channel.kind === "other") {
    return [
      problem(
        `Channel ${use.id} takes no messages. Choose a text, announcement or forum channel, or a thread.`,
      ),
    ];
  }
  const granted = await context.directory.granted(channel, guild);
  const needed = new Set<Permission>([...neededToSend(channel), PERMISSIONS.embed, ...neededToRead(channel)]);
  if (use.thread && takesThreads(channel)) needed.add(PERMISSIONS.openThreads);
  const missing = lacking(granted, needed);
  const findings = [
    ...(missing.length > 0 ? [problem(howToGrant(missing, channel))] : []),
    ...(missing.length === 0 && !allows(granted, PERMISSIONS.attach)
      ? [warning(howToGrant([PERMISSIONS.attach], channel))]
      : []),
    ...kindFindings(channel, use, granted),
    ...(use.mention ? mentionFindings(use.mention, await context.directory.roles(guild), granted) : []),
  ];
  if (findings.some(({ level }) => level === "error")) return findings;
  const tagged = channel.tag ? `, with the tag "${channel.tag.name}"` : "";
  return [ok(`The bot can post in #${channel.name} (${channel.id})${tagged}.`), ...findings];
}

function kindFindings(channel: Channel, use: ChannelUse, granted: bigint): Finding[] {
  if (channel.locked && !allows(granted, MANAGE_THREADS)) {
    return [problem(`Thread ${channel.id} is archived or locked. Unlock it, or choose another channel.`)];
  }
  if (channel.requiresTag && !channel.tag) {
    return [
      problem(`Forum ${channel.id} requires a tag, and has none that the bot may use. Add one named "Tips".`),
    ];
  }
  return use.thread && !takesThreads(channel) && channel.kind !== "forum"
    ? [
        warning(
          `No thread can be opened in channel ${channel.id}. Remove thread: true, or choose a text channel.`,
        ),
      ]
    : [];
}

function mentionFindings(id: string, { guild, roles }: BotRoles, granted: bigint): Finding[] {
  const role = roles.find((candidate) => candidate.id === id);
  if (!role || id === guild) {
    return [
      problem(
        `The mention ${id} is not a role that can be pinged in server ${guild}. Copy a role's id from Server Settings > Roles.`,
      ),
    ];
  }
  return role.mentionable || allows(granted, MENTION_ANY_ROLE)
    ? []
    : [
        warning(
          `The role ${role.name} will be shown but not pinged. In its settings, turn on "Allow anyone to @mention this role".`,
        ),
      ];
}

import {
  type APIChannel,
  type APIGuildMember,
  type APIRole,
  type APIUser,
  GatewayDispatchEvents as Event,
  type GatewayDispatchPayload,
  Routes,
} from "discord.js";
import { type Clock, MINUTE } from "../../base/clock.js";
import type { Api, RequestOptions } from "./api.js";
import { type Channel, readChannel } from "./channel.js";
import { type BotRoles, grantedBy, lacking, type Permission } from "./permissions.js";

/** How long an answer is trusted where no gateway event would report a change. */
const TRUSTED_FOR = MINUTE;

/**
 * What the bot knows of channels and of its permissions, so that a post costs one request.
 * The gateway keeps it current; without the gateway it asks, a whole server at a time.
 */
export class Directory {
  private readonly channels: Cache<Channel>;
  private readonly roleLists: Cache<BotRoles>;
  private readonly listings: Cache<void>;
  private readonly identity: Cache<string>;
  /** The servers whose events this process gets. */
  private readonly watched = new Set<string>();
  private readonly lastMissIn = new Map<string, string>();
  private readyId = "";

  constructor(
    private readonly api: Api,
    clock: Clock,
    private readonly isConnected: () => boolean = () => false,
    private readonly options: RequestOptions = {},
  ) {
    this.channels = new Cache(
      clock,
      TRUSTED_FOR,
      ({ guild, kind }) => kind !== "thread" && this.isLive(guild),
    );
    this.roleLists = new Cache(clock, TRUSTED_FOR, ({ guild }) => this.isLive(guild));
    this.listings = new Cache(clock, TRUSTED_FOR, () => false);
    this.identity = new Cache(clock, TRUSTED_FOR, () => true);
  }

  async botId(): Promise<string> {
    return (
      this.readyId ||
      this.identity.get("", async () => (await this.api.get<APIUser>(Routes.user(), this.forMany())).id)
    );
  }

  channel(id: string): Promise<Channel> {
    return this.channels.get(id, async () => {
      const channel = await this.fetchChannel(id);
      if (channel.guild && channel.kind !== "thread") await this.listAfterSecondMiss(channel.guild, id);
      return channel;
    });
  }

  roles(guild: string): Promise<BotRoles> {
    return this.roleLists.get(guild, () => this.fetchRoles(guild));
  }

  /** The bot's permissions in a server's channel, as last heard. */
  async granted(channel: Channel, guild: string): Promise<bigint> {
    const { overwrites } = channel.parent ? await this.channel(channel.parent) : channel;
    return grantedBy(await this.roles(guild), overwrites);
  }

  /** The same, but asked of Discord now. */
  async grantedNow(channel: Channel, guild: string): Promise<bigint> {
    const [source, roles] = await Promise.all([
      this.fetchChannel(channel.parent ?? channel.id),
      // While the gateway reports every change, what it last said is as good as an answer.
      this.fetchRoles(guild).catch((error) =>
        this.isLive(guild) ? this.roles(guild) : Promise.reject(error),
      ),
    ]);
    this.channels.set(source.id, source);
    this.roleLists.set(guild, roles);
    return grantedBy(roles, source.overwrites);
  }

  /** Which of these the bot certainly lacks. Discord counts each request that it has to refuse towards a ban. */
  async missing(channel: Channel, guild: string, needed: readonly Permission[]): Promise<Permission[]> {
    const missing = lacking(await this.granted(channel, guild), needed);
    if (missing.length === 0 || this.isLive(guild)) return missing;
    return lacking(await this.grantedNow(channel, guild), needed);
  }

  handleEvent({ t: event, d: data }: GatewayDispatchPayload): void {
    if (event === Event.Ready) {
      this.readyId = data.user.id;
      // A new session has missed events, until each server is sent again.
      for (const { id } of data.guilds) this.watched.delete(id);
    } else if (event === Event.ChannelCreate || event === Event.ChannelUpdate) this.remember(data);
    else if (event === Event.ChannelDelete) this.channels.delete(data.id);
    else if (event === Event.GuildDelete) this.watched.delete(data.id);
    else if (event === Event.GuildCreate && !data.unavailable) {
      this.watched.add(data.id);
      for (const channel of data.channels) this.remember(channel, data.id);
      const bot = data.members.find(({ user }) => user.id === this.readyId);
      if (!bot) this.roleLists.delete(data.id);
      else
        this.roleLists.set(data.id, {
          guild: data.id,
          botId: this.readyId,
          botRoles: bot.roles,
          roles: data.roles,
        });
    } else if (
      event === Event.GuildRoleCreate ||
      event === Event.GuildRoleUpdate ||
      event === Event.GuildRoleDelete ||
      event === Event.GuildMemberUpdate
    ) {
      this.roleLists.delete(data.guild_id);
    }
  }

  /** For a request that every post to a server waits for, so it must not queue behind them. */
  private forMany(): RequestOptions {
    return { ...this.options, urgent: true };
  }

  private isLive(guild = ""): boolean {
    return this.watched.has(guild) && this.isConnected();
  }

  private remember(data: APIChannel, guild?: string): void {
    this.channels.set(data.id, readChannel(data, guild));
  }

  private async fetchChannel(id: string): Promise<Channel> {
    return readChannel(await this.api.get<APIChannel>(Routes.channel(id), this.options));
  }

  private async fetchRoles(guild: string): Promise<BotRoles> {
    const botId = await this.botId();
    const [roles, member] = await Promise.all([
      this.api.get<APIRole[]>(Routes.guildRoles(guild), this.forMany()),
      this.api.get<APIGuildMember>(Routes.guildMember(guild, botId), this.forMany()),
    ]);
    return { guild, botId, botRoles: member.roles, roles };
  }

  /** Once a second channel of a server is asked for, more are likely to follow, so one request lists them all. */
  private async listAfterSecondMiss(guild: string, channel: string): Promise<void> {
    const previous = this.lastMissIn.get(guild) ?? channel;
    this.lastMissIn.set(guild, channel);
    if (previous === channel) return;
    const list = async (): Promise<void> => {
      for (const data of await this.api.get<APIChannel[]>(Routes.guildChannels(guild), this.forMany()))
        this.remember(data, guild);
    };
    // The list only saves requests, so a post goes ahead even if it cannot be fetched.
    await this.listings.get(guild, list).catch(() => undefined);
  }
}

/** Answers kept for a while, or for as long as `isCurrent` is true. Callers who miss together share one request. */
class Cache<T> {
  private readonly known = new Map<string, { value: T; at: number }>();
  private readonly underWay = new Map<string, Promise<T>>();

  constructor(
    private readonly clock: Clock,
    private readonly lifetime: number,
    private readonly isCurrent: (value: T) => boolean,
  ) {}

  async get(key: string, fetch: () => Promise<T>): Promise<T> {
    const entry = this.known.get(key);
    // The age is taken without its sign, because the clock can be set back.
    if (entry && (this.isCurrent(entry.value) || Math.abs(this.clock.now() - entry.at) < this.lifetime)) {
      return entry.value;
    }
    const shared = this.underWay.get(key);
    if (shared) return shared;
    const fetching = fetch();
    this.underWay.set(key, fetching);
    try {
      const value = await fetching;
      this.set(key, value);
      return value;
    } finally {
      this.underWay.delete(key);
    }
  }

  set(key: string, value: T): void {
    this.known.set(key, { value, at: this.clock.now() });
  }

  delete(key: string): void {
    this.known.delete(key);
  }
}

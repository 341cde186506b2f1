import { join } from "node:path";
import { sql } from "kysely";
import { expect, onTestFinished } from "vitest";
import { COMMANDS } from "../../src/app/commands.js";
import { PLATFORMS } from "../../src/app/platforms.js";
import { systemClock } from "../../src/base/clock.js";
import { createBot } from "../../src/commands/bot.js";
import type { ReloadableServices } from "../../src/commands/command.js";
import { loadSettings } from "../../src/config/load.js";
import type { DatabaseSettings } from "../../src/config/settings.js";
import type { Bot, Caller, CommandGroup, Reply, Request } from "../../src/domain/bot.js";
import type { CommandSyntax, Finding, Platform } from "../../src/domain/platform.js";
import { syncConfigFeeds } from "../../src/feeds/editing.js";
import { Library } from "../../src/library/library.js";
import { listTips } from "../../src/library/listing.js";
import { syncTips } from "../../src/library/sync.js";
import type { View } from "../../src/message/view.js";
import { openSearchIndex } from "../../src/search/index.js";
import { openStore } from "../../src/store/open.js";
import { databaseConfig, emptyDatabase } from "../support/database.js";
import { scratchFolder, writeFiles } from "../support/scratch.js";
import { type ChatName, RENDERERS, replyProblems, shownText } from "./replies.js";
import { TIPS } from "./tips.js";

/** A Monday. */
export const START = Date.parse("2027-01-04T07:00:00Z");
export const FEED_CHANNEL = "C0FEED0001";

const CONFIG = {
  tips: ["./tips"],
  timezone: "Europe/Berlin",
  slack: { bot_token: "xoxb-1", app_token: "xapp-1", admins: ["U0ADA00001"] },
  discord: { token: "t", guilds: ["2001"], admins: ["4001", "5001"] },
  review: { platform: "discord", channel: "3002" },
  feeds: [{ name: "daily", platform: "slack", channel: FEED_CHANNEL, at: "09:00", days: "weekdays" }],
};

export interface ChatOptions {
  kind?: DatabaseSettings["kind"];
  files?: Record<string, string>;
  config?: Record<string, unknown>;
  syntax?: Partial<Record<ChatName, CommandSyntax>>;
}

/** The commands on a real database, under a clock that moves only when it is told to. */
export async function startChat({ kind = "sqlite", files = TIPS, config, syntax }: ChatOptions = {}) {
  const folder = scratchFolder({ "tips/README.md": "", ...files });
  const database = databaseConfig(await emptyDatabase(kind));
  writeFiles(folder, { "tipster.yaml": JSON.stringify({ ...CONFIG, database, ...config }) });
  const file = join(folder, "tipster.yaml");
  const settings = loadSettings({
    platforms: PLATFORMS,
    file,
    workingFolder: folder,
    environment: {},
    needs: "tips",
  });
  const world = { now: START, reloads: 0, errors: [] as unknown[], findings: [] as Finding[] };
  const clock = { now: () => world.now, sleep: systemClock.sleep };
  const quiet = () => {};
  const logger = { debug: quiet, info: quiet, warn: quiet, error: (f: unknown) => void world.errors.push(f) };
  const platformFor = (name: ChatName) =>
    ({
      name,
      ids: PLATFORMS.find((known) => known.name === name)?.ids,
      renderer: RENDERERS[name],
      syntax: syntax?.[name],
      editPost: async () => ({ kind: "done" }),
      connection: () => ({ state: "connected" }),
      profileTimezone: async () => (name === "slack" ? "America/New_York" : undefined),
      diagnose: async () => world.findings,
    }) as unknown as Platform;
  const platforms = new Map((["slack", "discord"] as const).map((name) => [name, platformFor(name)]));

  /** Another process on the same database. */
  async function replica(indexPath = ":memory:") {
    const store = await openStore(settings.database, clock);
    const library = new Library(store.db, () => openSearchIndex(indexPath));
    onTestFinished(() => {
      library.close();
      return store.close();
    });
    const reload = async () => [`Reload number ${++world.reloads}.`];
    const services: ReloadableServices = { store, library, clock, logger, settings, platforms, reload };
    return { store, library, services, bot: createBot(services, COMMANDS) };
  }

  const indexPath = join(folder, "index.db");
  const { store, library, services, bot } = await replica(indexPath);
  const sync = () => syncTips(store, listTips(settings), world.now);
  await sync();
  await syncConfigFeeds(store, settings.feeds, world.now, settings.daysOff);

  const member = (platform: ChatName, userId: string, userName: string, more: Partial<Caller> = {}) => {
    const place = platform === "slack" ? ["T1", "C0GENERAL1"] : ["2001", "3001"];
    const caller = { platform, workspace: place[0], channel: place[1], userId, userName, roleIds: [] };
    return createMember(bot, { ...caller, ...more } as Caller, world.errors);
  };

  return {
    ...{ folder, indexPath, store, library, services, bot, world, sync, replica, member },
    mel: member("slack", "U0MEL00001", "Melisande Quarrington"),
    ada: member("slack", "U0ADA00001", "Ada"),
    dan: member("discord", "4002", "Dan"),
    dora: member("discord", "4001", "Dora"),
    tipNumberFor: async (id: string) => Number((await library.served()).find(id)?.number),

    /** The messages that wait to go to this channel or person, in no fixed order. */
    async notices(target: string) {
      const rows = await store.db.selectFrom("deliveries").selectAll().where("kind", "=", "notice").execute();
      return rows
        .filter((row) => JSON.parse(row.target).id === target)
        .map((row) =>
          toAnswer({
            kind: "message",
            message: JSON.parse(String(row.notice)) as View,
            placement: "channel",
          }),
        );
    },

    /** Every row of every table. */
    async dump() {
      const tables: Record<string, string[]> = {};
      for (const { name } of await store.db.introspection.getTables()) {
        const { rows } = await sql`select * from ${sql.table(name)}`.execute(store.db);
        tables[name] = rows.map((row) => JSON.stringify(row)).sort();
      }
      return tables;
    },
  };
}

export type Chat = Awaited<ReturnType<typeof startChat>>;
export type Member = ReturnType<typeof createMember>;
export type Answer = ReturnType<typeof toAnswer>;

function toAnswer(reply: Reply) {
  const message = reply.kind === "message" ? reply.message : undefined;
  const form = reply.kind === "form" ? reply.form : undefined;
  const text = message ? shownText(message) : "";
  const buttons = message?.buttons ?? [];
  return {
    ...{ reply, text, buttons, form, title: message?.title },
    placement: reply.kind === "message" ? reply.placement : undefined,
    labels: buttons.map(({ label }) => label),
    values: Object.fromEntries(form?.fields.map(({ name, value = "" }) => [name, value]) ?? []),
    idOf(label: string): string {
      const button = buttons.find((one) => one.label === label);
      if (!button) throw new Error(`No "${label}" among [${buttons.map((one) => one.label)}] on: ${text}`);
      return button.id;
    },
  };
}

/** Each of their requests must get a reply within the platform's limits, and must log no error. */
function createMember(bot: Bot, caller: Caller, errors: unknown[]) {
  async function send(request: Request): Promise<Answer> {
    const reply = await bot.handle({ caller, request });
    expect(errors.splice(0)).toEqual([]);
    expect(replyProblems(reply, caller.platform as ChatName)).toEqual([]);
    return toAnswer(reply);
  }
  const type = (line: string) => {
    const [, group, text = ""] = /^\/(\S+) ?(.*)$/s.exec(line) ?? [];
    return send({ kind: "text", group: group as CommandGroup, text });
  };
  const fill = ({ form, values, text }: Answer, typed: Record<string, string>) => {
    if (!form) throw new Error(`Expected a form, but got: ${text}`);
    return send({ kind: "form", id: form.id, values: { ...values, ...typed } });
  };
  return {
    ...{ caller, send, type, fill },
    says: (text: string, via: "message" | "mention") => send({ kind: "text", group: "tip", text, via }),
    reads: async (line: string) => (await type(line)).text,
    press: (answer: Answer, label: string) => send({ kind: "button", id: answer.idOf(label) }),
    submit: async (tip: Record<string, string>) => fill(await type("/tip submit"), tip),
    suggest: (group: CommandGroup, name: string, option: string, text: string) =>
      bot.suggest(caller, { group, name, option, text }),
    /** The same person, whose requests reach another process. */
    through: (other: Bot): { send: typeof send } => createMember(other, caller, errors),
  };
}

/** Mel submits it on Slack and Dora approves it on Discord. Gives its number. */
export async function approved({ mel, dora }: Chat, tip: Record<string, string>): Promise<number> {
  await mel.submit(tip);
  const { text } = await dora.press(await dora.type("/tip-admin review"), "Approve");
  expect(text).toMatch(/^Approved as tip #\d+/m);
  return Number(/as tip #(\d+)/.exec(text)?.[1]);
}

import { cpSync, existsSync, mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { type DiscordStandIn, startDiscordStandIn } from "../../test/stand-ins/discord/index.js";
import { type SlackStandIn, startSlackStandIn } from "../../test/stand-ins/slack/index.js";
import { NO_LIMITS } from "../../test/stand-ins/slack/rates.js";
import { runProgram } from "../../test/support/program.js";
import { shiftableClock } from "../../test/support/shiftable-clock.js";
import { Subject } from "./subject.js";
import type { Tips } from "./tips.js";

export interface Workload {
  readonly tips: Tips;
  readonly platforms: readonly PlatformName[];
  readonly quick: boolean;
  readonly scratch: string;
}

export const PLATFORMS = ["slack", "discord"] as const;
export type PlatformName = (typeof PLATFORMS)[number];
export const LABELS = { slack: "Slack", discord: "Discord" };

/** A working folder and both stand-ins, for one bot at a time. */
export class Site {
  static readonly #open = new Set<Site>();
  readonly #subjects: Subject[] = [];
  #platforms: readonly PlatformName[] = [];

  private constructor(
    private readonly workload: Workload,
    readonly cwd: string,
    /** It moves only for a bot that is started with its `env`. */
    readonly clock: ReturnType<typeof shiftableClock>,
    readonly slack: SlackStandIn,
    readonly discord: DiscordStandIn,
  ) {}

  static async open(workload: Workload): Promise<Site> {
    const cwd = mkdtempSync(join(workload.scratch, "site-"));
    // Without a nonce window, a post that is sent twice shows twice.
    const discord = await startDiscordStandIn({ nonceWindowMs: 0 });
    // A slow answer should be a bad figure, and not the end of the run.
    discord.interactions.acknowledgeWithinMs = 20_000;
    const clock = shiftableClock(cwd);
    const site = new Site(workload, cwd, clock, await startSlackStandIn({ now: clock.now }), discord);
    site.slack.setLimits(NO_LIMITS);
    Site.#open.add(site);
    return site;
  }

  static async closeAll(): Promise<void> {
    await Promise.all([...Site.#open].map((site) => site.close()));
  }

  /** Writes tipster.yaml: the tips and these platforms, with these keys over them. */
  configure(platforms: readonly PlatformName[], keys: Record<string, unknown> = {}): void {
    this.#platforms = platforms;
    const config = {
      tips: [this.workload.tips.folder],
      ...Object.fromEntries(platforms.map((name) => [name, this[name].config])),
      commands_per_minute: 1_000_000,
      ...keys,
    };
    writeFileSync(join(this.cwd, "tipster.yaml"), stringify(config, { aliasDuplicateObjects: false }));
  }

  /** Gives it the database and index of an installation that has read the tips before. */
  async copySyncedData(): Promise<void> {
    const cwd = join(this.workload.scratch, "synced");
    if (!existsSync(cwd)) {
      mkdirSync(cwd);
      writeFileSync(join(cwd, "tipster.yaml"), stringify({ tips: [this.workload.tips.folder] }));
      await runTipster(["search", "anything"], cwd);
    }
    cpSync(join(cwd, "data"), join(this.cwd, "data"), { recursive: true });
  }

  async startTipster(env?: object): Promise<Subject> {
    const subject = this.#own(Subject.tipster(this.cwd, env));
    await subject.doing("connect", Promise.all(this.#platforms.map((name) => this[name].connected())));
    return subject;
  }

  async startBareBot(): Promise<Subject> {
    const options = { slack: this.slack.config, discord: this.discord.config };
    const subject = this.#own(Subject.baseline("bare-bot.js", this.cwd, options));
    await subject.doing("connect", subject.report());
    return subject;
  }

  /** If a request broke a rule of the service, the figures are for the wrong work. */
  brokenRules(): string[] {
    const violations = new Set([...this.slack.violations, ...this.discord.violations]);
    return [...violations].map((violation) => `a stand-in reports: ${violation}`);
  }

  async close(): Promise<void> {
    if (!Site.#open.delete(this)) return;
    await Promise.all(this.#subjects.map((subject) => subject.stop()));
    await Promise.all([this.slack.close(), this.discord.close()]);
  }

  #own(subject: Subject): Subject {
    this.#subjects.push(subject);
    return subject;
  }
}

/** Runs a subcommand to its end, and gives its standard output. */
export async function runTipster(args: string[], cwd: string, env?: Record<string, string>): Promise<string> {
  const { code, stdout, stderr } = await runProgram(args, { cwd, env, nodeFlags: [] });
  if (code !== 0) throw new Error(`tipster ${args.join(" ")} failed:\n${stderr}`);
  return stdout;
}

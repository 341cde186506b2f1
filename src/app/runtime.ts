import { systemClock } from "../base/clock.js";
import { DatabaseError, errorMessage, formatProblem, type Problem, UserError } from "../base/errors.js";
import { shortHash } from "../base/hash.js";
import { createRedactor, type Redact } from "../base/secrets.js";
import { counted } from "../base/text.js";
import { isoDate } from "../base/zone.js";
import type { ReloadableServices } from "../commands/command.js";
import { listSecrets } from "../config/load.js";
import type { GitSource, Settings } from "../config/settings.js";
import { raiseAlert } from "../delivery/notices.js";
import type { Platform, PlatformName } from "../domain/platform.js";
import type { PlatformTools } from "../domain/platform-tools.js";
import type { Library } from "../library/library.js";
import { listTips } from "../library/listing.js";
import { lastSync, syncTips } from "../library/sync.js";
import { createLog } from "../monitoring/log.js";
import type { Store } from "../store/store.js";
import { type FetchResult, GitFetcher } from "./git-fetcher.js";
import type { Installation } from "./installation.js";
import { becomeOwner, otherOwner } from "./library-owner.js";
import { createPlatformTools } from "./platform-tools.js";

export interface RuntimeOptions {
  /** A subcommand never changes the tips of another config's bot. */
  readonly isBot?: boolean;
  /** Throws if the config is no longer valid. */
  loadSettings(): Settings;
  /** Brings what runs on the settings, such as feeds and adapters, into line with new ones. */
  applySettings?(next: Settings, before: Settings): Promise<void>;
}

/** The services of a process that answers commands, and the reloading of their config and tips. */
export class Runtime implements ReloadableServices {
  readonly store: Store;
  readonly library: Library;
  readonly clock = systemClock;
  readonly logger: ReturnType<typeof createLog>;
  readonly platformTools: PlatformTools;
  readonly platforms = new Map<PlatformName, Platform>();
  settings: Settings;
  /** Whether the last reload failed for a reason outside the files, such as a locked database. */
  reloadInterrupted = false;
  readonly #git = new GitFetcher(this.clock);
  #secrets: (string | undefined)[];
  #fingerprint: string;
  #problems: readonly Problem[];
  #reloading: Promise<unknown> = Promise.resolve();

  constructor(
    installation: Installation,
    private readonly options: RuntimeOptions,
  ) {
    this.store = installation.store;
    this.library = installation.library;
    this.settings = installation.settings;
    this.#secrets = listSecrets(this.settings);
    this.#fingerprint = installation.fingerprint;
    this.#problems = installation.problems;
    this.logger = createLog(this.settings.logLevel, this.redact);
    this.platformTools = createPlatformTools(installation, this.logger);
  }

  /** Knows every token that this process has had, also those that a reload replaced. */
  readonly redact: Redact = (text) => createRedactor(this.#secrets)(text);

  /** The fingerprint of the tip folders when this process last synced them. */
  get fingerprint(): string {
    return this.#fingerprint;
  }

  /** Fetches the git sources, and reads the config and the tips again. Never rejects. */
  async reload(): Promise<readonly string[]> {
    const fetched = await this.#fetch(this.settings.gitSources);
    return [...(await this.reloadFiles()), ...fetched.flatMap(({ failure }) => failure ?? [])];
  }

  /** Fetches the git sources whose time has come, and serves what is new. Never rejects. */
  async fetchDueSources(): Promise<void> {
    const fetched = await this.#fetch(this.settings.gitSources.filter((source) => this.#git.isDue(source)));
    if (fetched.some(({ changed }) => changed)) await this.reloadFiles();
  }

  stopFetching(): void {
    this.#git.stop();
  }

  async #fetch(sources: readonly GitSource[]): Promise<FetchResult[]> {
    const results = await Promise.all(sources.map((source) => this.#git.fetch(source)));
    for (const { source, failure, failedBefore } of results) {
      if (!failure || failedBefore) continue;
      // Replicas share the key, so one outage is one alert.
      const key = `git:${shortHash([source.label, isoDate(this.clock.now())])}`;
      await this.#alert("A repository of tips cannot be fetched, so its last good tips stay", failure, key);
    }
    return results;
  }

  /** Never rejects, and never overlaps another. Whatever is invalid stays as it last was. */
  reloadFiles(): Promise<readonly string[]> {
    const done = this.#reloading.then(async () => {
      this.reloadInterrupted = false;
      const config = await this.#orKeep("The config", () => this.#reloadConfig());
      return [...config, ...(await this.#orKeep("The tips", () => this.#reloadTips()))];
    });
    this.#reloading = done;
    return done;
  }

  async #reloadConfig(): Promise<string[]> {
    const before = this.settings;
    const loaded = this.options.loadSettings();
    this.#secrets = [...new Set([...this.#secrets, ...listSecrets(loaded)])];
    const fixed = (["database", "http"] as const).filter(
      (key) => shortHash([loaded[key]]) !== shortHash([before[key]]),
    );
    const next = { ...loaded, database: before.database, indexPath: before.indexPath, http: before.http };
    const notes = fixed.map((key) => `The change to "${key}" takes effect only after a restart.`);
    for (const note of notes) this.logger.warn({}, note);
    if (shortHash(next) === shortHash(before)) return ["The config is unchanged.", ...notes];
    await this.options.applySettings?.(next, before);
    this.settings = next;
    this.logger.level = next.logLevel;
    this.logger.info({ feeds: next.feeds.length }, "Reloaded the config");
    return [`Reloaded the config, with ${counted(next.feeds.length, "feed")}.`, ...notes];
  }

  async #reloadTips(): Promise<string[]> {
    const { store, settings } = this;
    const listing = listTips(settings);
    const owner = await otherOwner(store.db, settings);
    if (owner && !this.options.isBot)
      return [`The tips were left as they are, since the bot on this database was started with ${owner}.`];
    const isStored = (await lastSync(store.db)).fingerprint === listing.fingerprint;
    if (listing.fingerprint === this.#fingerprint) {
      if (isStored) return ["The tip files are unchanged.", ...this.#problems.map(formatProblem)];
      // A replica with older files must not undo a newer one's sync.
      if (settings.database.kind === "postgres")
        return [
          "The tip files are unchanged here, and the tips that another replica read since stay in use.",
        ];
    }
    if (owner) await becomeOwner(store.db, settings);
    const { problems, ...counts } = await syncTips(store, listing, this.clock.now());
    this.#fingerprint = listing.fingerprint;
    this.#problems = problems;
    this.logger.info(counts, "Reloaded the tips");
    await this.reportTipProblems();
    this.warmIndex();
    return [
      `Reloaded the tips: ${counts.added} added, ${counts.changed} changed, ${counts.removed} removed.`,
      ...problems.map(formatProblem),
    ];
  }

  async reportTipProblems(): Promise<void> {
    const lines = this.#problems.map(formatProblem);
    if (lines.length > 0)
      await this.#alert(
        `${counted(lines.length, "problem")} in the tip files; the other tips are served`,
        lines.join("\n"),
      );
  }

  /** Updates the search index in the background, so that the first search need not wait for it. */
  warmIndex(): void {
    this.library
      .index()
      .catch((error: unknown) =>
        this.logger.debug({ detail: errorMessage(error) }, "The search index was not updated"),
      );
  }

  async #orKeep(what: string, reload: () => Promise<string[]>): Promise<string[]> {
    try {
      return await reload();
    } catch (error) {
      this.reloadInterrupted ||= error instanceof DatabaseError || !(error instanceof UserError);
      const [title, reason] = [
        `${what} could not be reloaded, so the last good state stays`,
        this.redact(errorMessage(error)),
      ];
      await this.#alert(title, reason);
      return [`${title}.`, reason];
    }
  }

  async #alert(title: string, text: string, key = `files:${shortHash(text)}`): Promise<void> {
    await raiseAlert(this.store.db, this, { key, title, text }).catch((error: unknown) =>
      this.logger.error({ detail: errorMessage(error) }, "Cannot record an alert"),
    );
  }
}

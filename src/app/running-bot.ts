import type { Server } from "node:http";
import { shortHash } from "../base/hash.js";
import { createBot } from "../commands/bot.js";
import type { Settings } from "../config/settings.js";
import type { Dispatcher } from "../delivery/dispatcher.js";
import { createLocalDispatcher } from "../delivery/local-dispatcher.js";
import { Scheduler, startTicking } from "../delivery/scheduler.js";
import { Sender } from "../delivery/sender.js";
import type { Services } from "../delivery/services.js";
import type { Bot } from "../domain/bot.js";
import { syncConfigFeeds } from "../feeds/editing.js";
import { feedWarnings } from "../feeds/known-feeds.js";
import { HealthCheck } from "../monitoring/health.js";
import { type Page, serveHttp } from "../monitoring/http-server.js";
import type { PlatformDefinition } from "../platforms/definition.js";
import { COMMANDS } from "./commands.js";
import type { Installation } from "./installation.js";
import { Runtime } from "./runtime.js";
import { reloadedSettings } from "./settings.js";
import { watchFiles } from "./watcher.js";

export interface RunningBot {
  readonly runtime: Runtime;
  readonly bot: Bot;
  /** Takes no more work, and resolves when what is in flight has ended. */
  stop(): Promise<void>;
}

/**
 * Starts the adapters, the scheduler, the HTTP port and the watcher. `configState` is the config file's state
 * from just before it was read, so that an edit since then is noticed.
 */
export async function startBot(
  installation: Installation,
  definitions: readonly PlatformDefinition[],
  configState: string,
): Promise<RunningBot> {
  const { settings } = installation;
  const runtime: Runtime = new Runtime(installation, {
    isBot: true,
    loadSettings: () => reloadedSettings(settings, "tokens", definitions),
    applySettings,
  });
  const metrics = settings.http && new (await import("../monitoring/metrics.js")).Metrics(runtime);
  const untimed = createBot(runtime, COMMANDS);
  const bot = metrics ? metrics.timed(untimed) : untimed;
  const sender = new Sender(runtime, runtime.redact, (delivery, result) =>
    metrics?.countStep(delivery, result),
  );
  const scheduler = new Scheduler(runtime, await createDispatcher(runtime, sender));
  const health = new HealthCheck(runtime, scheduler);

  async function applySettings(next: Settings, before?: Settings): Promise<void> {
    const differs = (part: (of: Settings) => unknown): boolean =>
      !before || shortHash([part(next)]) !== shortHash([part(before)]);
    // Feeds are stored first, so that a post that falls due while an SDK loads goes out late instead of never.
    if (differs(({ feeds, daysOff }) => [feeds, daysOff]))
      await syncConfigFeeds(runtime.store, next.feeds, runtime.clock.now(), next.daysOff);
    for (const warning of feedWarnings(next.feeds, await runtime.library.served()))
      runtime.logger.warn({}, warning);
    for (const definition of definitions) {
      const { name } = definition;
      if (!differs(({ platforms }) => platforms[name]?.section)) continue;
      const section = next.platforms[name]?.section;
      const platform = section && (await definition.create(section, runtime.platformTools));
      await runtime.platforms.get(name)?.stop?.();
      if (platform) runtime.platforms.set(name, platform);
      else runtime.platforms.delete(name);
      platform?.start?.(bot);
    }
  }

  let server: Server | undefined;
  if (settings.http && metrics) {
    const healthPage = async (): Promise<Page> => {
      const found = await health.check();
      return {
        status: found.status === "ok" ? 200 : 503,
        type: "application/json",
        text: `${JSON.stringify(found)}\n`,
      };
    };
    const pages = new Map([
      ["/healthz", healthPage],
      ["/metrics", () => metrics.page(scheduler.progressAt)],
    ]);
    server = await serveHttp(settings.http, runtime, pages);
    runtime.logger.info({ address: server.address() }, "Listening");
  }
  await applySettings(settings);
  await runtime.reportTipProblems();
  const stopTicking = startTicking(() => {
    void scheduler.tick();
    void runtime.fetchDueSources();
    health.watchConnections();
  });
  const stopWatching = watchFiles(runtime, configState);
  runtime.warmIndex();

  return {
    runtime,
    bot,
    async stop() {
      stopWatching();
      runtime.stopFetching();
      stopTicking();
      server?.close();
      await Promise.all([
        scheduler.stop(),
        ...[...runtime.platforms.values()].map((platform) => platform.stop?.()),
      ]);
      server?.closeAllConnections();
    },
  };
}

/** BullMQ loads only for a database that replicas can share. */
async function createDispatcher(services: Services, sender: Sender): Promise<Dispatcher> {
  const { database } = services.settings;
  if (database.kind === "sqlite") return createLocalDispatcher(services, sender);
  const { openQueueDispatcher } = await import("../delivery/queue-dispatcher.js");
  const { checkedUrl } = await import("../store/postgres-connection.js");
  return openQueueDispatcher(services, sender, await checkedUrl(database.url));
}

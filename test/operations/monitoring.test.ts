import { describe, expect, it, onTestFinished } from "vitest";
import { MINUTE, systemClock } from "../../src/base/clock.js";
import { Library } from "../../src/library/library.js";
import { HealthCheck } from "../../src/monitoring/health.js";
import { openSearchIndex } from "../../src/search/index.js";
import { openStore } from "../../src/store/open.js";
import { deployment } from "../support/deployment.js";
import { jsonLines, runProgram } from "../support/program.js";
import { scratchFolder } from "../support/scratch.js";

async function monitored(keys: (setUp) => object = () => ({})) {
  const setUp = await deployment();
  const config = { discord: setUp.discord.config, http: { port: 0, host: "127.0.0.1" }, ...keys(setUp) };
  setUp.configure(config);
  const bot = setUp.start();
  await setUp.slack.connected();
  if (config.discord) await setUp.discord.connected();
  const { port } = jsonLines(bot.stderr).find(({ msg }) => msg === "Listening").address;
  const get = (path) => fetch(`http://127.0.0.1:${port}${path}`);
  const health = async () => {
    const response = await get("/healthz");
    return { code: response.status, ...(await response.json()) };
  };
  return { ...setUp, bot, port, get, health };
}

describe("the HTTP port", () => {
  it("reports health, and fails when a token is revoked, as the container's check does", async () => {
    const { discord, bot, port, get, health } = await monitored();
    const cwd = scratchFolder();
    const containerCheck = async () =>
      (await runProgram(["health"], { cwd, env: { TIPSTER_HTTP_PORT: String(port) } })).code;
    await expect
      .poll(health)
      .toMatchObject({ code: 200, status: "ok", platforms: { slack: "connected", discord: "connected" } });
    expect([await containerCheck(), (await get("/other")).status]).toEqual([0, 404]);

    discord.revokeToken();
    await expect.poll(health).toMatchObject({
      code: 503,
      problems: [expect.stringContaining("discord")],
      platforms: { slack: "connected" },
    });
    expect(await containerCheck()).toBe(1);
    expect(jsonLines(bot.stderr)).toHaveLength(bot.stderr.trim().split("\n").length);
    for (const secret of discord.secrets) expect(bot.stderr).not.toContain(secret);
  });

  it("fails while every post on a platform fails, and recovers with the next that arrives", async () => {
    const { slack, health } = await monitored(({ slack }) => ({
      discord: undefined,
      feeds: [{ name: "a", platform: "slack", channel: slack.channel, cron: "* * * * * *" }],
    }));
    slack.setChannelState(slack.channel, "archived");
    await expect
      .poll(health)
      .toMatchObject({ code: 503, problems: ["Posts keep failing in every feed on slack."] });
    slack.setChannelState(slack.channel, "open");
    await expect.poll(health).toMatchObject({ code: 200 });
  });

  it("serves Prometheus metrics that count posts and commands", async () => {
    const { slack, get } = await monitored(({ slack }) => ({
      feeds: [{ name: "a", platform: "slack", channel: slack.channel, cron: "0 0 29 2 *" }],
    }));
    await slack.command("tip-admin", "post", "a", { user: slack.users.admin });
    const lines = async () => (await (await get("/metrics")).text()).split("\n");
    await expect
      .poll(lines)
      .toEqual(
        expect.arrayContaining([
          'tipster_delivery_steps_total{platform="slack",kind="manual",state="sent"} 1',
          'tipster_command_seconds_count{platform="slack"} 1',
          'tipster_platform_connected{platform="discord"} 1',
          'tipster_feeds{origin="config"} 1',
          "tipster_tips 30",
        ]),
      );
  });

  it("that is taken ends the start with a clear error", async () => {
    const { port } = await monitored(() => ({ discord: undefined }));
    const second = await deployment();
    second.configure({ http: { port, host: "127.0.0.1" } });
    const bot = second.start();
    expect([await bot.exited, bot.stderr]).toEqual([
      1,
      expect.stringContaining("another program is using it"),
    ]);
  });
});

describe("the health check", () => {
  async function checking(state) {
    const store = await openStore({ kind: "sqlite", path: ":memory:" }, systemClock);
    onTestFinished(() => store.close());
    const clock = { time: 0, now: () => clock.time };
    const platforms = new Map([["slack", { connection: () => ({ state }) }]]);
    const scheduler = { progressAt: 0 };
    const library = new Library(store.db, () => openSearchIndex(":memory:"));
    return { clock, scheduler, health: new HealthCheck({ store, library, clock, platforms }, scheduler) };
  }

  it("fails when the scheduler has stalled for a minute", async () => {
    const { clock, health } = await checking("connected");
    clock.time = MINUTE;
    expect((await health.check()).status).toBe("ok");
    clock.time += 1;
    expect((await health.check()).problems).toEqual([expect.stringContaining("scheduler has stalled")]);
  });

  it("allows a platform ten minutes to reconnect", async () => {
    const { clock, scheduler, health } = await checking("connecting");
    expect((await health.check()).status).toBe("ok");
    clock.time = scheduler.progressAt = 11 * MINUTE;
    expect((await health.check()).problems).toEqual([expect.stringContaining("slack has been disconnected")]);
  });
});

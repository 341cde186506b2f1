import { describe, expect, test } from "vitest";
import { MINUTE } from "../../../src/base/clock.js";
import { createSlackPlatform } from "../../../src/platforms/slack/platform.js";
import { startSlackStandIn } from "../../stand-ins/slack/index.js";
import { signedRequest } from "../../stand-ins/slack/signed-http.js";
import { testTools } from "../../support/platform-tools.js";
import { BEHIND_PROXY, startProxy } from "../../support/proxy.js";
import { CODE, harness, PNG, says, storedPicture, TIP } from "../harness.js";

describe("Socket Mode", () => {
  test("has no route", async () => {
    expect((await harness(startSlackStandIn())).platform.routes).toBeUndefined();
  });

  test("opens the next socket before it closes the old one, when Slack asks for a refresh", async () => {
    const { service, platform, connect } = await harness(startSlackStandIn());
    await connect();
    service.askForRefresh();
    expect((await service.command("tip", "random")).message.code).toEqual([CODE]);
    await expect.poll(service.openSockets).toBe(2);
    expect(platform.connection().state).toBe("connected");
    await expect.poll(service.openSockets).toBe(1);
    expect((await service.command("tip", "random")).message.code).toEqual([CODE]);
  });

  test("says which token to fix, and still posts, when only the app token is revoked", async () => {
    const { service, platform, connect, post } = await harness(startSlackStandIn());
    await connect();
    service.revokeAppToken();
    await expect
      .poll(platform.connection)
      .toEqual({ state: "failed", detail: expect.stringContaining("slack.app_token") });
    expect(await post()).toMatchObject({ kind: "sent" });
  });

  test("logs no response URL or socket address, even when a reply fails", async () => {
    const { service, bot, connect, log } = await harness(startSlackStandIn());
    await connect();
    bot.reply = () => {
      service.setDown(true);
      return says(TIP);
    };
    void service.command("tip", "random");
    await expect.poll(() => log.join("\n")).toContain("could not be delivered");
    expect(log.join("\n")).not.toMatch(/response-url|ticket/);
  });

  test("closes its socket on stop", async () => {
    const { service, platform, connect } = await harness(startSlackStandIn());
    await connect();
    await platform.stop();
    await expect.poll(service.openSockets).toBe(0);
  });
});

test("says that Socket Mode is off, although Slack opens the socket", async () => {
  const { service, platform, bot } = await harness(startSlackStandIn());
  service.set({ socketMode: false });
  platform.start(bot);
  await expect
    .poll(platform.connection)
    .toEqual({ state: "failed", detail: expect.stringContaining("Socket Mode is off") });
  service.set({ socketMode: true });
  await expect.poll(platform.connection).toEqual({ state: "connected" });
});

describe("behind a proxy", () => {
  const LOGIN = { user: "ada", password: "proxy-password" };

  async function behindProxy(variables = {}) {
    const [made, proxy] = [await harness(startSlackStandIn()), await startProxy(LOGIN)];
    const { service, logger } = made;
    const platform = createSlackPlatform(
      { ...service.settings, apiUrl: service.settings.apiUrl.replace("127.0.0.1", BEHIND_PROXY) },
      testTools({ logger, variables: { ...proxy.variables, ...variables }, readPicture: async () => PNG }),
    );
    const message = { body: [storedPicture(PNG)] };
    const post = () =>
      platform.post({
        target: { kind: "channel", id: service.channel },
        message,
        marker: "m1",
        notAfter: Infinity,
      });
    return { ...made, platform, proxy, post };
  }

  test("requests, the socket, response URLs and uploads all go through it", async () => {
    const { service, platform, proxy, post, connect, log } = await behindProxy();
    await connect(platform);
    await service.command("tip", "random");
    expect(await post()).toEqual({ kind: "sent", sent: expect.anything() });
    for (const request of ["POST /api/chat.postMessage", "GET /link", "POST /response-url", "POST /upload"])
      expect(proxy.sent()).toContain(request);
    expect(log.join()).not.toContain(LOGIN.password);
  });

  test("a post that it refuses is known not to have left, and the reason names it", async () => {
    const { proxy, post, log } = await behindProxy();
    proxy.refuseWith(403);
    const result = await post();
    expect(result).toEqual({ kind: "retry", reason: expect.stringMatching(/HTTP_PROXY\) refused/) });
    expect(JSON.stringify([result, log])).not.toContain(LOGIN.password);
  });

  test("the doctor names it when only the socket is refused", async () => {
    const { platform, proxy } = await behindProxy();
    await platform.diagnose([]);
    // Requests go on through the tunnel that is open; a socket needs one of its own.
    proxy.refuseWith(403);
    expect(await platform.diagnose([], { admins: [] })).toContainEqual({
      level: "error",
      text: expect.stringMatching(/Slack's socket, because the proxy .* refused/),
    });
  });
});

describe("HTTP mode", () => {
  test("answers Slack's challenge", async () => {
    const { service, connect } = await harness(startSlackStandIn({ mode: "http" }));
    await connect();
    const body = JSON.stringify({ type: "url_verification", challenge: "abc" });
    const response = await fetch(service.requestUrl, signedRequest(body, { type: "application/json" }));
    expect(await response.json()).toEqual({ challenge: "abc" });
  });

  test("serves nothing that is not freshly signed with its secret", async () => {
    const { service, bot, connect } = await harness(startSlackStandIn({ mode: "http" }));
    await connect();
    const body = `command=/tip&text=&team_id=${service.workspace}&user_id=U1&channel_id=C1`;
    const responseStatus = async (request: RequestInit) => (await fetch(service.requestUrl, request)).status;
    expect(await responseStatus({ method: "POST", body })).toBe(401);
    expect(await responseStatus(signedRequest(body, { secret: "another app's" }))).toBe(401);
    expect(await responseStatus(signedRequest(body, { at: Date.now() - 6 * MINUTE }))).toBe(401);
    expect(await responseStatus({ ...signedRequest(body), body: `${body}2` })).toBe(401);
    expect(await responseStatus(signedRequest("{", { type: "application/json" }))).toBe(400);
    expect(await responseStatus(signedRequest("null", { type: "application/json" }))).toBe(400);
    expect(await responseStatus(signedRequest("nothing=known"))).toBe(404);
    expect(await responseStatus({ method: "GET" })).toBe(405);
    expect(bot.calls).toEqual([]);
  });

  test("answers 503 before it starts and after it stops", async () => {
    const { service, platform, connect } = await harness(startSlackStandIn({ mode: "http" }));
    await expect(service.command("tip", "random")).rejects.toThrow("503");
    await connect();
    await platform.stop();
    await expect(service.command("tip", "random")).rejects.toThrow("503");
  });

  test("shows a revoked token as soon as a post meets it", async () => {
    const { service, platform, connect, post } = await harness(startSlackStandIn({ mode: "http" }));
    await connect();
    service.revokeToken();
    await post();
    expect(platform.connection()).toEqual({
      state: "failed",
      detail: expect.stringContaining("slack.bot_token"),
    });
  });
});

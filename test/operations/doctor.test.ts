import { describe, expect, it } from "vitest";
import { deployment } from "../support/deployment.js";
import { jsonLines } from "../support/program.js";

describe.each(["slack", "discord"] as const)("tipster doctor on %s", (platform) => {
  async function withFeed(keys = {}) {
    const setUp = await deployment();
    const service = setUp[platform];
    setUp.configure({
      slack: undefined,
      discord: undefined,
      [platform]: service.config,
      feeds: [{ name: "daily", platform, channel: service.channel, at: "9:00", ...keys }],
    });
    const doctor = async (...args) => {
      const { code, stdout, stderr } = await setUp.tipster("doctor", "--json", ...args);
      for (const secret of service.secrets) expect(stdout + stderr).not.toContain(secret);
      return { code, errors: jsonLines(stdout).filter(({ level }) => level === "error"), stdout };
    };
    return { ...setUp, service, doctor };
  }

  it("passes a sound set-up without posting, and names each miss", async () => {
    const { service, doctor } = await withFeed();
    expect(await doctor()).toMatchObject({ code: 0, errors: [] });
    service.setChannelState(service.channel, "gone");
    expect(await doctor()).toMatchObject({
      code: 1,
      errors: [{ area: platform, text: expect.stringContaining('feed "daily"') }],
    });
    service.revokeToken();
    expect((await doctor()).errors[0].text).toMatch(/token/);
    expect(service.requests("post")).toBe(0);
  });

  it("--post sends one sample that pings nobody and uses no tip, and reads it back", async () => {
    const { service, doctor, tipster } = await withFeed({ thread: true });
    expect(await doctor("--post", "daily")).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("Found it in the history"),
    });
    const posts = service.messages(service.channel);
    expect(posts).toMatchObject([{ title: "Tipster sample post", pings: [] }]);
    expect([service.threadsUnder(posts[0]), service.violations]).toEqual([1, []]);
    expect(jsonLines((await tipster("status", "--json")).stdout)).toMatchObject([{ tips_left: 30 }]);
    expect((await doctor("--post", "dialy")).code).toBe(2);
  });
});

import { rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Database from "better-sqlite3";
import { expect, it, onTestFinished } from "vitest";
import { LONG_LINES, LOUD, TIPS } from "../commands/tips.js";
import { startSlackStandIn } from "../stand-ins/slack/index.js";
import type { Shown, StandIn } from "../stand-ins/stand-in.js";
import { deployment } from "../support/deployment.js";
import { jsonLines } from "../support/program.js";
import { numberedTips } from "../support/scratch.js";
import { arrival, buttonLabels, connect, expectCleanEnd, running } from "./running.js";

async function readAndShare(chat: StandIn): Promise<void> {
  const tip = async (name: string, text?: string) => (await chat.command("tip", name, text)).message;

  const results = await tip("search", "rebsae");
  expect(results).toMatchObject({
    private: true,
    text: expect.stringContaining("Rebase a branch onto another"),
  });
  expect((await chat.press(results, String(buttonLabels(results)[0]))).message.title).toMatch(/^Rebase/);
  expect((await tip("search", "haystack")).text).toContain("Find a bad commit");
  expect(await tip("search", "zzzz")).toMatchObject({
    private: true,
    text: expect.stringContaining("Nothing found"),
  });

  const first = await tip("topic", "git");
  const another = await chat.press(first, "Another");
  expect(another.replaced).toBe(true);
  expect(another.message.title).not.toBe(first.title);

  const shown = await tip("show", "git/rebase");
  expect(shown.code).toEqual(["git rebase --onto main old topic"]);
  await chat.press(shown, "Share");
  const shared = await arrival(() => chat.messages(chat.channel), "Shared by");
  expect(shared).toMatchObject({ private: false, code: shown.code });
  expect(await chat.press(shared, "Another")).toMatchObject({ replaced: false, message: { private: true } });

  let page = (await chat.press(await tip("show", "python/listing"), "Share")).message;
  const code = [...page.code];
  while (buttonLabels(page).includes("Read more")) {
    page = (await chat.press(page, "Read more", { user: chat.users.owner })).message;
    expect(page.private).toBe(true);
    code.push(...page.code);
  }
  expect(code.length).toBeGreaterThan(1);
  expect(code.join("\n").split("\n")).toEqual(LONG_LINES);
}

it("searches, shows, shares and pages on both platforms, and lets no text ping anyone", async () => {
  const { both, discord, finish } = await running(undefined, {
    ...TIPS,
    ...numberedTips("tips/misc", 40),
    "tips/misc/long.md": `# Text ${"long ".repeat(23)}\n\nText.`,
  });
  for (const chat of both) {
    await readAndShare(chat);
    const loud = await chat.press((await chat.command("tip", "show", "objective-c/loud")).message, "Share");
    const failed = await chat.command("tip", "search", `"zz ${LOUD}"`);
    expect(failed.message.text).toContain("searched for its words");
    for (const { message } of [loud, failed])
      expect(message).toMatchObject({ pings: [], text: expect.stringContaining(LOUD) });
    const next = await chat.press((await chat.command("tip", "search", "text")).message, "Next");
    expect(next).toMatchObject({
      replaced: true,
      message: { text: expect.stringContaining("Results 6 to 10") },
    });
  }
  const choices = await discord.autocomplete("tip", "search", "words", "text");
  expect(choices).toHaveLength(25);
  expect(await discord.autocomplete("tip", "search", "words", "   ")).toEqual([]);
  const picked = await discord.command("tip", "search", choices[0]?.value);
  expect(buttonLabels(picked.message)).toContain("Share");
  await finish();
});

it("honours Share once on a private Slack reply from release 1.0, but not on the replies that follow it", async () => {
  const { cwd, slack, configure, start } = await deployment(TIPS);
  configure({ discord: undefined });
  const program = await connect(start(), [slack]);
  // Those buttons had no value, and Share's id held only the tip's number.
  const asReleased = async (): Promise<Shown> => {
    const { message } = await slack.command("tip", "show", "git/bisect");
    const json = JSON.stringify(message).replace(/(share:\d+):\w+/g, "$1");
    return JSON.parse(json, (key, value) => (key === "value" ? undefined : value));
  };
  const old = await asReleased();
  await slack.press(old, "Share");
  expect((await slack.press(old, "Share")).message.text).toContain("already shared");
  const next = await slack.press(await asReleased(), "Another");
  expect((await slack.press(next.message, "Share")).message.text).toContain("can't share from here");
  expect(slack.messages(slack.channel)).toMatchObject([{ title: "Find a bad commit with bisect" }]);
  await expectCleanEnd(cwd, [program], [slack]);
});

it("runs on Discord alone", async () => {
  const { cwd, slack, discord, configure, start } = await deployment(TIPS);
  configure({ slack: undefined });
  const program = await connect(start(), [discord]);
  expect((await discord.command("tip", "topic", "js")).message.title).toBe("Default a value");
  expect(slack.calls("auth.test")).toBe(0);
  await expectCleanEnd(cwd, [program], [discord]);
});

it("runs on Slack alone, in HTTP mode", async () => {
  const { cwd, discord, configure, start } = await deployment(TIPS);
  const slack = await startSlackStandIn({ mode: "http" });
  onTestFinished(() => slack.close());
  configure({ slack: slack.config, discord: undefined, http: { port: 0, host: "127.0.0.1" } });
  const program = await connect(start(), [slack]);
  const port = () =>
    /"port":(\d+)/.exec(JSON.stringify(jsonLines(program.stderr.replace(/[^\n]*$/, ""))))?.[1];
  await expect.poll(port).toBeDefined();
  slack.requestUrl = `http://127.0.0.1:${port()}/slack/events`;
  await readAndShare(slack);
  const { form } = await slack.command("tip", "submit");
  expect((await slack.submit(form, { title: "Over HTTP", body: "Text." })).message.text).toContain(
    "sent for review",
  );
  expect(discord.gateway.connected()).toEqual([]);
  await expectCleanEnd(cwd, [program], [slack]);
});

it("keeps a post's buttons working after a restart, and says so when their tip is gone", async () => {
  const { both, cwd, restart, finish } = await running(({ slack, discord }) => ({
    feeds: [slack, discord].flatMap(({ name, channel }) =>
      ["python", "javascript"].map((topic) => ({
        name: `${name}-${topic}`,
        platform: name,
        channel,
        topics: [topic],
        cron: "0 0 29 2 *",
      })),
    ),
  }));
  for (const chat of both)
    for (const topic of ["python", "javascript"])
      await chat.command("tip-admin", "post", `${chat.name}-${topic}`, { user: chat.users.admin });
  await expect.poll(() => both.flatMap((chat) => chat.messages(chat.channel))).toHaveLength(4);
  await restart(() => rmSync(join(cwd, "tips/javascript"), { recursive: true }));

  for (const chat of both) {
    const kept = await arrival(() => chat.messages(chat.channel), "A long listing");
    expect((await chat.press(kept, "Read more")).message.text).toContain("Page 2 of");
    expect((await chat.press(kept, "Useful")).message.text).toContain("Thanks");
    const gone = await arrival(() => chat.messages(chat.channel), "Default a value");
    for (const label of ["Useful", "Outdated or wrong"])
      expect((await chat.press(gone, label)).message.text).toContain("no longer in the library");
    expect(buttonLabels((await chat.press(gone, "Another")).message)).toContain("Useful");
  }
  await finish();
});

it("acknowledges a look-up that takes four seconds, and outlives an expired interaction", async () => {
  const { both, discord, database, finish } = await running();
  const lock = new Database(database);
  onTestFinished(() => void lock.close());
  lock.exec("begin immediate");
  const answers = both.map((chat) => chat.command("tip", "show", "git/bisect"));
  discord.interactions.acknowledgeWithinMs = 1;
  await expect(discord.command("tip", "random")).rejects.toThrow("did not respond");
  discord.interactions.acknowledgeWithinMs = 3000;
  expect(discord.world.violations.splice(0)).toHaveLength(1);
  // The delay is the fault under test: it must outlast the platforms' three seconds.
  await sleep(4000);
  lock.exec("rollback");
  for (const { message } of await Promise.all(answers))
    expect(message).toMatchObject({ title: "Find a bad commit with bisect", private: true });
  expect((await discord.command("tip", "topics")).message.text).toContain("git (4)");
  await finish();
});

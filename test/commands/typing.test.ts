import { describe, expect, it } from "vitest";
import { COMMANDS } from "../../src/app/commands.js";
import { DAY } from "../../src/base/clock.js";
import { prune } from "../../src/store/prune.js";
import { startChat } from "./chat.js";
import { TIPS, ZEBRA } from "./tips.js";

const BISECT = "Find a bad commit with bisect";
const UNLIMITED = { config: { commands_per_minute: 10_000 } };

describe("ordinary words", () => {
  it("end a subscription, and offer the search that may have been meant", async () => {
    const { mel } = await startChat(UNLIMITED);
    const lines = ["stop", "OFF", "cancel", "Please stop sending me these tips!", "opt out"];
    for (const line of [...lines, "cancel my subscription, thanks", "I want to unsubscribe", "*stop*"]) {
      await mel.type("/tip subscribe");
      const answer = await mel.type(`/tip ${line}`);
      expect((await mel.type("/tip status")).labels, line).toContain("Subscribe");
      expect(
        answer.labels.some((label) => label.startsWith("Search for")),
        line,
      ).toBe(lines.includes(line) || !/unsub/.test(line));
    }
  });

  it("change nothing when they start a search or a question", async () => {
    const { mel } = await startChat(UNLIMITED);
    await mel.type("/tip subscribe");
    for (const line of [
      "stop a docker container",
      "cancel fetch",
      "off by one",
      "pause",
      "how do I unsubscribe?",
    ])
      expect((await mel.type(`/tip ${line}`)).text, line).toMatch(/^(Nothing found|No close match|Tips) for/);
    expect((await mel.type("/tip status")).labels).toContain("Unsubscribe");
    await mel.press(await mel.type("/tip how do I unsubscribe?"), "Run /tip unsubscribe");
    expect((await mel.type("/tip status")).labels).toContain("Subscribe");
  });

  it("greet and thank after a slash command too, rather than searching or showing a tip", async () => {
    const { mel } = await startChat(UNLIMITED);
    expect((await mel.type("/tip hello")).labels).toContain("Show me a tip");
    expect((await mel.type("/tip thanks!")).text).toBe("Glad to help!");
    expect((await mel.type("/tip search hello")).text).toContain('"hello"');
  });

  it("name a feed with the verb first, or after the word feed", async () => {
    const { ada } = await startChat({ config: { feeds: [] } });
    expect(await ada.reads("/tip-admin pause web")).toContain("To make one, try /tip-admin feed add daily");
    expect(await ada.reads("/tip-admin add a feed web 9am")).toContain("Feed web will post");
    expect(await ada.reads("/tip-admin list feeds")).toContain("1 feed");
    expect(await ada.reads("/tip-admin swap feed web")).toContain("Coming up in web");
    expect(await ada.reads("/tip-admin take down web")).toContain("Feed web has not posted");
    await ada.type('/tip-admin feed add "feed web"');
    expect(await ada.reads("/tip-admin upcoming feed web")).toContain("Coming up in feed web");
    expect(await ada.reads("/tip-admin delete feed web")).toContain("Feed web is removed");
  });

  it("say that no tip has a number, beside the search for it", async () => {
    const { mel } = await startChat(UNLIMITED);
    expect(await mel.reads("/tip 99999")).toContain("There is no tip #99999");
  });

  it("give a tip", async () => {
    const { mel } = await startChat(UNLIMITED);
    for (const line of [
      "another",
      "another one please",
      "next",
      "give me a tip",
      "show me a tip",
      "surprise me",
      "tip of the day",
    ])
      expect((await mel.type(`/tip ${line}`)).labels, line).toContain("Share");
    for (const line of ["another js", "a tip about javascript", "show me a js tip", "js tips", "show js"])
      expect((await mel.type(`/tip ${line}`)).title, line).toBe("Default a value");
  });

  it("run a command that only shows something, with the search as a button", async () => {
    const { mel } = await startChat({ files: { ...TIPS, "tips/a.md": "# Reverse a list\n\nSlice it." } });
    const list = await mel.type("/tip list");
    expect(list.title).toBe("8 tips in 4 topics");
    expect((await mel.press(list, 'Search for "list"')).text).toContain("Reverse a list");
    expect(await mel.reads("/tip list reverse")).toContain("Reverse a list");
    await mel.submit(ZEBRA);
    const status = await mel.type("/tip status");
    expect(status.text).toMatch(/not subscribed.*zebra" is waiting for review/s);
    expect(status.labels).toEqual(["Subscribe", 'Search for "status"']);
  });

  it("keep what followed `add` behind a button, and open the form for `suggest`", async () => {
    const { mel, ada, store, world } = await startChat();
    const title = "Use ctrl-r to search history";
    const added = await mel.type(`/tip add ${title}`);
    expect((await mel.press(added, "Submit this as a tip")).values.title).toBe(title);
    expect((await mel.type(`/tip suggest ${title}`)).values.title).toBe(title);
    const long = await mel.type(`/tip add ${ZEBRA.body}`);
    expect((await mel.press(long, "Submit this as a tip")).values.body).toBe(ZEBRA.body);
    expect((await mel.type(`/tip add ${"word ".repeat(200)}end`)).values.body).toHaveLength(1003);
    expect(await ada.reads("/tip-admin stats")).not.toContain("ctrl-r");
    await prune(store.db, world.now + 8 * DAY);
    expect((await mel.press(long, "Submit this as a tip")).text).toContain("type it again");
  });

  it("give way to a team's tip of that name", async () => {
    const { mel } = await startChat({ files: { "tips/stop.md": "# Stop a container\n\nText." } });
    await mel.type("/tip subscribe");
    const answer = await mel.type("/tip stop");
    expect(answer.title).toBe("Stop a container");
    expect(answer.labels).toContain("Run /tip unsubscribe");
    expect((await mel.type("/tip status")).labels).toContain("Unsubscribe");
  });

  it("each belong to one command", () => {
    const words = COMMANDS.flatMap(({ group, name, otherNames = [], ambiguousNames = [] }) =>
      [...new Set([name, ...otherNames, ...ambiguousNames])].map((word) => `${group} ${word}`),
    );
    expect(
      words.filter((word, index) => words.indexOf(word) !== index || word !== word.toLowerCase()),
    ).toEqual([]);
  });

  it("reach an admin's command from /tip, for admins alone", async () => {
    const { mel, ada, dump } = await startChat();
    expect(await ada.reads("/tip admin review")).toBe("No tips are waiting for review.");
    const before = await dump();
    const offer = await ada.type("/tip skip daily");
    for (const answer of [
      await mel.press(offer, "Run /tip-admin skip daily"),
      await mel.says("/tip-admin skip daily", "message"),
    ])
      expect(answer.text).toContain("Only Tipster's admins");
    expect(await dump()).toEqual(before);
    await ada.press(offer, "Run /tip-admin skip daily");
    expect((await dump()).feeds).not.toEqual(before.feeds);
    expect(await ada.reads("/tip-admin search x")).toContain("Did you mean /tip search?");
  });
});

describe("chat formatting", () => {
  it("is ignored round a command and its options", async () => {
    const { mel, tipNumberFor } = await startChat(UNLIMITED);
    const number = await tipNumberFor("git/bisect");
    for (const mark of ["`", "*", "**", "_", "~", "```"])
      for (const line of [
        `show ${mark}${number}${mark}`,
        `${mark}show ${number}${mark}`,
        `${mark}show${mark} ${number}`,
        `${mark}#${number}${mark}`,
      ])
        expect((await mel.type(`/tip ${line}`)).title, line).toBe(BISECT);
    expect((await mel.type("/tip `/tip git/bisect`")).title).toBe(BISECT);
    expect((await mel.type("/tip *`topics`*")).title).toBe("7 tips in 4 topics");
    expect(
      (await mel.send({ kind: "command", group: "tip", name: "show", options: { key: `**${number}**` } }))
        .title,
    ).toBe(BISECT);
  });

  it("is not seen in code", async () => {
    const { mel } = await startChat();
    for (const code of ["__next__", "*list", "_stop", '"today"', "~/topics"])
      expect(await mel.reads(`/tip ${code}`)).toContain(` for "${code.replaceAll('"', "")}"`);
    expect(await mel.reads("/tip search _zzzz_")).toContain('for "_zzzz_"');
  });

  it("leaves a colleague's name out, and an annotation in", async () => {
    const { mel, tipNumberFor } = await startChat();
    const number = await tipNumberFor("git/bisect");
    for (const text of [`@Ada King ${number}`, `show ${number} for @Ada King`])
      expect(await mel.send({ kind: "text", group: "tip", text, mentions: ["@Ada King"] })).toMatchObject({
        title: BISECT,
        text: expect.stringContaining("Only you can see this"),
      });
    expect(await mel.reads("/tip @MainActor")).toContain('for "@MainActor"');
  });
});

describe("a direct message or a mention", () => {
  it("answers a greeting, thanks or nothing at all in kind", async () => {
    const { mel } = await startChat(UNLIMITED);
    for (const text of ["", "hi", "Hello there!", "good morning 👋", "?"])
      expect((await mel.says(text, "mention")).labels, text).toContain("Show me a tip");
    expect((await mel.says("Thanks!", "message")).text).toBe("Glad to help!");
    expect((await mel.says("hi, bisect", "message")).title).toBe('Tips for "bisect"');
    expect((await mel.says("hello world", "message")).text).toContain('"hello world"');
    const welcome = await mel.says("hi", "message");
    for (const label of welcome.labels) expect((await mel.press(welcome, label)).title).toBeDefined();
  });

  it("offers a form behind a button, with what was typed", async () => {
    const { mel } = await startChat();
    const offer = await mel.says(`submit ${ZEBRA.body}`, "mention");
    expect(offer.placement).toBe("private");
    expect((await mel.press(offer, "Submit a tip")).values.body).toBe(ZEBRA.body);
  });

  it("puts a tip or results in the thread, and keeps the rest private", async () => {
    const { mel, ada, member } = await startChat();
    expect(await mel.says("git/bisect", "mention")).toMatchObject({
      placement: "channel",
      labels: ["Another", "Useful", "Outdated or wrong"],
    });
    for (const text of ["rebase", "today", "topic git"])
      expect((await mel.says(text, "mention")).placement).toBe("channel");
    for (const text of [
      "subscribe",
      "status",
      "stop",
      "pause",
      "forget",
      "zzzz",
      "#999",
      "help",
      "admin stats",
      "skip daily",
    ])
      expect((await ada.says(text, "mention")).placement, text).toBe("private");
    const muted = member("slack", "U0SAM", "Sam", { mayPost: false });
    expect((await muted.says("today", "mention")).placement).toBe("private");
    const direct = await mel.says("today", "message");
    expect(direct.placement).toBe("private");
    expect(direct.labels).not.toContain("Share");
  });
});

describe("hints", () => {
  const start = () =>
    startChat({
      files: { ...TIPS, "tips/a.md": "# On /tip help\n\nType /tip search x at=9:00." },
      syntax: {
        slack: { command: (group) => `/dev${group}` },
        discord: { option: (name, value) => `${name}:${value}`, namesOptions: true },
      },
    });

  it("use a renamed command everywhere, and leave a tip's and a member's words alone", async () => {
    const { ada } = await start();
    const lines = COMMANDS.flatMap(({ group, name }) =>
      ["", "help", "999", "daily zzzz"].map((rest) => `/${group} ${name} ${rest}`),
    );
    for (const line of [...lines, "/tip hlep", "/tip-admin zzzz"]) {
      const { text, labels } = await ada.type(line);
      if (!text.includes("On /tip help")) expect([text, ...labels].join("\n"), line).not.toMatch(/\/tip\b/);
    }
    expect(await ada.reads("/tip a")).toContain("On /tip help\nType /tip search x at=9:00.");
    expect(await ada.reads("/tip search zzzz /tip")).toMatch(/"zzzz \/tip".*\/devtip submit/s);
    expect((await ada.says("/devtip topics", "message")).title).toContain("topics");
  });

  it("name each option where the platform needs that", async () => {
    const { dora } = await start();
    expect(await dora.reads("/tip show")).toContain("For example: /tip show key:42");
    const help = await dora.reads("/tip-admin help");
    expect(help).toContain("/tip-admin retire tip:TIP");
    expect(help).not.toContain("=");
  });
});

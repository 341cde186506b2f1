import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { DAY, MINUTE } from "../../src/base/clock.js";
import { numberedTips } from "../support/scratch.js";
import { FEED_CHANNEL, startChat } from "./chat.js";
import { LONG_LINES, TIPS } from "./tips.js";

describe("/tip random and /tip topic", () => {
  it("go through every current tip before one comes again, and never give one twice running", async () => {
    const { mel, dan, world } = await startChat({ files: numberedTips("tips/git", 6) });
    await dan.type("/tip");
    const titles = [];
    for (let count = 0; count < 12; count++, world.now += MINUTE)
      titles.push((await mel.type(count % 2 ? "/tip" : "/tip random")).title);
    expect(new Set(titles.slice(0, 6)).size).toBe(6);
    expect(new Set(titles.slice(6)).size).toBe(6);
    expect(titles[6]).not.toBe(titles[5]);
  });

  it("keep Another on the topic, and leave out drafts and deprecated tips", async () => {
    const { mel } = await startChat();
    let answer = await mel.type("/tip topic git");
    const titles = new Set([answer.title]);
    for (let count = 0; count < 8; count++) {
      answer = await mel.press(answer, "Another");
      titles.add(answer.title);
    }
    expect(answer.placement).toBe("replace");
    expect([...titles].sort()).toEqual([
      "Change branches with switch",
      "Find a bad commit with bisect",
      "Rebase a branch onto another",
      "Rebase with autosquash",
    ]);
  });

  it("forgive a slip or a nickname, and offer what they will not assume", async () => {
    const { mel } = await startChat();
    for (const typed of ["topic JavaScript", "topic javscript", "topic #js", "js", "random js"])
      expect((await mel.type(`/tip ${typed}`)).title).toBe("Default a value");
    expect((await mel.type("/tip topic Objective C")).title).toContain("Loud");
    const offer = await mel.type("/tip topic java");
    expect(offer.text).toBe('There is no topic "java". Did you mean javascript?');
    expect((await mel.press(offer, "javascript")).title).toBe("Default a value");
    expect(await mel.reads("/tip topic")).toContain("such as git, javascript, objective-c or python");
  });

  it("say so when there are no tips", async () => {
    const { mel } = await startChat({ files: {} });
    for (const line of ["/tip", "/tip today"]) expect(await mel.reads(line)).toContain("no tips here yet");
    expect((await mel.send({ kind: "home" })).labels).toEqual(["Subscribe"]);
  });
});

describe("/tip show", () => {
  it("takes a number, an id or an alias, with or without the command's name", async () => {
    const { mel, tipNumberFor } = await startChat();
    const number = await tipNumberFor("git/rebase");
    for (const key of [number, `#${number}`, "git/rebase", "Git/Rebase.md", "`rebase onto`", "Rebase  Onto"])
      for (const line of [`/tip show ${key}`, `/tip ${key}`])
        expect(await mel.type(line)).toMatchObject({
          title: "Rebase a branch onto another",
          placement: "private",
        });
    for (const line of ["/tip show 999", "/tip #999"])
      expect(await mel.reads(line)).toMatch(/^There is no tip #?999/);
    expect(await mel.reads("/tip show haystack")).toContain("Find a bad commit");
  });

  it("warns of a deprecated tip and leads to its replacement", async () => {
    const { mel } = await startChat();
    const old = await mel.type("/tip show git/checkout");
    expect(old.text).toContain("Deprecated.");
    expect((await mel.press(old, "Show the replacement")).title).toBe("Change branches with switch");
  });

  it("offers related tips", async () => {
    const { mel } = await startChat({ files: { ...TIPS, ...numberedTips("tips/misc", 20) } });
    const related = await mel.press(await mel.type("/tip git/rebase"), "See also: Rebase with autosquash");
    expect(related.title).toBe("Rebase with autosquash");
  });

  it("does not take a link to 1.md for a link to tip #1", async () => {
    const { mel } = await startChat({
      files: { "tips/a.md": "# A\n\nSee [one](1.md), [b](b.md).", "tips/b.md": "B" },
    });
    expect(await mel.reads("/tip show a")).toContain("See one, b (tip #2).");
  });

  it("shares to the channel with the sharer's name, and without a Share button", async () => {
    const { dan } = await startChat();
    const shared = await dan.press(await dan.type("/tip git/bisect"), "Share");
    expect(shared).toMatchObject({
      placement: "channel",
      labels: ["Another", "Useful", "Outdated or wrong"],
    });
    expect(shared.text).toContain("Shared by Dan");
  });

  it("neither offers nor honours Share where the member may not post", async () => {
    const { dan, member } = await startChat();
    const muted = member("discord", "4002", "Dan", { mayPost: false });
    expect((await muted.send({ kind: "button", id: "another" })).labels).not.toContain("Share");
    expect(await muted.press(await dan.type("/tip git/bisect"), "Share")).toMatchObject({
      placement: "private",
      text: expect.stringContaining("can't share from here"),
    });
  });

  it("names the source's site, and the code's language where no topic does", async () => {
    const source = "https://www.github.com/nodejs/node/blob/main/doc/api/test.md#mocking";
    const { mel } = await startChat({
      files: {
        "tips/testing/a.md": `---\nsource: ${source}\nstatus: reference\n---\n# Mock\n\n~~~js\nmock.fn();\n~~~`,
        "tips/objective-c/b.md": "---\nsource: The Book, page 3\n---\n# Log\n\n~~~objc\nNSLog(x);\n~~~",
      },
    });
    const mock = await mel.type("/tip testing/a");
    expect(mock.text).toMatch(
      /^Mock\nmock.fn\(\);\nSource: github.com\/nodejs\/node\n#\d · testing, javascript$/,
    );
    expect(JSON.stringify(mock.reply)).toContain(`"url":"${source}"`);
    expect(await mel.reads("/tip objective-c/b")).toMatch(/Source: The Book, page 3\n#\d · objective-c$/);
  });

  it.each(["mel", "dan"] as const)(
    "gives %s a long shared tip whole, behind a private Read more",
    async (who) => {
      const reader = (await startChat())[who];
      let page = await reader.press(await reader.type("/tip python/listing"), "Share");
      const lines = page.text.match(/^print.*/gm) ?? ([] as string[]);
      expect(page.labels).toContain("Read more");
      while (page.labels.includes("Read more")) {
        page = await reader.press(page, "Read more");
        expect(page.placement).toBe("private");
        lines.push(...(page.text.match(/^print.*/gm) ?? []));
      }
      expect(lines).toEqual(LONG_LINES);
    },
  );

  it("answers kindly on every button of a tip that has gone", async () => {
    const { mel, folder, sync } = await startChat();
    const tip = await mel.type("/tip python/listing");
    rmSync(join(folder, "tips/python"), { recursive: true });
    await sync();
    for (const label of ["Read more", "Share", "Useful", "Outdated or wrong"])
      expect(await mel.press(tip, label)).toMatchObject({
        text: expect.stringContaining("no longer in the library"),
        placement: "private",
      });
    expect((await mel.send({ kind: "button", id: "another:python" })).labels).toContain("Share");
  });
});

describe("/tip today", () => {
  it("is the same for everyone all day, also when tips are added, and changes overnight", async () => {
    const chat = await startChat();
    const { title } = await chat.mel.type("/tip today");
    rmSync(join(chat.folder, title === "Default a value" ? "tips/python" : "tips/javascript"), {
      recursive: true,
    });
    await chat.sync();
    expect((await chat.dan.type("/tip today")).title).toBe(title);
    const week = new Set();
    for (let day = 0; day < 6; day++) {
      chat.world.now += DAY;
      week.add((await chat.dan.type("/tip today")).title);
    }
    expect(week.size).toBe(6);
  });

  it("is the feed's tip in a feed's channel, and looking does not use it up", async () => {
    const { ada, member } = await startChat({ files: numberedTips("tips/git", 40) });
    const reader = member("slack", "U0SAM", "Sam", { channel: FEED_CHANNEL });
    const coming = /#\d+/.exec(await reader.reads("/tip today"))?.[0];
    expect(await ada.reads("/tip-admin post daily")).toContain(`Tip ${coming} is on its way`);
    expect(await reader.reads("/tip today")).toContain(`\n${coming} ·`);
  });
});

describe("/tip topics and /tip help", () => {
  it("count current tips only", async () => {
    const { mel } = await startChat();
    expect(await mel.reads("/tip topics")).toContain(
      "7 tips in 4 topics\ngit (4), javascript (1), objective-c (1), python (1)",
    );
  });

  it("list every command, and explain one", async () => {
    const { bot, mel, ada } = await startChat();
    for (const { group, name } of bot.commands)
      expect(await ada.reads(`/${group} help`)).toContain(`/${group} ${name}`);
    expect(await mel.reads("/tip help")).not.toContain("tip-admin");
    for (const line of ["/tip help subscribe", "/tip subscribe help"])
      expect(await mel.reads(line)).toMatch(/\nzone .*\nFor example: \/tip subscribe 8:30am/s);
    expect(await ada.reads("/tip-admin feed --help")).toContain("catch_up How late");
  });

  it("are pointed to after a slip", async () => {
    const { mel, ada } = await startChat();
    expect(await mel.reads("/tip subscibe 8am")).toContain("it is /tip subscribe");
    expect(await ada.reads("/tip pause daily")).toContain("it is /tip-admin pause");
    expect(await mel.reads("/tip hlep")).toContain("it is /tip help");
    for (const words of ["for loop", "heap", "format", "status code", "random number"])
      expect(await ada.reads(`/tip ${words}`)).not.toContain("If you meant");
    expect(await mel.reads("/tip status")).not.toContain("tip-admin");
    expect(await ada.reads("/tip-admin staus")).toContain("Did you mean /tip-admin status?");
    expect(await ada.reads("/tip-admin stats")).not.toContain("subscibe");
  });
});

it("limits each member's requests for a minute, and no one else's", async () => {
  const { mel, dan, ada, world } = await startChat({ config: { commands_per_minute: 3 } });
  for (let count = 0; count < 3; count++) expect(await mel.reads("/tip topics")).toContain("7 tips");
  expect(await mel.reads("/tip topics")).toContain("more than 3 requests in a minute");
  for (const other of [dan, ada, ada, ada, ada]) expect(await other.reads("/tip topics")).toContain("7 tips");
  world.now += MINUTE;
  expect(await mel.reads("/tip topics")).toContain("7 tips");
});

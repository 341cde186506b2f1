import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { packageFile } from "../../src/base/package-files.js";
import { ServedTips } from "../../src/domain/served-tips.js";
import { isUpToDate } from "../../src/domain/tip.js";
import { tipView } from "../../src/domain/tip-view.js";
import { readTipFolder } from "../../src/library/files/read-folder.js";
import { lintTips } from "../../src/library/lint.js";
import { splitIntoPages } from "../../src/message/view.js";
import { discordRenderer } from "../../src/platforms/discord/render.js";
import { slackRenderer } from "../../src/platforms/slack/render.js";
import { openSearchIndex } from "../../src/search/index.js";
import { harmfulLines } from "../../src/tools/examples/harmful-lines.js";

const folder = readTipFolder(packageFile("tips"));
const tips = folder.tips.map(({ tip }, index) => ({
  ...tip,
  number: index + 1,
  hash: tip.id,
  fromMember: false,
}));
const current = tips.filter(({ status }) => status === "current");
const served = new ServedTips("", tips);
const ids = (found) => found.map(({ id }) => id);
const countWith = (...wanted) =>
  current.filter(({ topics }) => wanted.some((topic) => topics.includes(topic))).length;
const quizzes = current.flatMap(({ quiz }) => quiz ?? []);
const APPLE_FOLDER = /^(swift|swiftui|objective-c|ios|xcode|debugging)\//;

describe("the built-in library", () => {
  it("passes its own check", () => {
    expect([...folder.problems, ...lintTips(folder.tips)]).toEqual([]);
  });

  it("has no example that harms someone who pastes it", () => {
    expect(folder.tips.flatMap(({ tip, ...file }) => harmfulLines({ ...file, body: tip.body }))).toEqual([]);
  });

  it("keeps every released id", () => {
    const released = readFileSync(new URL("released-ids.txt", import.meta.url), "utf8")
      .trim()
      .split("\n");
    expect(released.filter((id) => served.find(id)?.id !== id)).toEqual([]);
  });

  it("has at least 600 current tips", () => {
    expect(current.length).toBeGreaterThanOrEqual(600);
  });

  it("gives each current tip a level", () => {
    expect(ids(current.filter(({ level }) => !level))).toEqual([]);
  });

  it("gives every Apple tip the topic apple, so that a team can leave them out", () => {
    expect(ids(tips.filter(({ id, topics }) => APPLE_FOLDER.test(id) && !topics.includes("apple")))).toEqual(
      [],
    );
  });

  it("is less than a quarter about Apple's platforms", () => {
    expect(countWith("apple") / current.length).toBeLessThan(1 / 4);
  });

  it("lasts a web team a year of working days", () => {
    expect(
      countWith("javascript", "typescript", "css", "html", "react", "node", "git"),
    ).toBeGreaterThanOrEqual(260);
  });

  it.each(Object.entries({ docker: 15, go: 15, rust: 15, java: 15, vim: 15, swiftui: 10 }))(
    "has enough on %s",
    (topic, least) => {
      expect(countWith(topic)).toBeGreaterThanOrEqual(least);
    },
  );

  it("keeps a fifth of the current tips under 500 characters", () => {
    expect(current.filter(({ body }) => body.length < 500).length / current.length).toBeGreaterThanOrEqual(
      1 / 5,
    );
  });

  it("has at least 250 quizzes", () => {
    expect(quizzes.length).toBeGreaterThanOrEqual(250);
  });

  it.each([
    ["longest", Math.max],
    ["shortest", Math.min],
  ])("gives little to someone who always picks a quiz's %s choice", (_, pick) => {
    let [score, chance] = [0, 0];
    for (const { answer, wrong } of quizzes) {
      const lengths = [answer, ...wrong].map(({ length }) => length);
      const picked = lengths.filter((length) => length === pick(...lengths));
      if (picked[0] === answer.length) score += 1 / picked.length;
      chance += 1 / lengths.length;
    }
    // Five points is about two standard errors for 300 quizzes.
    expect((score - chance) / quizzes.length).toBeLessThan(0.05);
  });

  it("gives every tip an example, what it applies to and a source", () => {
    expect(
      ids(
        tips.filter(
          ({ body, appliesTo, source }) =>
            !body.includes("```") || !appliesTo || !source?.startsWith("https://"),
        ),
      ),
    ).toEqual([]);
  });

  it("marks at least 85% of all tips to be run or compiled", () => {
    const checked = tips.filter(({ body }) => /^ *```\S+ (run|compile)\b/m.test(body));
    expect(checked.length / tips.length).toBeGreaterThanOrEqual(0.85);
  });

  it("points each deprecated tip at one that is up to date", () => {
    const deprecated = tips.filter(({ status }) => status === "deprecated");
    expect(ids(deprecated)).toContain("objective-c/defs");
    expect(ids(deprecated.filter(({ replacedBy }) => !isUpToDate(served.find(replacedBy ?? ""))))).toEqual(
      [],
    );
  });

  it("credits the sixteen ideas from the reader round-up without naming an author", () => {
    const credited = tips.filter(({ body }) => body.includes("https://nshipster.com/new-years-2016/"));
    expect(credited).toHaveLength(16);
    expect(ids(credited.filter(({ author }) => author))).toEqual([]);
  });

  it("fits each tip in one message on Slack and on Discord", () => {
    const isLong = (view) =>
      [slackRenderer, discordRenderer].some((renderer) => splitIntoPages(view, renderer).length > 1);
    expect(ids(tips.filter((tip) => isLong(tipView(tip, served))))).toEqual([]);
  });
});

describe("searching it", () => {
  const index = openSearchIndex(":memory:");
  beforeAll(() => index.update("1", tips, async (numbers) => numbers.map((number) => tips[number - 1])));
  afterAll(() => index.close());
  const firstFor = (query) => index.search(query, { limit: 1 }).hits[0]?.id;
  const terms = ["objective-c", "swift"].flatMap((name) =>
    Object.entries(JSON.parse(readFileSync(new URL(`${name}-terms.json`, import.meta.url), "utf8"))),
  );

  it.each(terms)("for %s finds %s first", (term, id) => {
    expect([firstFor(term), served.find(term)?.id]).toEqual([id, id]);
  });

  it("for any alias finds its tip first", () => {
    expect(tips.flatMap(({ id, aliases }) => aliases.filter((alias) => firstFor(alias) !== id))).toEqual([]);
  });
});

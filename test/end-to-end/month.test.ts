import { expect, it, onTestFinished, vi } from "vitest";
import { MINUTE } from "../../src/base/clock.js";
import type { Shown, StandIn } from "../stand-ins/stand-in.js";
import { deployment } from "../support/deployment.js";
import { numberedTips, writeFiles } from "../support/scratch.js";
import { shiftableClock } from "../support/shiftable-clock.js";
import { programWithLibrary } from "../support/small-library.js";
import { buttonLabels, connect, expectCleanEnd } from "./running.js";

const PICTURE = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==",
  "base64",
);
const RIDDLE =
  "# Our riddle\n\nWho owns teh pager?\n\n![The rota](rota.png)\n\n<details><summary>Answer</summary>\n\nWhoever deployed last.\n\n</details>\n";

const BUILT_IN = {
  ...numberedTips("tips/git", 6),
  ...numberedTips("tips/css", 6),
  ...numberedTips("tips/apple", 20),
};

/** Moves the program and the stand-ins to a time in Berlin, in the autumn of 2084. */
function calendar(folder: string) {
  const clock = shiftableClock(folder);
  const realNow = Date.now;
  let shift = 0;
  const spy = vi.spyOn(Date, "now").mockImplementation(() => realNow() + shift);
  onTestFinished(() => spy.mockRestore());
  return {
    env: clock.env,
    advance(ms: number) {
      shift += ms;
      clock.advance(ms);
    },
    goTo(day: string) {
      this.advance(Date.parse(`2084-${day}T09:00:00+02:00`) - Date.now());
    },
  };
}

const isOurs = ({ title }: Shown) => /team|Our/.test(title);

it("lets a team lead steer a month of posts on both services", { timeout: 180_000 }, async () => {
  const site = await deployment(numberedTips("tips/team", 2));
  const both: StandIn[] = [site.slack, site.discord];
  const teams = both.map((chat) => {
    const [channel, fortnightlyChannel] = [chat.addChannel(), chat.addChannel()];
    const as = { user: chat.users.admin };
    return {
      chat,
      channel,
      fortnightlyChannel,
      posts: () => chat.messages(channel),
      fortnightly: () => chat.messages(fortnightlyChannel),
      admin: async (name: string, options: Record<string, string>) =>
        (await chat.command("tip-admin", name, Object.values(options).join(" "), { ...as, options })).message,
      press: async (message: Shown, label: string) => (await chat.press(message, label, as)).message,
    };
  });
  site.configure({
    tips: ["builtin", "./tips"],
    stack: ["-apple"],
    hide: ["git/tip-1"],
    timezone: "Europe/Berlin",
    holidays: "DE",
    feeds: teams.flatMap(({ chat: { name: platform }, channel, fortnightlyChannel }) => [
      { name: platform, platform, channel, at: "9am", days: ["tue", "thu"] },
      {
        ...{ name: `fortnightly-${platform}`, platform, channel: fortnightlyChannel, at: "9am" },
        ...{ every: "2 weeks", from: "2084-10-03", holidays: "none", topics: ["-apple", "-git", "-team"] },
        heading: "Every other Tuesday",
      },
    ]),
  });
  const time = calendar(site.cwd);
  time.goTo("09-25");
  const program = await connect(site.start({ main: programWithLibrary(BUILT_IN), env: time.env }), both);
  const logged = (text: string) => `${program.stdout}${program.stderr}`.split(text).length - 1;
  const days = new Map<string, string>();
  const postingDay = ({ channel, id }: Shown) => days.get(channel + id);
  /** Waits until the day's posts are on record, since the clock must not move during a request. */
  const live = async (day: string) => {
    const before = logged('"Posted');
    time.goTo(day);
    await expect.poll(() => logged('"Posted'), { message: day }).toBe(before + teams.length);
    for (const post of teams.flatMap(({ posts, fortnightly }) => [...posts(), ...fortnightly()]))
      days.set(post.channel + post.id, postingDay(post) ?? day);
  };
  /** After a jump in time, Slack's SDK soon gives its socket up, and a command sent just then would be lost. */
  const renewSocket = async () => {
    site.slack.dropSocket();
    await expect.poll(() => site.slack.openSockets()).toBe(1);
  };
  const [lead] = teams;
  const find = async (key: string) => (await lead.chat.command("tip", "show", key)).message.text;

  // The first week: the lead prunes the library, and swaps a coming tip.
  expect(await find("git/tip-1")).not.toContain("Text 1 of tips/git");
  expect((await lead.admin("retire", { tip: "git/tip-2" })).text).toContain("I've retired");
  const retired = await lead.admin("retire", { tip: "css/tip-1" });
  expect(await find("css/tip-1")).not.toContain("Text 1 of tips/css");
  await lead.press(retired, "Restore");
  expect(await find("css/tip-1")).toContain("Text 1 of tips/css");

  const promised: string[][] = [];
  const titlesIn = ({ text }: Shown) => text.match(/Tip \d+ of tips\/\w+/g)?.slice(-5) ?? [];
  for (const { chat, admin, press } of teams) {
    expect((await admin("skip", { feed: chat.name, date: "2084-10-17" })).text).toContain("17 October");
    const list = await admin("upcoming", { feed: chat.name });
    const place = titlesIn(list).findIndex((title) => !title.includes("team"));
    const swapped = await press(list, buttonLabels(list).filter((label) => label.startsWith("Swap"))[place]);
    expect(titlesIn(swapped)[place]).not.toBe(titlesIn(list)[place]);
    promised.push(titlesIn(swapped));
  }
  await live("09-26");
  await live("09-28");

  // The second week starts with a public holiday, which only the fortnightly feeds ignore.
  await live("10-03");
  await live("10-05");
  await live("10-10");
  await live("10-12");
  expect(teams.map(({ posts }) => posts().map(({ title }) => title))).toEqual(promised);
  for (const { posts } of teams) {
    const ours = posts().map(isOurs);
    expect([ours[0] || ours[1], ours.slice(0, 4).filter(Boolean).length]).toEqual([true, 2]);
  }

  // The fourth week: a new tip with a picture, a spoiler and a typo.
  await live("10-17");
  await renewSocket();
  writeFiles(site.cwd, { "tips/team/riddle.md": RIDDLE, "tips/team/rota.png": PICTURE });
  await lead.admin("reload", {});
  for (const { chat, admin } of teams) await admin("queue", { feed: chat.name, tip: "team/riddle" });
  await live("10-19");
  await renewSocket();
  for (const { chat, posts } of teams) {
    const post = posts()[5];
    expect(post).toMatchObject({ heading: "Tip of the day · team", title: "Our riddle" });
    for (const user of [chat.users.member, chat.users.owner]) await chat.press(post, "Useful", { user });
  }
  const onSlack = lead.posts()[5];
  expect(onSlack.text).not.toContain("Whoever deployed last");
  expect((await lead.press(onSlack, "Show hidden text")).text).toContain("Whoever deployed last");
  expect(JSON.stringify(teams[1].posts()[5].raw)).toMatch(/\|\|Whoever deployed last\.\|\|/);

  writeFiles(site.cwd, { "tips/team/riddle.md": RIDDLE.replace("teh", "the") });
  await lead.admin("reload", {});
  time.advance(MINUTE);
  for (const { posts } of teams) {
    await expect.poll(() => posts()[5].text).toContain("Who owns the pager?");
    await expect.poll(() => buttonLabels(posts()[5])).toContain("Useful · 4");
    expect(posts()[5]).toMatchObject({ pings: [], pictures: [{ alt: "The rota", bytes: PICTURE }] });
  }

  await renewSocket();
  for (const { chat, admin } of teams) await admin("takedown", { feed: chat.name });
  await expect.poll(() => logged("Took a post down")).toBe(2);
  await live("10-24");
  await live("10-26");

  for (const { posts, fortnightly } of teams) {
    expect(posts().map(postingDay)).toEqual(["09-26", "09-28", "10-05", "10-10", "10-12", "10-24", "10-26"]);
    const titles = posts().map(({ title }) => title);
    expect(new Set(titles).size).toBe(titles.length);
    expect(titles.join("\n")).not.toMatch(/apple|Tip [12] of tips\/git/);
    expect(fortnightly().map((post) => [postingDay(post), post.heading])).toEqual([
      ["10-03", "Every other Tuesday · css"],
      ["10-17", "Every other Tuesday · css"],
    ]);
  }
  await expectCleanEnd(site.cwd, [program], both);
});

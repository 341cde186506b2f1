import Database from "better-sqlite3";
import { expect, it } from "vitest";
import { MINUTE } from "../../src/base/clock.js";
import { ZEBRA } from "../commands/tips.js";
import { UNLISTED_GUILD } from "../stand-ins/discord/world.js";
import type { Shown } from "../stand-ins/stand-in.js";
import { jsonLines } from "../support/program.js";
import { arrival, buttonLabels, running } from "./running.js";

const CODE = 'if (a < b && c) {\n\tprint("<@U1> __x__ *y*");\n}';

it("takes a tip from Slack through review on Discord to both feeds and the round-ups", async () => {
  let reviewChannel = "";
  const { slack, discord, both, tipster, finish } = await running((site) => {
    reviewChannel = site.discord.addChannel();
    return { review: { platform: "discord", channel: reviewChannel } };
  });
  const admin = { user: discord.users.admin };
  const feeds = both.map((chat) => ({ chat, channel: chat.addChannel() }));
  const changeFeeds = async (action: string, cron: string) => {
    for (const { chat, channel } of feeds) {
      const options = { action, name: chat.name, platform: chat.name, channel, cron };
      const { text } = (await discord.command("tip-admin", "feed", "", { ...admin, options })).message;
      expect(text).toContain("The next post is");
      expect(text).not.toContain("To fix");
    }
  };
  await changeFeeds("add", "0 0 29 2 *");

  const { form } = await slack.saveAsTip("Compare before you print.", CODE);
  const preview = (await slack.submit(form, { title: ZEBRA.title, topics: "js" })).message;
  expect(preview).toMatchObject({ private: true, code: [CODE] });
  const credit = /By [^·]+/.exec(preview.text)?.[0].trim() ?? "";
  expect(credit).toMatch(/^By mel/i);
  const card = await arrival(() => discord.messages(reviewChannel), ZEBRA.title);
  for (const chat of both)
    expect((await chat.command("tip", "search", "zebra")).message.text).toContain("Nothing found");

  expect((await discord.press(card, "Approve", admin)).message.text).toContain("Approved as tip #10");
  expect((await discord.press(card, "Approve", admin)).message.text).toContain("already approved");
  await arrival(() => slack.directMessages(slack.users.member), "was approved as tip #10");
  await changeFeeds("edit", "* * * * * *");
  for (const { chat, channel } of feeds) {
    const post = await arrival(() => chat.messages(channel));
    await chat.command("tip-admin", "pause", chat.name, { user: chat.users.admin });
    expect(post).toMatchObject({
      title: ZEBRA.title,
      code: [CODE],
      text: expect.stringContaining(credit),
      pings: [],
    });
    expect((await chat.command("tip", "search", "zebra")).message.text).toContain(`#10 ${ZEBRA.title}`);

    const as = { user: chat.users.admin };
    const roundup = (await chat.command("tip-admin", "roundup", "", as)).message;
    await chat.press(roundup, "Post to this channel", as);
    expect((await chat.press(roundup, "Post to this channel", as)).message.private).toBe(true);
    expect(chat.messages(chat.channel).map(({ text }) => text)).toEqual([
      expect.stringContaining(`${ZEBRA.title}, from ${credit.slice(3)}`),
    ]);
  }
  const article = (await tipster("roundup", "--since", "2020-01-01")).stdout;
  for (const part of [`Thanks to ${credit.slice(3)}.`, `## ${ZEBRA.title}`, CODE])
    expect(article).toContain(part);

  expect((await tipster("export", "--format", "markdown", "--readers", "--to", "tips")).code).toBe(0);
  const [found] = jsonLines((await tipster("search", "zebra", "--json")).stdout);
  expect(found.results).toMatchObject([{ number: 10 }]);
  expect(slack.directMessages(slack.users.member)).toHaveLength(1);
  await finish();
});

it("lets no member, owner, unlisted server or replayed button act as an admin", async () => {
  const { slack, discord, both, database, finish } = await running(({ slack }) => ({
    review: { platform: "slack", channel: slack.channel },
    feeds: [{ name: "daily", platform: "slack", channel: slack.addChannel(), cron: "0 0 29 2 *" }],
  }));
  const { form } = await discord.saveAsTip("Compare before you print.", CODE);
  expect(form.values.body).toContain(CODE);
  await discord.submit(form, { title: ZEBRA.title });
  await arrival(() => slack.messages(slack.channel), ZEBRA.title);
  const state = () => {
    const file = new Database(database, { readonly: true });
    const queries = [
      "* from tips",
      "* from submissions",
      "name, paused_until, next_at from feeds",
      "marker from deliveries",
    ];
    const rows = queries.map((query) => file.prepare(`select ${query}`).all());
    file.close();
    return rows;
  };
  const before = state();

  for (const chat of both) {
    const admin = { user: chat.users.admin };
    const card = (await chat.command("tip-admin", "review", "", admin)).message;
    const declining = (await chat.press(card, "Decline", admin)).form;
    const unlisted =
      chat === discord
        ? [{ ...admin, channel: discord.addChannel({ guild: UNLISTED_GUILD }) }]
        : [{ ...admin, team: "T0OTHER" }];
    for (const as of [{ user: chat.users.member }, { user: chat.users.owner }, ...unlisted]) {
      const attempts = [
        ...["pause", "skip", "post"].map((name) => () => chat.command("tip-admin", name, "daily", as)),
        ...["Approve", "Edit", "Decline"].map((label) => () => chat.press(card, label, as)),
        // Slack gives the bot no way to answer in another workspace's window.
        ...("team" in as ? [] : [() => chat.submit(declining, { reason: "No." }, as)]),
      ];
      for (const attempt of attempts)
        expect((await attempt()).message).toMatchObject({
          private: true,
          text: expect.stringMatching(
            as.user === admin.user
              ? /not set up for this server|only members of the workspace/
              : /Only Tipster's admins/,
          ),
        });
    }
  }
  expect(state()).toEqual(before);

  const admin = { user: slack.users.admin };
  const press = async (message: Shown, label: string) => (await slack.press(message, label, admin)).message;
  const card = await arrival(() => slack.messages(slack.channel), ZEBRA.title);
  await press(card, "Approve");
  await arrival(() => discord.directMessages(discord.users.member), "was approved");
  expect((await press(card, "Decline")).text).toContain("already approved");
  const tip = (await discord.command("tip", "show", "10")).message;
  await discord.submit((await discord.press(tip, "Outdated or wrong")).form, {
    note: "It does not compile.",
  });
  const report = await arrival(() => slack.messages(slack.channel), "It does not compile.");
  expect((await slack.press(report, "Retire")).message.text).toContain("Only Tipster's admins");
  const retired = await press(report, "Retire");
  expect((await press(retired, "Restore")).text).toContain("is back");
  expect((await press(report, "Retire")).text).toContain("checking first: retire");
  await slack.command("tip-admin", "retire", "10", admin);
  expect((await press(retired, "Restore")).text).toContain("checking first: restore");
  await finish();
});

it("sends a subscriber one direct message, and ends quietly for those who cannot be reached", async () => {
  const { slack, discord, both, database, restart, finish } = await running(({ slack }) => ({
    alerts: { platform: "slack", channel: slack.channel },
  }));
  const home = (await slack.openHome()).message;
  expect(home.text).toContain((await slack.command("tip", "today")).message.title);
  expect((await slack.press(home, "Subscribe")).message.text).toContain("every day at 09:00, Berlin time");
  expect(buttonLabels((await slack.openHome()).message)).toContain("Unsubscribe");

  const due = new Date(Math.floor(Date.now() / MINUTE - 1) * MINUTE);
  const options = { time: due.toISOString().slice(11, 16), topics: "js", zone: "UTC" };
  for (const chat of both)
    for (const state of ["present", "left", "closed-dms"] as const) {
      const user = state === "present" ? chat.users.member : chat.addPerson(state);
      expect((await chat.command("tip", "subscribe", "", { user, options })).message.text).toMatch(
        new RegExp(`${options.time},? UTC`),
      );
      chat.setPersonState(user, state);
    }
  // As if they had subscribed yesterday, so that the test need not wait for a minute to come round.
  await restart(() => {
    const file = new Database(database);
    file
      .prepare("update feeds set next_at = ?, next_key = ?")
      .run(due.getTime(), due.toISOString().slice(0, 10));
    file.close();
  });

  const status = async () =>
    (await discord.command("tip-admin", "status", "", { user: discord.users.admin })).message.text;
  await expect.poll(status, { interval: 250 }).toContain("2 subscribers");
  for (const chat of both) {
    const tip = await arrival(() => chat.directMessages(chat.users.member), "Default a value");
    expect((await chat.press(tip, "Unsubscribe")).message.text).toContain("You are unsubscribed");
  }
  expect(await status()).toContain("0 subscribers");
  await finish();
  expect(both.map((chat) => chat.directMessages(chat.users.member).length)).toEqual([1, 1]);
  expect(slack.messages(slack.channel)).toEqual([]);
});

import { describe, expect, it } from "vitest";
import { TIPS } from "../commands/tips.js";
import { deployment } from "../support/deployment.js";
import { runProgram } from "../support/program.js";
import { arrival, buttonLabels, running } from "./running.js";

const BISECT = "Find a bad commit with bisect";
const F = "```";
const UNLIMITED = { commands_per_minute: 1000 };

describe("the built program", () => {
  it("understands what a new member types, on both platforms", async () => {
    const files = {
      ...TIPS,
      "tips/javascript/rest.md": "# Gather the rest of the arguments\n\nUse three dots.",
    };
    const { slack, discord, both, finish } = await running(
      ({ slack }) => ({
        ...UNLIMITED,
        feeds: [{ name: "tips for juniors", platform: "slack", channel: slack.addChannel(), at: "09:00" }],
      }),
      files,
    );
    const typed = async (text: string) => (await slack.command("tip", text)).message;
    for (const word of ["stop", "off"]) {
      await typed("subscribe");
      expect((await typed(word)).text).toContain("You are unsubscribed");
    }
    expect(buttonLabels(await typed("list"))).toEqual(['Search for "list"']);
    expect((await typed("status")).text).toContain("not subscribed");
    expect(buttonLabels(await typed("another"))).toContain("Share");
    expect((await typed("`today`")).title).toBe((await typed("today")).title);
    const title = "Use ctrl-r to search history";
    expect((await slack.press(await typed(`add ${title}`), "Submit this as a tip")).form.values.title).toBe(
      title,
    );
    expect((await slack.slash("/tip", `<@${slack.users.admin.id}> 2`)).message.title).toBe(BISECT);
    expect((await typed("subscribe every 2 days")).text).not.toContain("02:00");
    expect((await typed("subscribe 3 tips a day")).text).not.toContain("You are subscribed");
    expect((await typed("subscribe 9h São Paulo")).text).toMatch(/You are subscribed.*09:00/);

    for (const chat of both) {
      const tip = async (name: string, text?: string) => (await chat.command("tip", name, text)).message;
      expect((await tip("show", "*2*")).title).toBe(BISECT);
      expect((await tip("search", "rust")).text).toMatch(
        /Nothing found|No close match|in case "rust" was a typo/,
      );
      const weak = await tip("search", "How do I rename a git branch?");
      expect(weak.title).toMatch(/^No close match/);
      expect((await chat.press(weak, "Submit a tip")).form.title).toBe("Submit a tip");
      const options = { time: "17 h 42", zone: "Zürich" };
      expect((await chat.command("tip", "subscribe", "", { options })).message.text).toContain("17:42");

      const question = await tip("forget");
      expect((await tip("status")).text).toContain("You are subscribed");
      expect((await chat.press(question, "Erase my data")).message.text).toContain("Erased");
      expect((await tip("status")).text).toContain("not subscribed");

      const as = { user: chat.users.admin };
      expect((await chat.command("tip-admin", "pause", "tips for juniors", as)).message.text).toMatch(
        /paused/,
      );
      await chat.command("tip-admin", "resume", "tips for juniors", as);
    }
    const direct = { channel: discord.directChannel(discord.users.member) };
    expect((await discord.command("tip", "show", "2", direct)).message.title).toBe(BISECT);
    expect((await discord.command("tip", "status")).message.text).toContain("/tip subscribe time:8:30am");
    await finish();
  });

  it("keeps a submission whole, shows its outcome on the card, and shares once and only where allowed", async () => {
    let reviews = "";
    const { slack, discord, both, finish } = await running((site) => {
      reviews = site.slack.addChannel();
      return { ...UNLIMITED, review: { platform: "slack", channel: reviews } };
    });
    for (const chat of both) {
      const title = `Tidy up from ${chat.name}`;
      const body = `one\ntwo <b>*.log</b>\n${F}git fetch --prune\ngit gc ${chat.name}${F}`;
      const { form } = await chat.command("tip", "submit");
      let preview = (await chat.submit(form, { title, body })).message;
      if (buttonLabels(preview).includes("Send anyway"))
        preview = (await chat.press(preview, "Send anyway")).message;
      const card = await arrival(() => slack.messages(reviews).filter((shown) => shown.title === title));
      for (const shown of [preview, card])
        expect(shown).toMatchObject({
          text: expect.stringContaining("one\ntwo <b>*.log</b>"),
          code: [`git fetch --prune\ngit gc ${chat.name}`],
        });
      // On Discord the decision is made far from the card.
      const admin = { user: chat.users.admin };
      const decidedOn =
        chat === slack ? card : (await chat.command("tip-admin", "review", "", admin)).message;
      expect((await chat.press(decidedOn, "Approve", admin)).replaced).toBe(true);
      const cardNow = () => slack.messages(reviews).find(({ id }) => id === card.id);
      await expect.poll(() => cardNow()?.text).toContain("Approved as tip");
      expect(cardNow()?.buttons.map(({ label }) => label)).not.toContain("Approve");

      const tip = (await chat.command("tip", "show", "git/bisect")).message;
      await chat.press(tip, "Share");
      expect((await chat.press(tip, "Share")).message.text).toContain("already shared");
      expect(chat.messages(chat.channel)).toHaveLength(1);
    }
    expect(slack.messages(reviews)).toHaveLength(2);

    // A press on a public post does not show that a Slack member may post there, nor does any press that follows it.
    const first = (await slack.press(await arrival(() => slack.messages(slack.channel)), "Another")).message;
    const second = (await slack.press(first, "Another")).message;
    const readOnly = { channel: discord.addChannel({ deniedToMembers: ["send"] }) };
    for (const shown of [first, second, (await discord.command("tip", "random", "", readOnly)).message])
      expect(buttonLabels(shown)).not.toContain("Share");
    await finish();
  });

  it("answers Slack's direct messages and mentions, under a renamed command", async () => {
    const { slack, finish } = await running(({ slack }) => ({
      slack: { ...slack.config, command: "/devtip" },
    }));
    expect(buttonLabels((await slack.writeToBot("hello")).message)).toContain("Show me a tip");
    expect((await slack.writeToBot("zzzz")).message.text).toContain("/devtip submit");
    const offer = (await slack.writeToBot("suggest Use rerere")).message;
    expect((await slack.press(offer, "Submit a tip")).form.values.title).toBe("Use rerere");

    const { message: answer } = await slack.mention("git/bisect");
    expect(answer).toMatchObject({ title: BISECT, private: false, raw: { thread_ts: expect.any(String) } });
    expect(buttonLabels(answer)).not.toContain("Share");
    expect((await slack.mention("subscribe")).message.private).toBe(true);
    expect((await slack.mention("admin stats", { user: slack.users.admin })).message).toMatchObject({
      title: "Tip statistics",
      private: true,
    });
    expect(slack.messages(slack.channel)).toEqual([]);
    await finish();
  });

  it("forgets at once from a pipe, and stops at exit", async () => {
    const { cwd } = await deployment(TIPS);
    const { stdout, code } = await runProgram(["chat"], {
      cwd,
      input: "/tip 2\n/tip forget\nexit\n/tip topics\n",
    });
    expect(stdout).toContain("Erased: 0 votes, a history of 1 tip");
    expect(stdout).not.toContain("topics");
    expect(code).toBe(0);
  });
});

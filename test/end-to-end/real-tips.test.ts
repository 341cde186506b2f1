import { expect, it } from "vitest";
import { dataPath, NO_OUTSIDE_DATA, needsData } from "../support/outside-data.js";
import { arrival, running } from "./running.js";

it.skipIf(NO_OUTSIDE_DATA)(
  `answers and posts on both platforms from a real collection${needsData("til")}`,
  async () => {
    const { both, finish } = await running(({ slack, discord }) => ({
      tips: [dataPath("til")],
      feeds: [slack, discord].map(({ name, channel }) => ({
        name,
        platform: name,
        channel,
        topics: ["vim"],
        cron: "*/2 * * * * *",
      })),
    }));
    for (const chat of both) {
      expect((await chat.command("tip", "topics")).message.text).toContain("1,871 tips");
      const results = (await chat.command("tip", "search", "git stash")).message;
      const [, number = "", title = ""] = /#(\d+) (.*)/.exec(results.text) ?? [];
      expect(title).toMatch(/stash/i);
      expect((await chat.command("tip", "show", number)).message.title).toBe(title);
      expect((await chat.command("tip", "topic", "postgresql")).message.text).toMatch(/#\d+ · postgres/);
      expect((await arrival(() => chat.messages(chat.channel))).text).toMatch(/#\d+ · vim/);
    }
    await finish();
  },
  180_000,
);

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { DAY, HOUR } from "../../src/base/clock.js";
import { planDueFeeds } from "../../src/delivery/planner.js";
import { comingPosts, readOutlook } from "../../src/feeds/upcoming.js";
import { feedNamed } from "../../src/store/feeds.js";
import { cases } from "../support/property-runs.js";
import { numberedTips } from "../support/scratch.js";
import { type Answer, FEED_CHANNEL, START, startChat } from "./chat.js";

const FILES = {
  ...numberedTips("tips/git", 12),
  ...numberedTips("tips/css", 10),
  ...numberedTips("tips/vim", 8),
};
const feed = (keys: object = {}) => ({
  name: "daily",
  platform: "slack",
  channel: FEED_CHANNEL,
  at: "9am",
  ...keys,
});

const listed = ({ text }: Answer) =>
  [...text.matchAll(/^(?!Done).*\(#(\d+)\)$/gm)].map(([, number]) => Number(number));

describe("/tip-admin upcoming", () => {
  it("lists the next posts by title, each with its buttons, and writes nothing", async () => {
    const { ada, dump } = await startChat({ files: FILES });
    const before = await dump();
    const list = await ada.type("/tip-admin upcoming daily");
    expect(list.text).toMatch(
      /\nToday at 09:00: "Tip \d+ of tips\/\w+" \(#\d+\)\nTomorrow at 09:00: .*\nWednesday 6 January/,
    );
    const [first] = listed(list);
    expect(list.labels).toHaveLength(16);
    expect(list.labels.slice(0, 3)).toEqual([`Read #${first}`, `Swap #${first}`, `Retire #${first}`]);
    const later = await ada.press(list, "Later");
    expect(later.text).toContain("Monday 11 January");
    expect((await ada.press(later, "Earlier")).text).toBe(list.text);
    expect(await dump()).toEqual(before);
    expect(list.text).toContain((await ada.press(list, `Read #${first}`)).title);
  });

  it("merges all feeds by time, and says why a feed has nothing coming", async () => {
    const long = `Überlänge ${"ü".repeat(60)}`;
    const feeds = [
      feed(),
      feed({ name: long, at: "8:30", days: "tue" }),
      feed({ name: "empty", at: "10:00", topics: "none" }),
    ];
    const { ada } = await startChat({ files: FILES, config: { feeds } });
    const list = await ada.type("/tip-admin upcoming");
    expect(list.text).toMatch(
      /Today at 09:00.*\(daily\): .*\nToday at 10:00.*no tip fits.*\nTomorrow at 08:30.*Überlänge/,
    );
    expect((await ada.press(list, `Swap #${listed(list)[1]}`)).text).toMatch(/^Coming up\nDone/);
    await ada.type("/tip-admin pause daily");
    expect(await ada.reads("/tip-admin upcoming daily")).toContain("is paused. /tip-admin resume daily");
  });

  it("swaps one tip, once, and leaves the other posts alone", async () => {
    const { ada, mel } = await startChat({ files: FILES });
    const list = await ada.type("/tip-admin upcoming daily");
    const before = listed(list);
    expect((await mel.press(list, `Swap #${before[2]}`)).text).toContain("admins");
    const after = listed(await ada.press(list, `Swap #${before[2]}`));
    expect(before).not.toContain(after[2]);
    expect(after.with(2, before[2])).toEqual(before);
    const again = await ada.press(list, `Swap #${before[2]}`);
    expect(again.text).toContain("I swapped nothing");
    expect(listed(again)).toEqual(after);
  });

  it("swaps a lesson of a sequence with the next, and cannot swap a feed's only tip", async () => {
    const feeds = [feed({ order: "sequence", topics: "git" }), feed({ name: "one", topics: "solo" })];
    const { ada } = await startChat({
      files: { ...FILES, ...numberedTips("tips/solo", 1) },
      config: { feeds },
    });
    const list = await ada.type("/tip-admin upcoming daily");
    const [a, b, c, d, e] = listed(list);
    expect(listed(await ada.press(list, `Swap #${b}`))).toEqual([a, c, b, d, e]);
    const only = await ada.type("/tip-admin upcoming one");
    expect((await ada.press(only, `Swap #${listed(only)[0]}`)).text).toContain("I can't swap that one");
  });

  it("retires a tip, and the others move up", async () => {
    const { ada } = await startChat({ files: FILES });
    const list = await ada.type("/tip-admin upcoming daily");
    const [first, second] = listed(list);
    await ada.press(list, `Retire #${second}`);
    const after = listed(await ada.type("/tip-admin upcoming daily"));
    expect(after[0]).toBe(first);
    expect(after).not.toContain(second);
  });
});

it("shows what the planner then posts, whatever admins did before", async () => {
  const between = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));
  const day = between(0, 9).map((days) => new Date(START + days * DAY).toISOString().slice(0, 10));
  const step = fc.oneof(
    fc.constantFrom(
      "skip web",
      "post web",
      "resume web",
      "feed edit web at=7:00 days=daily",
      "feed edit web topics=-vim",
    ),
    day.map((date) => `skip web ${date}`),
    day.map((date) => `pause web until ${date}`),
    between(1, 9).map((tip) => `queue web ${tip}`),
    fc.tuple(between(1, 9), day).map(([tip, date]) => `queue web ${tip} ${date}`),
    fc.record({ swap: between(0, 4) }),
    fc.record({ hours: between(1, 50), botRuns: fc.boolean() }),
    fc.constant({ fail: true }),
  );
  const keys = fc.tuple(
    fc.constantFrom("at=9:00", "weekdays", "every 2 days", 'cron="0 9,15 * * *"', "holidays=DE-BY"),
    fc.constantFrom("order=shuffle", "order=sequence"),
    fc.constantFrom("topics=all", "topics=git", "topics=css,vim"),
  );
  const files = {
    ...numberedTips("tips/git", 4),
    ...numberedTips("tips/css", 3),
    ...numberedTips("tips/vim", 2),
  };
  const { ada, store, library, world, services } = await startChat({ files, config: { feeds: [] } });
  const served = await library.served();
  const stored = async () => (await feedNamed(store.db, "web")) ?? expect.unreachable();
  const plan = async () => {
    while (await planDueFeeds(services));
  };

  const property = fc.asyncProperty(
    keys,
    fc.array(step, { maxLength: 10, size: "max" }),
    async (given, steps) => {
      for (const table of ["deliveries", "feed_queue", "feeds"] as const)
        await store.db.deleteFrom(table).execute();
      world.now = START;
      expect(await ada.reads(`/tip-admin feed add web ${given.join(" ")}`)).toMatch(/^Done/);
      for (const action of steps) {
        if (typeof action === "string") await ada.type(`/tip-admin ${action}`);
        else if ("swap" in action) {
          const list = await ada.type("/tip-admin upcoming web");
          const id = list.buttons.filter(({ label }) => label.startsWith("Swap"))[action.swap]?.id;
          if (id) await ada.send({ kind: "button", id });
        } else if ("hours" in action) {
          world.now += action.hours * HOUR;
          if (action.botRuns) await plan();
        } else {
          // The posts so far did not arrive, so the feed keeps their tips.
          const unsent = store.db
            .updateTable("deliveries")
            .where("state", "=", "pending")
            .where("feed", "=", "web");
          await unsent.set({ state: "missed", tip_kept: 1 }).execute();
        }
      }
      const shown = listed(await ada.type("/tip-admin upcoming web"));
      const foreseen = comingPosts(await readOutlook(store.db, await stored()), served, world.now, 14);
      expect(shown).toEqual(foreseen.slice(0, 5).map(({ tipNumber }) => tipNumber));

      const posted = () =>
        store.db
          .selectFrom("deliveries")
          .select(["occurrence as key", "due_at as at", "tip_number as tipNumber"])
          .where("kind", "=", "scheduled")
          .where("state", "=", "pending")
          .where("tip_number", "is not", null)
          .orderBy("due_at")
          .execute();
      const earlier = (await posted()).length;
      for (await plan(); (await posted()).length < earlier + foreseen.length; await plan())
        world.now = (await stored()).next?.at ?? expect.unreachable();
      expect((await posted()).slice(earlier)).toEqual(foreseen);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: cases(40) });
}, 120_000);

import { DAY } from "../../base/clock.js";
import { UserError } from "../../base/errors.js";
import { localDay } from "../../base/zone.js";
import { chooseTip, waitingTips } from "../../delivery/tip-choice.js";
import { tipOfTheDay } from "../../domain/rotation.js";
import { dayOfOccurrence } from "../../domain/schedule.js";
import type { ServedTips } from "../../domain/served-tips.js";
import { nextPost } from "../../feeds/controls.js";
import { latestDelivery } from "../../store/delivery-history.js";
import { feedsPostingTo, type StoredFeed } from "../../store/feeds.js";
import { readMeta, writeMeta } from "../../store/meta.js";
import type { Command, Context } from "../command.js";
import { logFailure, noTipsText, openTip } from "./present-tip.js";

export const today: Command = {
  group: "tip",
  name: "today",
  otherNames: ["today's", "todays", "tip of the day", "the tip of the day", "totd"],
  ambiguousNames: ["latest", "current", "last"],
  readOnly: true,
  summary: "Today's tip for this channel",
  options: [],
  async run(context) {
    const { store, caller } = context;
    const tipNumber = await todaysTip(
      context,
      await feedsPostingTo(store.db, caller.platform, caller.channel),
    );
    if (tipNumber === undefined) throw new UserError(noTipsText(context));
    return openTip(context, tipNumber);
  },
};

/**
 * The tip that one of the feeds posted today or is about to post. Failing that, its last post, or else the tip
 * of the day that everyone shares.
 */
export async function todaysTip(context: Context, feeds: readonly StoredFeed[]): Promise<number | undefined> {
  const { store, library, clock } = context;
  const served = await library.served();
  const postedToday: (number | undefined)[] = [];
  const comingToday: (number | undefined)[] = [];
  const postedEarlier: (number | undefined)[] = [];
  for (const stored of feeds.filter(({ feed }) => feed.kind === "tip")) {
    const { name, schedule } = stored.feed;
    const day = localDay(clock.now(), schedule.timezone);
    const last = await latestDelivery(store.db, name, ["sent", "sending", "unknown", "pending"]);
    if (last)
      (localDay(last.dueAt, schedule.timezone) === day ? postedToday : postedEarlier).push(last.tipNumber);
    const next = nextPost(stored);
    if (next && dayOfOccurrence(next) === day)
      comingToday.push(chooseTip(stored, day, await waitingTips(store.db, [stored]), served)?.tipNumber);
  }
  const candidates = [...postedToday, ...comingToday, ...postedEarlier];
  return candidates.find((tipNumber) => served.numbered(tipNumber ?? 0)) ?? everyonesTip(context, served);
}

/** It is stored, so that a tip that is added at noon does not change it. */
async function everyonesTip(context: Context, served: ServedTips): Promise<number | undefined> {
  const { store, settings, clock } = context;
  const day = localDay(clock.now(), settings.timezone);
  const pool = served.pool();
  const [savedDay, saved] = (await readMeta(store.db, "tip_of_the_day"))?.split(" ") ?? [];
  if (savedDay === day && pool.some(({ number }) => number === Number(saved))) return Number(saved);
  const tip = tipOfTheDay(Date.parse(day) / DAY, pool);
  if (tip) await logFailure(context, writeMeta(store.db, "tip_of_the_day", `${day} ${tip.number}`));
  return tip?.number;
}

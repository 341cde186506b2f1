import { clip } from "../../base/text.js";
import { nextOccurrence } from "../../domain/schedule.js";
import { describeMoment, describeZone } from "../../domain/schedule-text.js";
import { nextPost } from "../../feeds/controls.js";
import { capitalised, channelSpan, tipNameByNumber, tipTitles } from "../../feeds/feed-text.js";
import { knownFeeds } from "../../feeds/known-feeds.js";
import {
  type ComingPost,
  comingPosts,
  MOST_POSTS_AHEAD,
  readOutlook,
  swapTip,
} from "../../feeds/upcoming.js";
import { actionId } from "../../message/actions.js";
import { bold, bullet, paragraph } from "../../message/blocks.js";
import type { Button } from "../../message/message.js";
import type { View } from "../../message/view.js";
import type { StoredFeed } from "../../store/feeds.js";
import type { Command, Context, Response } from "../command.js";
import { retireButton } from "../library/retire.js";
import { changeFeed, FEED_OPTION, feedKey, feedNameFromKey, findFeed, suggestFeeds } from "./find-feed.js";

/** A working week. Each post has three buttons, and a message has room for twenty. */
const POSTS_PER_PAGE = 5;

export const upcoming: Command = {
  group: "tip-admin",
  name: "upcoming",
  summary: "The next posts with their tips, to read, swap or retire",
  options: [{ ...FEED_OPTION, description: "The feed's name; all feeds if left out", required: false }],
  otherNames: ["next", "schedule", "swap"],
  readOnly: true,
  run: (context, { feed }) => upcomingView(context, feed, 0),
  suggest: suggestFeeds,
  buttons: {
    // An empty key stands for all feeds.
    upcoming: async (context, [key, page]) => ({
      ...(await upcomingView(context, key && (await feedNameFromKey(context, key)), readPage(page))),
      placement: "replace",
    }),
    swap,
  },
};

export function upcomingButton(feed: string): Button {
  return { id: actionId("upcoming", feedKey(feed), 0), label: "See what's coming" };
}

const LAST_PAGE = MOST_POSTS_AHEAD / POSTS_PER_PAGE - 1;

function readPage(typed = ""): number {
  return /^\d+$/.test(typed) ? Math.min(Number(typed), LAST_PAGE) : 0;
}

/** The button names the post and its tip, so a second press, or one on an old list, swaps nothing else. */
async function swap(context: Context, [key = "", at, tip, list, page]: readonly string[]): Promise<Response> {
  const name = await feedNameFromKey(context, key);
  const served = await context.library.served();
  const tipNumber = Number(tip);
  const outcome = await changeFeed(context, name, async (tx, stored, now) => {
    const swapped = await swapTip(tx, stored, { at: Number(at), tipNumber }, served, now);
    if (swapped === "changed") return "That post has changed since the list was made, so I swapped nothing.";
    if (swapped === "no-other")
      return "I can't swap that one: the feed has no other tip to post then without repeating one.";
    const titles = await tipTitles(tx, [tipNumber, swapped]);
    return `Done. ${tipNameByNumber(swapped, titles)} takes the place of ${tipNameByNumber(tipNumber, titles)}, which will come later.`;
  });
  const view = await upcomingView(context, list === "all" ? undefined : name, readPage(page));
  return { ...view, body: [paragraph(outcome), ...view.body], placement: "replace" };
}

interface ListedPost extends ComingPost {
  readonly stored: StoredFeed;
}

async function upcomingView(context: Context, typed: string | undefined, page: number): Promise<View> {
  const { store, library, caller, clock } = context;
  const [now, served] = [clock.now(), await library.served()];
  const end = (page + 1) * POSTS_PER_PAGE;
  const one = typed ? await findFeed(context, typed) : undefined;
  const all: ListedPost[] = [];
  for (const stored of one ? [one] : await soonestFeeds(context, end + 1))
    all.push(
      ...comingPosts(await readOutlook(store.db, stored), served, now, end + 1).map((post) => ({
        ...post,
        stored,
      })),
    );
  const posts = all.toSorted((a, b) => a.at - b.at).slice(end - POSTS_PER_PAGE, end);
  const title = one ? `Coming up in ${one.feed.name}` : "Coming up";
  if (posts.length === 0) return { title, body: [paragraph(nothingComing(context, one))] };

  const titles = await tipTitles(
    store.db,
    posts.flatMap(({ tipNumber }) => tipNumber ?? []),
  );
  const lines = posts.map(({ stored: { feed }, at, tipNumber }) => {
    const { timezone } = feed.schedule;
    const where = one
      ? []
      : [`, ${describeZone(timezone)}, in `, channelSpan(feed, caller.platform), ` (${clip(feed.name, 40)})`];
    const tip =
      tipNumber === undefined ? "nothing, since no tip fits the feed" : tipNameByNumber(tipNumber, titles);
    return bullet(
      bold(capitalised(describeMoment(at, now, timezone).replace(/^on /, ""))),
      ...where,
      `: ${tip}`,
    );
  });
  const buttons = posts.flatMap(({ stored, at, tipNumber }): Button[] =>
    tipNumber === undefined
      ? []
      : [
          { id: actionId("show", tipNumber), label: `Read #${tipNumber}` },
          {
            id: actionId("swap", feedKey(stored.feed.name), at, tipNumber, one ? "one" : "all", page),
            label: `Swap #${tipNumber}`,
          },
          { ...retireButton(tipNumber, served.stamp), label: `Retire #${tipNumber}` },
        ],
  );
  const pageId = (number: number): string => actionId("upcoming", one ? feedKey(one.feed.name) : "", number);
  if (page > 0) buttons.push({ id: pageId(page - 1), label: "Earlier" });
  if (all.length > end && page < LAST_PAGE) buttons.push({ id: pageId(page + 1), label: "Later" });
  const place =
    one &&
    paragraph(
      "In ",
      channelSpan(one.feed, caller.platform),
      `, ${describeZone(one.feed.schedule.timezone)}:`,
    );
  return {
    title,
    body: place ? [place, ...lines] : lines,
    footer: "Swap puts another tip in its place. Retire takes the tip out of the library.",
    // One tip can come up twice, and a message cannot hold the same id twice.
    buttons: [...new Map(buttons.map((button) => [button.id, button])).values()],
    again: pageId(page),
  };
}

/** The feeds that are due soonest, since only they can have any of the first `count` posts. */
async function soonestFeeds({ store, settings, clock }: Context, count: number): Promise<StoredFeed[]> {
  const now = clock.now();
  return (await knownFeeds(store.db, settings, now))
    .flatMap((stored) => {
      const at = nextPost(stored)?.at;
      // While no bot runs, a feed's stored time falls into the past.
      const coming = at !== undefined && at < now ? nextOccurrence(stored.feed.schedule, now)?.at : at;
      return at === undefined ? [] : [{ stored, at: coming ?? at }];
    })
    .sort((a, b) => a.at - b.at)
    .slice(0, count)
    .map(({ stored }) => stored);
}

function nothingComing(context: Context, stored: StoredFeed | undefined): string {
  if (!stored)
    return `No posts are coming. ${context.hint("/tip-admin feed", { action: "list" })} shows the feeds.`;
  const { name } = stored.feed;
  return stored.pausedUntil > context.clock.now()
    ? `Feed ${name} is paused. ${context.hint("/tip-admin resume", { feed: name })} starts it again.`
    : `Feed ${name} has no more posts coming.`;
}

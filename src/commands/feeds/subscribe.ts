import { UserError } from "../../base/errors.js";
import { zoneName } from "../../base/zone.js";
import { feedPool } from "../../delivery/tip-choice.js";
import { applyFeedValues, defaultFeed, FEED_KEYS, type Feed, subscriptionName } from "../../domain/feed.js";
import type { Hint } from "../../domain/hint.js";
import { describeMoment, describeSchedule } from "../../domain/schedule-text.js";
import { putFeed } from "../../feeds/editing.js";
import { daysOffSentence, describeTips } from "../../feeds/feed-text.js";
import { actionId } from "../../message/actions.js";
import { feedNamed, type StoredFeed, saveFeeds } from "../../store/feeds.js";
import { type Command, type Context, type Options, type Response, say } from "../command.js";
import { keyNamed, optionSpec, readOptions, suggestOption } from "./feed-options.js";
import { parseFeedWords } from "./feed-words.js";
import { askingForZone, optionsFromButton } from "./zone-question.js";

const KEYS = FEED_KEYS.filter(({ forSubscribers }) => forSubscribers);

/** The names that /tip subscribe has for these two feed keys. */
const OPTION_NAMES: Options = { at: "time", timezone: "zone" };

export const subscribe: Command = {
  group: "tip",
  name: "subscribe",
  summary: "Get a daily tip by direct message, or change its time, days, topics or zone",
  usage: "[time] [days] [topics] [zone]",
  options: KEYS.map((key) => ({ ...optionSpec(key), name: OPTION_NAMES[key.name] ?? key.name })),
  otherNames: ["sub", "sign up", "sign me up", "opt in", "resubscribe"],
  ambiguousNames: ["start", "on", "daily", "join", "follow"],
  example,
  async homeLine({ store, person, clock, hint }) {
    const stored = await feedNamed(store.db, subscriptionName(person));
    return stored?.active
      ? describeSubscription(stored, clock.now())
      : `You are not subscribed. For a daily tip by direct message, try ${hint("/tip subscribe", { time: "8:30am" })}`;
  },
  async parse(text, context) {
    if (/^(off|stop|cancel|no|none)$/i.test(text)) return { stop: text };
    const { schedule } = blankSubscription(context);
    const served = await context.library.served();
    return parseFeedWords(text, {
      context,
      served,
      schedule,
      notes: [],
      keys: KEYS,
      example: `For example: ${example(context.hint)}`,
    });
  },
  run: (context, options) => (options.stop ? stop(context) : start(context, options)),
  suggest: suggestOption,
  buttons: {
    subscribe: (context) => start(context, {}),
    "subscribe-in": async (context, args) => ({
      ...(await start(context, await optionsFromButton(context, args))),
      placement: "replace",
    }),
  },
};

export const unsubscribe: Command = {
  group: "tip",
  name: "unsubscribe",
  summary: "Stop your daily tip",
  options: [],
  otherNames: ["stop", "cancel", "off", "unsub", "opt out", "turn off", "no more"],
  ambiguousNames: ["pause", "quit", "leave", "end", "disable", "mute"],
  run: stop,
  buttons: { unsubscribe: stop },
};

function example(hint: Hint): string {
  return hint("/tip subscribe", { time: "8:30am", days: "weekdays", zone: "Berlin" });
}

function blankSubscription({ caller, person, settings }: Context, timezone = settings.timezone): Feed {
  const target = { kind: "person", id: caller.userId, workspace: caller.workspace } as const;
  return defaultFeed(
    { name: subscriptionName(person), platform: caller.platform, target },
    { ...settings, timezone },
  );
}

function start(context: Context, options: Options): Promise<Response> {
  return askingForZone(context, "subscribe-in", options, async () => {
    const { store, library, platforms, settings, caller, clock } = context;
    const served = await library.served();
    const platform = platforms.get(caller.platform);
    const givesZone = Boolean(options.zone ?? options.timezone);
    const profileZone = givesZone
      ? undefined
      : zoneName((await platform?.profileTimezone?.(caller.userId)) ?? "");
    const blank = blankSubscription(context, profileZone);
    const own = Object.entries(options).filter(([name]) => KEYS.some((key) => key === keyNamed(name)));
    const notes: string[] = [];
    const stored = await store.exclusive(async (tx) => {
      const before = await feedNamed(tx, blank.name);
      // With no options, an ended subscription starts again as it was.
      const base =
        before && (before.active || own.length === 0) ? { ...before.feed, target: blank.target } : blank;
      const values = readOptions(Object.fromEntries(own), {
        context,
        served,
        schedule: base.schedule,
        notes,
      });
      const feed = applyFeedValues(base, values, { name: caller.platform }, clock.now());
      if ((values.topics || values.levels || values.kind) && feedPool(feed, served).length === 0)
        throw new UserError(
          `I can't find ${describeTips(feed)}, so nothing has changed. Try more topics or levels.`,
        );
      return putFeed(tx, before, feed, "subscription", clock.now());
    });
    const isGuessed = !givesZone && !profileZone && stored.feed.schedule.timezone === settings.timezone;
    const zoneHint = context.hint("/tip subscribe", { zone: "Tokyo" });
    return {
      ...say([describeSubscription(stored, clock.now()), ...notes].join(" ")),
      footer: isGuessed ? `In another time zone? Give your city or country, as in ${zoneHint}` : undefined,
      buttons: [{ id: actionId("unsubscribe"), label: "Unsubscribe" }],
    };
  });
}

function stop(context: Context): Promise<Response> {
  const { store, person, clock } = context;
  const hint = context.hint("/tip subscribe");
  return store.exclusive(async (tx) => {
    const stored = await feedNamed(tx, subscriptionName(person));
    if (!stored?.active)
      return say(`You are not subscribed, so there is nothing to stop. ${hint} starts a daily tip.`);
    // The row stays, so that subscribing again repeats neither today's post nor earlier tips.
    await saveFeeds(tx, [{ ...stored, active: false }], clock.now());
    return say(
      `You are unsubscribed, and I won't send you more tips. ${hint} brings them back as they were.`,
    );
  });
}

function describeSubscription({ feed, next }: StoredFeed, now: number): string {
  const { schedule } = feed;
  return [
    `You are subscribed. I'll send you ${describeTips(feed)} by direct message ${describeSchedule(schedule)}.`,
    next && `The next one comes ${describeMoment(next.at, now, schedule.timezone)}.`,
    daysOffSentence(schedule, now),
  ]
    .filter(Boolean)
    .join(" ");
}

import { UserError } from "../../base/errors.js";
import { zonesLike } from "../../base/places.js";
import { editDistance } from "../../base/spelling.js";
import type { Choice, OptionSpec } from "../../domain/bot.js";
import { FEED_KEYS, type FeedValues, type NamedFeedKey } from "../../domain/feed.js";
import { parseSimpleCron, type Schedule, WEEKDAY_NAMES } from "../../domain/schedule.js";
import { isExclusion, type ServedTips } from "../../domain/served-tips.js";
import { topicName } from "../../domain/tip.js";
import { attempt, quoted, readList, splitRange } from "../../domain/typed-values.js";
import type { Context, Options } from "../command.js";
import { toChoices } from "../reading/present-tip.js";
import { exactTopic, topicsNear } from "../reading/topic-names.js";
import { readComingDay } from "./days.js";
import { readPlace } from "./zone-question.js";

// A feed's keys as options in chat, for feeds and subscriptions alike.

export function keyNamed(typed: string): NamedFeedKey | undefined {
  const name = typed.toLowerCase().replaceAll("-", "_");
  return FEED_KEYS.find((key) => key.name === name || key.otherNames?.includes(name));
}

export function optionSpec({ name, field, description, picks, examples }: NamedFeedKey): OptionSpec {
  const suggests = examples !== undefined || field === "timezone" || field === "topics";
  return { name, description, picks, suggests };
}

/** What is needed to read a feed's option in chat. */
export interface Reading {
  readonly context: Context;
  readonly served: ServedTips;
  /** The schedule that is being changed. */
  readonly schedule: Schedule;
  /** A sentence is added here for each typo that was corrected. */
  readonly notes: string[];
}

/** Throws a ZoneQuestion if all is well but for a zone that the user has to choose. */
export function readOptions(options: Options, reading: Reading): FeedValues {
  const values: Record<string, unknown> = {};
  const given = Object.entries(options).flatMap(([name, typed]) => {
    const key = keyNamed(name);
    return key && typed ? [{ key, typed }] : [];
  });
  const zone = given.find(({ key }) => key.field === "timezone");
  for (const { key, typed } of given)
    if (key !== zone?.key) values[key.field] = readOption(key, typed, reading);
  if (!zone) return values;
  const timezone = readPlace(zone.typed);
  // Which day "tomorrow" is depends on the zone.
  const from = options.from && readComingDay(options.from, reading.context.clock.now(), timezone);
  return { ...values, timezone, from };
}

/** Chat takes more than the config file does: cities, days such as "tomorrow" and nicknames of topics. */
export function readOption(key: NamedFeedKey, typed: string, reading: Reading): unknown {
  const { context, schedule } = reading;
  if (key.field === "timezone") return readPlace(typed);
  if (key.field === "from") return readComingDay(typed, context.clock.now(), schedule.timezone);
  if (key.field === "topics") return readTopics(typed, reading);
  if (key.field === "days" && /^except\b/i.test(typed)) return key.read(`${currentDays(schedule)} ${typed}`);
  if (!key.listEmptiedBy) return key.read(typed);
  if (typed.toLowerCase() === key.listEmptiedBy) return [];
  const isOneRange = !/[,;]/.test(typed) && splitRange(typed).length === 2 && attempt(key.read, typed);
  return (isOneRange ? [typed] : readList(typed)).map(key.read);
}

function currentDays({ cron }: Schedule): string {
  const days = parseSimpleCron(cron)?.days;
  return days && "weekly" in days ? days.weekly.map((day) => WEEKDAY_NAMES[day]).join(",") : "daily";
}

/** An empty list means all topics. Without commas, "objective c" is one topic and "git shell" is two. */
function readTopics(typed: string, { context, served, notes }: Reading): string[] {
  const isOne = exactTopic(served, typed.replace(/^-/, ""));
  const words = (isOne ? [typed] : readList(typed)).filter((word) => !/^(all|any|everything)$/i.test(word));
  const topics = words.map((word) => {
    const name = exactTopic(served, word.replace(/^[-–−]/, "")) ? word.replace(/^[–−]/, "-") : word;
    const bare = name.replace(/^-/, "");
    const topic = exactTopic(served, bare) ?? misspeltTopic(served, bare);
    if (!topic) {
      const [near] = bare ? topicsNear(served, bare) : [];
      throw new UserError(
        `There is no topic ${quoted(bare || word)}.${near ? ` Did you mean "${near}"?` : ""} ${context.hint("/tip topics")} lists them.`,
      );
    }
    if (!exactTopic(served, bare)) notes.push(`I took ${quoted(bare)} to mean ${topic}.`);
    return isExclusion(name) ? `-${topic}` : topic;
  });
  const both = topics.find((topic) => topics.includes(`-${topic}`));
  if (both) throw new UserError(`That both asks for ${both} and leaves it out. Keep one of the two.`);
  return topics;
}

/** The one topic that is a single keystroke away. Short words are too alike for that: "rust" is not "rest". */
export function misspeltTopic({ topics }: ServedTips, typed: string): string | undefined {
  const name = topicName(typed);
  const near = [...topics.keys()].filter((topic) => topic.length > 4 && editDistance(name, topic) === 1);
  return name.length > 4 && near.length === 1 ? near[0] : undefined;
}

export async function suggestOption(
  { library, settings }: Context,
  option: string,
  text: string,
): Promise<Choice[]> {
  const key = keyNamed(option);
  if (!key) return [];
  if (key.field === "timezone")
    return toChoices(text ? zonesLike(text) : [...new Set([settings.timezone, "UTC"])]);
  // Only the last item of a list is still being typed.
  const [, done = "", last = text] = (key.listEmptiedBy && /^((?:.*,\s*)?-?)(.*)$/s.exec(text)) || [];
  if (key.field === "topics")
    return toChoices(topicsNear(await library.served(), last).map((topic) => done + topic));
  const examples = key.examples ?? [];
  const matching = examples.filter((example) => example.startsWith(last.toLowerCase()));
  const typed = matching.length === 0 && attempt(key.read, last) !== undefined ? [text] : [];
  return toChoices([
    ...typed,
    ...(matching.length > 0 ? matching : examples).map((example) => done + example),
  ]);
}

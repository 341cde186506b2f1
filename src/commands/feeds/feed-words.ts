import { UserError } from "../../base/errors.js";
import { findZones, zoneCity, zonesForAbbreviation, zonesLike } from "../../base/places.js";
import { nearMisses } from "../../base/spelling.js";
import type { NamedFeedKey } from "../../domain/feed.js";
import { WEEKDAY_NAMES } from "../../domain/schedule.js";
import { TIP_LEVELS } from "../../domain/tip.js";
import {
  attempt,
  quoted,
  readDayRange,
  readDays,
  readHolidays,
  readInterval,
  readTime,
  readWeekdays,
} from "../../domain/typed-values.js";
import type { Options } from "../command.js";
import { exactTopic, topicsNear } from "../reading/topic-names.js";
import { readComingDay } from "./days.js";
import { keyNamed, misspeltTopic, type Reading, readOption } from "./feed-options.js";

// Sorts text such as `weekdays at 8:30 am, no swift, zone=New York` into a feed's options.
// Every word has to find its place: one that does not is named in an error.

interface Parsing extends Reading {
  /** Those that this command takes. */
  readonly keys: readonly NamedFeedKey[];
  /** A sentence with an example, for after a word that is not understood. */
  readonly example: string;
}

interface Setting {
  readonly key: string;
  readonly value: string;
  /** It holds only if nothing else gives the key: the "daily" of "a daily tip on weekdays". */
  readonly weak?: boolean;
}

/** A `key=` or `key:` that is not inside quotes and does not begin a link. */
const LABEL = /["“][^"”]*["”]|(?<![^\s,])([a-z][a-z_-]*)\s*(?:=|:(?!\/\/))\s*/gi;
const LONGEST_PHRASE = 9;

export function parseFeedWords(text: string, parsing: Parsing): Options {
  const labels = [...text.matchAll(LABEL)].filter(([, name]) => name);
  const settings = looseSettings(text.slice(0, labels[0]?.index), parsing, true);
  for (const [position, { 0: label, 1: name = "", index }] of labels.entries()) {
    const key = labelledKey(name, parsing);
    const [value, rest] = takeValue(
      key,
      text.slice(index + label.length, labels[position + 1]?.index),
      parsing,
    );
    // After `topics=git`, "phoenix" is meant as a topic.
    settings.push({ key: key.name, value }, ...looseSettings(rest, parsing, key.field !== "topics"));
  }
  return merged(settings);
}

function labelledKey(name: string, { keys }: Parsing): NamedFeedKey {
  const key = keyNamed(name);
  if (key && keys.includes(key)) return key;
  const names = keys.map((known) => known.name);
  const [near] = key ? [] : nearMisses(name, names);
  throw new UserError(
    `${quoted(name)} is not one of the options.${near ? ` Did you mean "${near}"?` : ""} They are ${names.join(", ")}.`,
  );
}

/** The longest start of the text that is a value for the key, and the rest. If there is none, its reader will say why. */
function takeValue(key: NamedFeedKey, typed: string, parsing: Parsing): [value: string, rest: string] {
  const text = typed.trim().replace(/,$/, "");
  const [, inQuotes, afterQuotes = ""] = /^["“]([^"”]*)["”](.*)$/s.exec(text) ?? [];
  if (inQuotes === "" && key.field === "heading") return ["none", afterQuotes];
  if (!(inQuotes ?? text).trim()) throw new UserError(`Give a value after ${key.name}=. ${parsing.example}`);
  if (inQuotes) return [inQuotes.trim(), afterQuotes];
  if (key.field === "heading" || key.field === "cron") return [text, ""];
  const words = text.match(/<[^<>]*>|\S+/g) ?? [];
  const isId = key.picks !== undefined || key.field === "platform";
  const lengths = isId ? [1] : [words.length, ...countDown(Math.min(LONGEST_PHRASE, words.length - 1))];
  for (const length of lengths) {
    const value = words.slice(0, length).join(" ").replace(/,$/, "");
    const fits =
      key.field === "timezone"
        ? isPlace(value)
        : attempt((part) => readOption(key, part, { ...parsing, notes: [] }), value) !== undefined;
    if (fits) return [value, words.slice(length).join(" ")];
  }
  return [text, ""];
}

function countDown(from: number): number[] {
  return Array.from({ length: from }, (_, step) => from - step);
}

function isPlace(phrase: string): boolean {
  return findZones(phrase).length > 0 || zonesForAbbreviation(phrase).length > 0;
}

const FILLER =
  /^(at|on|in|and|or|&|every|each|about|to|for|from|me|my|a|the|only|just|please|send|tips?|time|zone|timezone|topics?|levels?)$/i;
const NEGATION = /^(no|not|without|except|skip|but not|but no)$/i;

/** Where a phrase stands. */
interface Place {
  readonly before: string;
  readonly after: string;
  readonly zoneAllowed: boolean;
}

function looseSettings(text: string, parsing: Parsing, zoneAllowed: boolean): Setting[] {
  const words = text
    .replace(/\b(all|everything|anything|daily|day|weekdays?)\s+but\b(?!\s+not?\b)/gi, "$1 except")
    .split(/[\s,"“”[\]]+/)
    .filter(Boolean);
  const settings: Setting[] = [];
  /** A word such as "without", and the key that it has applied to so far. */
  let negation: { readonly word: string; key?: string } | undefined;
  const needsObject = (word: string): UserError =>
    new UserError(
      `I don't know what ${quoted(word)} should leave out. Follow it with topics or days, like "${word} weekends".`,
    );

  for (let start = 0; start < words.length; ) {
    const before = words[start - 1]?.toLowerCase() ?? "";
    const isNegated = negation !== undefined && negation.key === undefined;
    const { phrase, length, found } = longestPhrase(words.slice(start), parsing, {
      before,
      zoneAllowed: zoneAllowed && !isNegated && before !== "about",
    });
    start += length;
    if (found === "negation") negation = { word: phrase };
    else if (found.length === 0 && negation?.key && !/^(and|or|&|tips?)$/i.test(phrase)) negation = undefined;
    for (const setting of found === "negation" ? [] : found) {
      if (negation?.key && negation.key !== setting.key && before !== "or") negation = undefined;
      if (!negation) settings.push(setting);
      else if (setting.weak) throw needsObject(negation.word);
      else if (setting.key === "topics")
        settings.push({ key: "topics", value: `-${setting.value.replace(/^-/, "")}` });
      else if (setting.key === "days") settings.push({ key: "except", value: setting.value });
      else throw needsObject(negation.word);
      if (negation) negation.key = setting.key;
    }
  }
  if (negation && !negation.key) throw needsObject(negation.word);
  return settings;
}

/** What the longest understood start of the words means. A filler word gives no setting. */
function longestPhrase(
  words: readonly string[],
  parsing: Parsing,
  place: Omit<Place, "after">,
): { phrase: string; length: number; found: Setting[] | "negation" } {
  for (const length of countDown(Math.min(LONGEST_PHRASE, words.length))) {
    const phrase = words.slice(0, length).join(" ");
    if (NEGATION.test(phrase)) return { phrase, length, found: "negation" };
    // Topic names ignore hyphens, so "git -" would pass for git and lose what may be a minus.
    if (/^[-–−]$/.test(words[length - 1] ?? "")) continue;
    // A filler at the end belongs to what follows, as in "monday every 2 weeks".
    if (FILLER.test(words[length - 1] ?? "")) {
      if (length === 1) return { phrase, length, found: [] };
      continue;
    }
    const at = { ...place, after: words[length] ?? "" };
    const found =
      keywordSettings(phrase, parsing) ??
      frequencySettings(phrase) ??
      nameSettings(phrase, at, parsing) ??
      timeSettings(phrase, at, parsing);
    if (found) return { phrase, length, found };
  }
  const [word = ""] = words;
  const topic = misspeltTopic(parsing.served, word.replace(/^-/, ""));
  if (topic || /^[-–−]./.test(word))
    return { phrase: word, length: 1, found: [{ key: "topics", value: word }] };
  throw notUnderstood(word, parsing, place.zoneAllowed);
}

/** Phrases that begin by naming their key: `from monday`, `skip 12-24`, `holidays DE-BY`. */
function keywordSettings(phrase: string, { context, schedule }: Parsing): Setting[] | undefined {
  const isLastTry = (value: string): boolean => !value.includes(" ");
  const [, region] =
    /^(?:(?:skip|except|without|no|not on) )?(?:public )?holidays (?:in |of )?(.+)$/i.exec(phrase) ?? [];
  if (region && (isLastTry(region) || attempt(readHolidays, region)))
    return [{ key: "holidays", value: region }];
  if (/^holidays?$/i.test(phrase))
    throw new UserError(
      'Say whose holidays to leave out, like "holidays DE-BY", or "holidays none" to leave out none.',
    );

  const [, skipped] = /^(?:skip|except) (\d.*|none)$/i.exec(phrase) ?? [];
  if (skipped && (isLastTry(skipped) || attempt(readDayRange, skipped)))
    return [{ key: "skip", value: skipped }];

  const [, start] = /^(?:from|starting(?: on| from)?) (.+)$/i.exec(phrase) ?? [];
  if (!start) return undefined;
  const weekdays = attempt(readWeekdays, start) ?? [];
  if (weekdays.length > 1 && /-|–|\b(to|through)\b/i.test(start)) return [{ key: "days", value: start }];
  const isDay = attempt((day) => readComingDay(day, context.clock.now(), schedule.timezone), start);
  return isDay || /^\d{4}[-/.]\S*$/.test(start) ? [{ key: "from", value: start }] : undefined;
}

/** How often, and on which days. */
function frequencySettings(phrase: string): Setting[] | undefined {
  const text = phrase
    .toLowerCase()
    .replace(/^(?:once|(?:one|1|a) tip|tip) (?:a|per|each|every) (?=day$|week$)/, "every ");
  const daily = { key: "days", value: "daily", weak: true };
  const morning = { key: "at", value: "9:00", weak: true };
  if (/^(daily|everyday|(every|each) day)$/.test(text)) return [daily];
  if (/^(every|each) morning$/.test(text)) return [daily, morning];
  if (/^mornings?$/.test(text)) return [morning];
  const [, end] = /^(1st|first|last) of (?:the|each|every) month$/.exec(text) ?? [];
  if (end) return [{ key: "days", value: `${end} day` }];
  if (/^(monthly|(every|each) month)$/.test(text)) return [{ key: "monthly", value: phrase }];
  if (/^(weekly|fortnightly)$/.test(text) || (/^(every|each) /.test(text) && attempt(readInterval, text)))
    return [{ key: "every", value: text }];

  const [, ordinal, weekday = ""] = /^every (other|second|2nd|third|3rd|fourth|4th) (\S+)$/.exec(text) ?? [];
  if (ordinal && attempt(readWeekdays, weekday)?.length === 1) {
    if (ordinal === "other")
      return [
        { key: "every", value: "2 weeks" },
        { key: "days", value: weekday },
      ];
    const weeks = ["second", "2nd"].includes(ordinal) ? 2 : ["third", "3rd"].includes(ordinal) ? 3 : 4;
    throw new UserError(
      `${quoted(phrase)} can mean two things. Write "every ${weeks} weeks on ${weekday}" or "${ordinal} ${weekday} of the month".`,
    );
  }
  // The interval's reader will say what is wrong with these.
  if (/^(every|each) (\d+ ?[a-z]*|(\S+ )?(hour|minute|month|year)s?)$|^(hourly|yearly|biweekly)$/.test(text))
    return attempt(readTime, text.replace(/^\S+ (?=.*[ap]m$)/, ""))
      ? undefined
      : [{ key: "every", value: phrase }];
  return undefined;
}

/** A topic, level, channel or place. A word that is both a topic and a place is a topic, unless it follows "in". */
function nameSettings(phrase: string, place: Place, { served, keys }: Parsing): Setting[] | undefined {
  const zone = (): Setting[] | undefined =>
    place.zoneAllowed && isPlace(phrase) ? [{ key: "timezone", value: phrase }] : undefined;
  if (exactTopic(served, phrase.replace(/^[-–−]/, "")) && !/^- /.test(phrase))
    return (place.before === "in" && zone()) || [{ key: "topics", value: phrase }];
  const text = phrase.toLowerCase();
  if (/^(all|any|anything|everything)$/.test(text)) return [{ key: "topics", value: "all", weak: true }];
  if (TIP_LEVELS.some((level) => level === text)) return [{ key: "levels", value: text }];
  if (/^quiz(zes)?$/.test(text)) return [{ key: "kind", value: "quiz" }];
  const looksLikeChannel = /^(?=.*\d)[A-Z\d]{9,}$|^(<?#|https:\/\/)\S+$/.test(phrase);
  if (looksLikeChannel && keys.some(({ field }) => field === "channel"))
    return [{ key: "channel", value: phrase }];

  const days = /\b(except|but|daily|day)\b/.test(text.replace(/\b(first|last|working|business) day\b/, ""))
    ? undefined
    : attempt(readDays, text.replace(/^each /, ""));
  if (!days) return zone();
  const endsInterval = /^(every|each) /.test(text) ? [{ key: "every", value: "none", weak: true }] : [];
  return [{ key: "days", value: text.replace(/^each /, "") }, ...endsInterval];
}

function timeSettings(
  phrase: string,
  { before, after, zoneAllowed }: Place,
  parsing: Parsing,
): Setting[] | undefined {
  const counts = /^(tips?|posts?|times?|x|a|per|(minute|hour|day|week|month|year)s?)$/i;
  if (
    /^\d+( ?h)?$/i.test(phrase) &&
    before !== "at" &&
    (counts.test(after) || /^(the|on|for|in)$/.test(before))
  ) {
    const words = counts.test(after) ? `${phrase} ${after}` : `${before} ${phrase}`;
    throw new UserError(
      `I don't understand ${quoted(words)}. I can send one tip at one time of day, on the days that you choose. ${parsing.example}`,
    );
  }
  if (attempt(readTime, phrase)) return [{ key: "at", value: phrase }];
  if (phrase.includes(" ")) return undefined;
  if (attempt(readDayRange, phrase))
    throw new UserError(
      `Say what to do with ${quoted(phrase)}, as in "from 2027-01-04" or "skip ${phrase}".`,
    );
  // These are invalid. They are passed on to the key's reader, whose error gives the best advice.
  if (/^\d/.test(phrase)) return [{ key: "at", value: phrase }];
  return zoneAllowed && /\/|^(utc|gmt)/i.test(phrase) ? [{ key: "timezone", value: phrase }] : undefined;
}

function notUnderstood(word: string, { served, example }: Parsing, zoneAllowed: boolean): UserError {
  const [near] = [
    ...nearMisses(word, [...WEEKDAY_NAMES, "daily", "weekdays", "weekends"]),
    ...(word.length > 2 ? topicsNear(served, word) : []),
    ...(word.length > 3 && zoneAllowed ? zonesLike(word).map(zoneCity) : []),
  ];
  return new UserError(
    `There is no topic ${quoted(word)}, and I don't know it as a time, day or place either.${near ? ` Did you mean "${near}"?` : ""} ${example}`,
  );
}

const PLURALS: Readonly<Record<string, string>> = {
  at: "times of day",
  timezone: "time zones",
  every: "intervals",
};

function merged(settings: readonly Setting[]): Options {
  const strong = settings.filter(({ weak }) => !weak);
  const isGiven = (key: string): boolean => strong.some((setting) => setting.key === key);
  const kept = settings.filter(
    ({ key, weak }) => !weak || !(isGiven(key) || (key === "days" && isGiven("every"))),
  );
  const options: Record<string, string> = {};
  for (const key of new Set(kept.map((setting) => setting.key))) {
    const values = [...new Set(kept.filter((setting) => setting.key === key).map(({ value }) => value))];
    if (values.length > 1 && !(key === "days" || key === "except" || keyNamed(key)?.listEmptiedBy))
      throw new UserError(
        `That gives ${values.length} ${PLURALS[key] ?? `values for ${key}`}: ${values.map(quoted).join(" and ")}. Choose one.`,
      );
    options[key] = values.join(",");
  }
  const { except, monthly, ...rest } = options;
  const days = [rest.days, except && `except ${except}`].filter(Boolean).join(" ");
  // "Monthly" only goes with a day such as the first Monday. By itself it is an interval, and is refused.
  const isMonthly = "monthly" in (attempt(readDays, days) ?? {});
  return { ...rest, ...(days && { days }), ...(monthly && !isMonthly && { every: monthly }) };
}

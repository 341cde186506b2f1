// When a feed should post, worked out by watching the zone's clocks. It shares nothing with src/.

export const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const QUARTER = 15 * MINUTE;

export interface Timetable {
  readonly zone: string;
  readonly minute: number;
  readonly hours: readonly number[];
  /** From Sunday, as 0. */
  readonly weekdays: readonly number[];
  /** In place of `weekdays`: the nth such day of the month, or with -1 the last. */
  readonly monthly?: { readonly nth: number; readonly day: number | "weekday" | "day" };
  readonly from?: string;
  readonly every?: { readonly count: number; readonly unit: "day" | "week" };
  readonly skip: readonly { from: string; to: string }[];
  /** Days such as `12-24`, for every year. */
  readonly yearlySkips?: readonly string[];
  readonly germanHolidays?: boolean;
}

export interface Due {
  readonly at: number;
  readonly date: string;
}

const zones = new Map<string, { format: Intl.DateTimeFormat; offsets: Map<number, number> }>();

function readOffset(instant: number, zone: string): number {
  const known = zones.get(zone) ?? {
    format: new Intl.DateTimeFormat("sv-SE", { timeZone: zone, dateStyle: "short", timeStyle: "medium" }),
    offsets: new Map(),
  };
  zones.set(zone, known);
  if (!known.offsets.has(instant))
    known.offsets.set(instant, Date.parse(`${known.format.format(instant).replace(" ", "T")}Z`) - instant);
  return known.offsets.get(instant);
}

/** What the zone's clocks show. They change only on a quarter of an hour, and at most once a day. */
function shown(instant: number, zone: string): number {
  const midnight = instant - (instant % DAY);
  const steady = readOffset(midnight, zone) === readOffset(midnight + DAY, zone);
  return instant + readOffset(steady ? midnight : instant - (instant % QUARTER), zone);
}

export function isoDate(instant: number): string {
  return new Date(instant).toISOString().slice(0, 10);
}

export function dateIn(instant: number, zone: string): string {
  return isoDate(shown(instant, zone));
}

/** The first moment at which the clocks show this time or a later one. */
export function firstReaching(reading: number, zone: string): number {
  let start = reading - (reading % QUARTER) - 15 * HOUR;
  while (shown(start, zone) + QUARTER <= reading) start += QUARTER;
  return start + Math.max(0, reading - shown(start, zone));
}

/** Easter Sunday, by Gauss's rule, which in this form holds from 1900 to 2099. */
function easter(year: number): number {
  const moon = (19 * (year % 19) + 24) % 30;
  const sunday = (2 * (year % 4) + 4 * (year % 7) + 6 * moon + 5) % 7;
  const isAWeekEarlier = sunday === 6 && (moon === 29 || (moon === 28 && year % 19 > 10));
  return Date.UTC(year, 2, 22 + moon + sunday - (isAWeekEarlier ? 7 : 0));
}

/** The nine that all of Germany keeps. */
function isGermanHoliday(midnight: number): boolean {
  const afterEaster = (midnight - easter(new Date(midnight).getUTCFullYear())) / DAY;
  const fixed = ["01-01", "05-01", "10-03", "12-25", "12-26"];
  return [-2, 1, 39, 50].includes(afterEaster) || fixed.includes(isoDate(midnight).slice(5));
}

const weekdayAt = (midnight: number) => new Date(midnight).getUTCDay();

function isMonthlyDay(midnight: number, { nth, day }: NonNullable<Timetable["monthly"]>): boolean {
  const date = new Date(midnight);
  const first = midnight - (date.getUTCDate() - 1) * DAY;
  const matching = Array.from({ length: 31 }, (_, index) => first + index * DAY)
    .filter((other) => new Date(other).getUTCMonth() === date.getUTCMonth())
    .filter(
      (other) => day === "day" || (day === "weekday" ? weekdayAt(other) % 6 !== 0 : weekdayAt(other) === day),
    );
  return matching.at(nth > 0 ? nth - 1 : -1) === midnight;
}

function postsOn(midnight: number, timetable: Timetable): boolean {
  const { weekdays, monthly, from, every, skip, yearlySkips = [], germanHolidays } = timetable;
  const date = isoDate(midnight);
  if (monthly ? !isMonthlyDay(midnight, monthly) : !weekdays.includes(weekdayAt(midnight))) return false;
  if (from) {
    const days = (midnight - Date.parse(from)) / DAY;
    const periods = every?.unit === "week" ? Math.floor(days / 7) : days;
    if (days < 0 || periods % (every?.count ?? 1) !== 0) return false;
  }
  if (skip.some((range) => range.from <= date && date <= range.to)) return false;
  return !yearlySkips.includes(date.slice(5)) && !(germanHolidays && isGermanHoliday(midnight));
}

export function dueAfter(timetable: Timetable, after: number): Due {
  const { zone, minute, hours } = timetable;
  for (let midnight = Date.parse(dateIn(after, zone)) - DAY; ; midnight += DAY) {
    const date = isoDate(midnight);
    if (!postsOn(midnight, timetable)) continue;
    for (const hour of hours) {
      const at = firstReaching(midnight + hour * HOUR + minute * MINUTE, zone);
      if (at > after) return { at, date };
    }
  }
}

/** The days of 2027 on which the zone's clocks change. */
export function clockChanges(zone: string): number[] {
  const days = Array.from({ length: 365 }, (_, index) => Date.UTC(2027, 0, 1 + index));
  return days.filter((day) => readOffset(day, zone) !== readOffset(day + DAY, zone));
}

import fc from "fast-check";
import { expect, test } from "vitest";
import { isHoliday } from "../../src/base/holidays.js";
import { applyScheduleValues } from "../../src/domain/feed.js";
import {
  lastOccurrence,
  nextOccurrence,
  type Occurrence,
  occurrencesAfter,
} from "../../src/domain/schedule.js";
import { readDayRange, readDays } from "../../src/domain/typed-values.js";
import { clockChanges, DAY, dueAfter, isoDate } from "../simulation/calendar.js";
import { cases } from "../support/property-runs.js";

const EVERY_DAY = [0, 1, 2, 3, 4, 5, 6];

test.each(["America/Nuuk", "America/Santiago", "Australia/Lord_Howe", "Pacific/Chatham", "Antarctica/Troll"])(
  "around each clock change in %s, the next time is the one that watching the clocks gives",
  (zone) => {
    const hours = fc.subarray([0, 1, 2, 3, 22, 23], { minLength: 1 });
    const near = fc.noBias(fc.integer({ min: -DAY, max: DAY }));
    const property = fc.property(
      fc.constantFrom(...clockChanges(zone)),
      near,
      hours,
      fc.nat(59),
      (day, shift, hours, minute) => {
        const schedule = { cron: `${minute} ${hours} * * *`, timezone: zone, skip: [] };
        const due = dueAfter({ zone, minute, hours, weekdays: EVERY_DAY, skip: [] }, day + shift);
        expect(nextOccurrence(schedule, day + shift)).toEqual({
          at: due.at,
          key: expect.stringContaining(due.date),
        });
      },
    );
    fc.assert(property, { seed: 1, numRuns: cases(200) });
  },
);

test.each(["America/Nuuk", "Australia/Lord_Howe", "Europe/Berlin"])(
  "around each clock change in %s, the last time by a moment is the one that stepping there gives",
  (timezone) => {
    const property = fc.property(
      fc.constantFrom(...clockChanges(timezone)),
      fc.constantFrom(
        { cron: "*/20 * * * *", daysBack: 3 },
        { cron: "30 2 * * *", daysBack: 3 },
        { cron: "0,30 23,0-3 * * *", daysBack: 3 },
        { cron: "0 9 * * 1", daysBack: 21 },
      ),
      fc.noBias(fc.integer({ min: -DAY / 60_000, max: DAY / 60_000 })),
      fc.boolean(),
      (change, { cron, daysBack }, minutes, skips) => {
        const day = new Date(change).toISOString().slice(0, 10);
        const schedule = { cron, timezone, skip: skips ? [{ from: day, to: day }] : [] };
        const until = change + minutes * 60_000;
        const stepped: Occurrence[] = [];
        for (const next of occurrencesAfter(schedule, change - daysBack * DAY)) {
          if (next.at > until) break;
          stepped.push(next);
        }
        expect(lastOccurrence(schedule, stepped[0], until)).toEqual(stepped.at(-1));
      },
    );
    fc.assert(property, { seed: 1, numRuns: cases(100) });
  },
);

test("intervals, days of the month, yearly skips and holidays give the days that counting on a calendar gives", () => {
  const between = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));
  const names = ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"];
  const ordinals = { 1: "first", 2: "second", 3: "third", 4: "fourth", "-1": "last" };
  const monthly = fc
    .oneof(
      fc.record({ nth: fc.constantFrom(1, 2, 3, 4, -1), day: between(0, 6) }),
      fc.record({ nth: fc.constantFrom(1, -1), day: fc.constantFrom("weekday", "day") }),
    )
    .map((rule) => ({
      monthly: rule,
      weekdays: [],
      days: `${ordinals[rule.nth]} ${names[rule.day] ?? rule.day}`,
    }));
  const weekly = fc
    .record({
      weekdays: fc.subarray(EVERY_DAY, { minLength: 1 }),
      every: fc.record({ count: between(2, 6), unit: fc.constantFrom("day", "week") }),
    })
    .map((rule) => ({ ...rule, days: rule.weekdays.map((day) => names[day]).join() }));
  const date = between(0, 3000).map((days) => Date.UTC(2027, 0, 1 + days));
  const property = fc.property(
    fc.oneof(monthly, weekly),
    fc.record({ first: date, start: date, skipFrom: date, skipDays: between(1, 60), holidays: fc.boolean() }),
    fc.constantFrom("Pacific/Kiritimati", "Europe/Berlin", "Pacific/Pago_Pago"),
    (rule, { first, start, skipFrom, skipDays, holidays }, zone) => {
      // Counted in a leap year and the year before it, so that a range can hold 29 February.
      const skipStart = Date.UTC(2027, 2, 1) + (skipFrom % (366 * DAY));
      const yearlySkips = Array.from({ length: skipDays }, (_, day) =>
        isoDate(skipStart + day * DAY).slice(5),
      );
      const from = isoDate(first);
      const team = {
        skip: [readDayRange(`${yearlySkips[0]}..${yearlySkips.at(-1)}`)],
        holidays: holidays ? "DE" : undefined,
      };
      const values = { days: readDays(rule.days), every: rule.every, from };
      const schedule = applyScheduleValues({ cron: "0 9 * * *", timezone: zone, skip: [], team }, values, 0);
      const timetable = {
        ...rule,
        zone,
        minute: 0,
        hours: [9],
        from,
        skip: [],
        yearlySkips,
        germanHolidays: holidays,
      };
      let after = start;
      for (let step = 0; step < 15; step++) {
        const due = dueAfter(timetable, after);
        expect(nextOccurrence(schedule, after)).toEqual({ at: due.at, key: due.date });
        after = due.at;
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: cases(150) });
});

test.each([
  ["a state's own day", "DE-BY", "2027-01-06", true],
  ["another state's day", "DE-BE", "2027-01-06", false],
  ["the day given in place of one at the weekend", "US", "2027-07-05", true],
  ["a day that is observed but worked", "US", "2027-10-31", false],
  ["the third day of a lunar New Year", "KR", "2027-02-08", true],
  ["a feast that starts the evening before", "IL", "2027-10-11", true],
  ["the eve of that feast", "IL", "2027-10-10", false],
  ["a day too far off for its calendar", "IR", "9999-03-21", false],
  ["a free afternoon", "IS", "2027-12-24", false],
])("whether %s is a holiday", (_, region, day, expected) => {
  expect(isHoliday(region, day)).toBe(expected);
});

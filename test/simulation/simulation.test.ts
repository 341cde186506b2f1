import fc from "fast-check";
import { expect, test } from "vitest";
import { cases } from "../support/property-runs.js";
import kept from "./kept-scenarios.json" with { type: "json" };
import { type Scenario, scenarios } from "./scenario.js";
import { simulate } from "./simulate.js";

test("random faults cause no double, no unexplained miss, no early repeat, no wrong alert and no stale post", async () => {
  const outcomes = new Set<string>();
  const property = fc.asyncProperty(scenarios, async (scenario) => {
    const verdict = await simulate(scenario);
    for (const outcome of Object.keys(verdict.outcomes)) outcomes.add(outcome);
    expect(verdict.faults).toEqual([]);
  });
  await fc.assert(property, { seed: 1, numRuns: cases(40), endOnFailure: true });
  // A run that met no trouble would prove nothing.
  expect([...outcomes]).toEqual(
    expect.arrayContaining([
      "posted at once",
      "posted after a retry",
      "posted after the history was read",
      "posted late, after downtime or a crash",
      "refused by the service",
      "missed: downtime",
      "skipped: paused",
    ]),
  );
}, 180_000);

// What these seeds once gave is written out, since any change to the generator gives a seed another scenario.
test.each([
  ["a time with no tips keeps its record when the clock is set back to it while no bot runs", 7721084],
  ["a time that a fast clock wrote off comes again under another date after a change of zone", 31416274],
] as const)("%s", async (_name, seed) => {
  expect((await simulate(kept[seed] as Scenario)).faults).toEqual([]);
});

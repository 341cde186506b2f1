import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { termStarts, toTerm } from "../../src/search/terms.js";
import { markdownFiles } from "../support/scratch.js";
import { buildIndex } from "./indexed.js";

async function snippet(body: string, query: string) {
  const index = await buildIndex([["x/a", "Heading words", body]]);
  const parts = index.search(query, { limit: 1, snippets: true }).hits[0]?.snippet ?? [];
  return parts.map(({ text, matched }) => (matched ? `«${text}»` : text)).join("");
}

test.each([
  ["Keep **rebasing** _often_.", "rebase", "Keep «rebasing» often."],
  ["Keep rebasing.", "rebasnig", "Keep «rebasing»."],
  ["Pick a colour.", "color", "Pick a «colour»."],
  ["It is in_use now.", "inuse", "It is «in_use» now."],
  ["Try a-b tests.", "ab", "Try «a-b» tests."],
  ["Be happy.", "happiness", "Be «happy»."],
  ["She eyed it.", "eyed", "She «eyed» it."],
  ["Start Kubernetes, then wait.", "k8s", "Start «Kubernetes», then wait."],
  ["Start k8s, or tsc.", "kubernetes", "Start «k8s», or tsc."],
  ["See [the `git log` page](https://example.com/a_(b)).", "log", "See the git «log» page."],
  ["## Steps\n\n- one\n- two\n\n> quoted\n\n---", "two", "Steps one «two» quoted"],
  ["```py\ndef f(*a, **k):\n    # note\n    __init__\n```", "note", "def f(*a, **k): # «note» __init__"],
  ["Use `a *b* c` or grid[i][j] &lt; <kbd>Tab</kbd>", "tab", "Use a *b* c or grid[i][j] < «Tab»"],
  ["| a | b |\n|---|---|\n| left | right |", "left", "a b «left» right"],
  ["Call `removeFromSuperview()`.", "superview", "Call removeFrom«Superview»()."],
  ["`x ??= 1` and `--force`", "??= --force", "x «??=» 1 and «--force»"],
  ["@everyone <!channel> Map<K,V> && x", "map", "@everyone <!channel> «Map»<K,V> && x"],
  ["The end of the line", '"of the"', "The end «of the» line"],
  ["Un café noir", "cafe", "Un «café» noir"],
  ["给列添加数据库索引。", "索引", "给列添加数据库«索引»。"],
  ["Guess: ||a gizmo|| or `a||b||c`", "gizmo", "Guess: or a||b||c"],
  ["<details><summary>Answer</summary>\n\n```\ngizmo\n```\n\n</details>\n\nDone", "gizmo", "Answer Done"],
  ["<details open>\n\nA gizmo\n\n</details>", "gizmo", "A «gizmo»"],
  ["<!-- draft\n\ngizmo\n\n--> One gizmo", "gizmo", "One «gizmo»"],
  [":tada: A gizmo, `:tada:`", "gizmo", "🎉 A «gizmo», :tada:"],
  ["Only the title matches.", "heading", "Only the title matches."],
])("%j for %s", async (body, query, expected) => {
  expect(await snippet(body, query)).toBe(expected);
});

test("shows the stretch with the most of the query", async () => {
  const filler = "Some other sentence. ".repeat(30);
  const text = await snippet(
    `A lone gizmo. ${filler}The gizmo needs a sprocket. ${filler}`,
    "gizmo sprocket",
  );
  expect(text).toMatch(/^….*The «gizmo» needs a «sprocket»\..*…$/);
  expect(text.length).toBeGreaterThan(140);
  expect(text.length).toBeLessThan(170);
});

test("never cuts a character in two", async () => {
  const text = await snippet(`${"😀".repeat(200)}!gizmo${"😀".repeat(200)}`, "gizmo");
  expect(text).toContain("«gizmo»");
  expect(text.isWellFormed()).toBe(true);
});

test("is empty unless asked for", async () => {
  const index = await buildIndex([["x/a", "Gizmo", "A gizmo."]]);
  expect(index.search("gizmo", { limit: 1 }).hits[0]?.snippet).toEqual([]);
});

test("no word of the built-in tips is passed over for not starting as its term does", () => {
  const files = markdownFiles("tips");
  const words = new Set(
    files.flatMap(
      (file) =>
        readFileSync(`tips/${file}`, "utf8")
          .toLowerCase()
          .match(/[a-z\d]+/g) ?? [],
    ),
  );
  expect(words.size).toBeGreaterThan(5000);
  expect(
    [...words].filter((word) => !termStarts(toTerm(word)).some((start) => word.startsWith(start))),
  ).toEqual([]);
});

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { UserError } from "../../src/base/errors.js";
import { LONGEST_QUERY } from "../../src/domain/search.js";
import { cases } from "../support/property-runs.js";
import { COLLECTION } from "./collection.js";
import { buildIndex, idsFor, manyTips } from "./indexed.js";

const index = await buildIndex(COLLECTION);
const ids = (query: string) => idsFor(index, query);
const search = (query: string) => index.search(query, { limit: 10 });

describe.each<[string, Record<string, string>]>([
  [
    "word forms",
    { rebasing: "git/rebase", alias: "shell/aliases", color: "python/join", reflog: "git/drop" },
  ],
  ["questions", { "how do I remove a branch that is merged?": "git/tidy" }],
  [
    "typos",
    {
      rebsae: "git/rebase",
      tebase: "git/rebase",
      erbase: "git/rebase",
      ebase: "git/rebase",
      seperater: "python/join",
      "recursve lokc": "objective-c/lock",
      removeFromSuprview: "swift/view",
    },
  ],
  [
    "half-typed words",
    { reba: "git/rebase", "slow st": "postgresql/slow", refl: "git/drop", removeFromSu: "swift/view" },
  ],
  [
    "identifiers",
    {
      superview: "swift/view",
      FromSuperview: "swift/view",
      removefromsuperview: "swift/view",
      "stat statements": "postgresql/slow",
      pgStatStatements: "postgresql/slow",
      "--force-with-lease": "git/lease",
      "path.join": "python/join",
      "cherry-pick": "git/pick",
      cherrypick: "git/pick",
      "time zone": "postgresql/slow",
      watchmode: "javascript/watch",
      "std::move": "c++/move",
      "node.js": "javascript/watch",
      "@synchronized": "objective-c/lock",
      synchronized: "java/lock",
      "-c": "shell/compile",
    },
  ],
  [
    "symbols",
    {
      "??": "javascript/nullish",
      "??=": "javascript/assign",
      "?.": "javascript/chain",
      "::": "c++/move",
      "<=>": "javascript/generic",
      "$@": "shell/aliases",
      "[@]": "shell/aliases",
      "what does ?? do": "javascript/nullish",
      "`??=`": "javascript/assign",
    },
  ],
  [
    "words that FTS5 reserves or chokes on",
    { "NOT IN": "postgresql/absent", NOT: "postgresql/absent", "don't": "git/pick" },
  ],
  [
    "other names",
    {
      "js default": "javascript/assign",
      objc: "objective-c/lock",
      "objective c": "objective-c/lock",
      "postgres null": "postgresql/absent",
      nodejs: "javascript/watch",
      cpp: "c++/move",
      csharp: "c#/unsafe",
      csha: "c#/unsafe",
    },
  ],
  [
    "accents",
    {
      cafe: "python/accent",
      naive: "python/accent",
      strasse: "python/accent",
      rébase: "git/rebase",
      "cafe\u0301": "python/accent",
    },
  ],
  [
    "Chinese and Japanese",
    {
      索引: "zh/index",
      锁: "zh/lock",
      如何加快数据库查询: "zh/index",
      ブランチ: "ja/branch",
      ﾌﾞﾗﾝﾁ: "ja/branch",
      "テストを並列にするには？": "ja/test",
      gitコマンド: "ja/branch",
      "「実行時間」": "ja/test",
    },
  ],
  [
    "what phones and Slack do",
    {
      "don’t": "git/pick",
      "—onto": "git/rebase",
      "–force-with-lease": "git/lease",
      "&lt;=&gt;": "javascript/generic",
      "Map&lt;K,V&gt;": "javascript/generic",
      "<http://node.js|node.js>": "javascript/watch",
      ｒｅｂａｓｅ: "git/rebase",
    },
  ],
  [
    "exact keys",
    {
      "private(set)": "swift/setter",
      "git branch -D": "git/drop",
      "git branch -d": "git/tidy",
      "  PRIVATE   sets ": "swift/private",
      "expose a property, keep its setter private": "swift/setter",
      "git/force": "git/force",
      "printf style": "python/old",
      "Format with the percent operator": "python/old",
    },
  ],
])("%s", (_kind, cases) => {
  test.each(Object.entries(cases))("%s finds %s first", (query, id) => {
    expect(ids(query)[0]).toBe(id);
  });
});

test("c, c++ and c# stay apart", () => {
  expect(ids("c")).toEqual(["c/pointers"]);
  expect(ids("C++")).toEqual(["c++/move"]);
  expect(ids("c#")).toEqual(["c#/unsafe"]);
  expect(ids("pointer c")[0]).toBe("c/pointers");
  expect(ids("topic:c pointers")).toEqual(["c/pointers"]);
  expect(ids('"in c"')).toEqual(["c/pointers"]);
});

test("a topic's name is not taken for half of a longer one", () => {
  expect(ids("java")[0]).toBe("java/lock");
});

describe("narrowing", () => {
  test("a phrase must be there, in order", () => {
    expect(ids('"whole branch"')).toEqual(["git/pick"]);
    expect(ids("“whole branch”")).toEqual(["git/pick"]);
    expect(ids('"cherry pick" branch')).toEqual(["git/pick"]);
    expect(ids('"given ?? 10"')).toEqual(["javascript/nullish"]);
    expect(ids('"is a"')).toEqual(["swift/private"]);
    expect(ids('"removeFromSuperview"')).toEqual(["swift/view"]);
  });

  test("a phrase that no tip has falls back to its words, and the results say so", () => {
    expect(ids('"branch whole"')[0]).toBe("git/pick");
    expect(search('"branch whole"').phraseAsWords).toBe(true);
    expect(search('"whole branch"').phraseAsWords).toBe(false);
    expect(search('"zzzz qqqq"')).toMatchObject({ hits: [], phraseAsWords: false });
    expect(ids('topic:swift "branch whole"')).toEqual([]);
  });

  test("an unclosed quote is ignored", () => {
    expect(ids('"rebase')).toEqual(["git/rebase"]);
  });

  test("topic: keeps to one topic, by any of its names", () => {
    expect(ids("lock topic:java")).toEqual(["java/lock"]);
    expect(ids("topic:objc lock")).toEqual(["objective-c/lock"]);
    expect(ids("Topic:swfit view")).toEqual(["swift/view"]);
    expect(ids('topic:swift topic:"Access Control"')).toEqual(["swift/setter"]);
    expect(ids("topic:swift")).toEqual(["swift/setter", "swift/private", "swift/view"]);
    expect(ids("topic:git private(set)")).toEqual([]);
  });
});

describe("nothing found", () => {
  const NOTHING = {
    hits: [],
    hasMore: false,
    close: false,
    phraseAsWords: false,
    corrections: [],
    nearbyTopics: [],
  };

  test.each([
    "zzzz",
    "qwxv jkpl",
    "   ",
    "",
    "^^^",
    "zzzz qqqq rebsae",
    "banana smoothie menu",
    "topic:zzzz lock",
    "天气预报",
  ])("%j gives no tip", (query) => {
    const { hits, hasMore } = index.search(query, { limit: 10 });
    expect({ hits, hasMore }).toEqual({ hits: [], hasMore: false });
  });

  test("no topic is called nearby for being large", () => {
    expect(index.search("zzzz qqqq", { limit: 10 }).nearbyTopics).toEqual([]);
  });

  test.each([
    ["topic:java zzzz", ["java"]],
    ["topic:bash", ["shell"]],
  ])("%j is near %j", (query, topics) => {
    expect(search(query).nearbyTopics).toEqual(topics);
  });

  test("the nearest topic comes first", () => {
    expect(index.search("zzzz qqqq pyhton", { limit: 10 }).nearbyTopics[0]).toBe("python");
  });

  test("a large topic and an unknown word give the topic, not one of its tips", async () => {
    const results = (await buildIndex(manyTips(20))).search("notes zzzz", { limit: 10 });
    expect(results).toEqual({ ...NOTHING, nearbyTopics: ["notes"] });
  });

  test("an empty index finds nothing", async () => {
    expect((await buildIndex([])).search("git", { limit: 10 })).toEqual(NOTHING);
  });
});

describe("deprecated tips", () => {
  test("follow their replacements, even ones that do not match", () => {
    expect(ids("percent formatting")).toEqual(["python/new", "python/older-fix", "python/old"]);
  });

  test("lead when named exactly, with the replacement next", () => {
    expect(ids("printf style")).toEqual(["python/old", "python/new", "python/older-fix"]);
  });

  test("may replace each other, or be replaced by nothing", async () => {
    const circle = await buildIndex([
      ["x/a", "Widget one", "", { status: "deprecated", replacedBy: "x/b" }],
      ["x/b", "Widget two", "", { status: "deprecated", replacedBy: "x/a" }],
      ["x/c", "Widget three", "", { status: "deprecated", replacedBy: "x/gone" }],
    ]);
    expect(idsFor(circle, "widget").sort()).toEqual(["x/a", "x/b", "x/c"]);
  });
});

test.each(["widget", "widget filler", "topic:notes"])(
  "the pages for %s join up into the whole list",
  async (query) => {
    const many = await buildIndex(manyTips(90));
    const whole = idsFor(many, query, 1000);
    expect(whole.length).toBeGreaterThan(80);
    expect(new Set(whole).size).toBe(whole.length);
    for (let offset = 0; offset < 100; offset += 7) {
      const page = many.search(query, { limit: 7, offset });
      expect(page.hits.map((hit) => hit.id)).toEqual(whole.slice(offset, offset + 7));
      expect(page.hasMore).toBe(offset + 7 < whole.length);
      expect(page.nearbyTopics).toEqual([]);
    }
  },
);

test("a faint mention in a long tip is still found", async () => {
  const faint = await buildIndex([
    ...manyTips(5),
    ["x/title", "Gizmo basics", "gizmo"],
    ["x/long", "Other things", `${"padding ".repeat(3000)} gizmo`],
  ]);
  expect(idsFor(faint, "gizmo")).toEqual(["x/title", "x/long"]);
});

test("a query over the limit is refused", () => {
  expect(ids("a".repeat(LONGEST_QUERY))).toEqual([]);
  expect(() => ids("a".repeat(LONGEST_QUERY + 1))).toThrow(UserError);
});

const awkward = fc
  .array(
    fc.oneof(
      fc.constantFrom(
        ...`" ' * ^ : ( ) - _ NEAR AND topic: c++ git 锁 ゛ ﷺ § \\ \0 \ud800 \u0301 \ufffc \` 👩‍💻 constructor`.split(
          " ",
        ),
        " ",
        "\n",
      ),
      fc.string({ unit: "binary", maxLength: 4 }),
      fc.string({ maxLength: 4 }),
    ),
    { maxLength: 14 },
  )
  .map((pieces) => pieces.join(""));

test("no query causes an error or harms the index", () => {
  const stamp = index.stamp();
  fc.assert(
    fc.property(awkward, (query) => {
      index.search(query, { limit: 5, snippets: true });
      expect(index.stamp()).toBe(stamp);
    }),
    { seed: 4, numRuns: cases(1000) },
  );
});

test("any tip can be indexed, and found by its title", async () => {
  await fc.assert(
    fc.asyncProperty(awkward, awkward, async (text, body) => {
      const title = `T ${text.toWellFormed()}`;
      const one = await buildIndex([["x/a", title, body]]);
      expect(idsFor(one, title)).toEqual(["x/a"]);
      for (const part of one.search(`t ${body}`, { limit: 1, snippets: true }).hits[0]?.snippet ?? []) {
        expect(part.text.isWellFormed()).toBe(true);
      }
      one.close();
    }),
    { seed: 4, numRuns: cases(150) },
  );
});

test("a name is neither cut to one letter nor taken for a typo", async () => {
  const names = await buildIndex([["x/a", "Send obj with cURL", ""]]);
  expect(idsFor(names, "c ")).toEqual([]);
  expect(idsFor(names, "objc")).toEqual([]);
  expect(idsFor(names, "curl")).toEqual(["x/a"]);
});

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { readTipFolder } from "../../src/library/files/read-folder.js";
import { formatTipFile, parseTipFile } from "../../src/library/files/tip-file.js";
import { anyTip } from "../support/any-tip.js";
import { folderWith } from "../support/folders.js";
import { cases } from "../support/property-runs.js";

function read(text: string, path = "undo-a-commit.md") {
  const reading = parseTipFile(text, path);
  return "problems" in reading ? reading : { ...reading.tip, bodyLine: reading.bodyLine };
}

describe("a tip's title", () => {
  it.each([
    ["# Title\n\nText", "Title", "Text"],
    ["#Title\nText", "Title", "Text"],
    ["Title\n=====\nText", "Title", "Text"],
    ["Title\n---\n\nText", "Title", "Text"],
    ["## Use C# ##\nText", "Use C#", "Text"],
    [
      "# `__init__`, __new__ and Map<K,V> in [a link](x)\nText",
      "__init__, __new__ and Map<K,V> in a link",
      "Text",
    ],
    ["```sh\n# comment\n```", "Undo a commit", "```sh\n# comment\n```"],
    ["#include <stdio.h>\nText", "Undo a commit", "#include <stdio.h>\nText"],
    ["#git #tips\n\n# Title\nText", "Title", "#git #tips\n\n\nText"],
    ["Text\n\n## Example\nMore", "Undo a commit", "Text\n\n## Example\nMore"],
    ["---\ntitle: Given\n---\n# Other\nText", "Given", "# Other\nText"],
    ["---\ntitle: Given\n---\n# Given\nText", "Given", "Text"],
    ["# Title\n\n    indented code", "Title", "    indented code"],
  ])("in %j", (text, title, body) => {
    expect(read(text)).toMatchObject({ title, body });
  });
});

describe("front matter", () => {
  it.each([
    ["title: 3.10", { title: "3.10" }],
    ["Title: Git: undo   # a comment", { title: "Git: undo" }],
    ["title: Use #pragma once", { title: "Use #pragma once" }],
    ["title: [Swift] Lazy", { title: "[Swift] Lazy" }],
    ["title: >-\n  Folded\n  text", { title: "Folded text" }],
    ["TAGS: Git, Access Control", { topics: ["git", "access-control"] }],
    ["topics:\n- c++\n- 'C#'\ncategory: tools", { topics: ["c++", "c#", "tools"] }],
    ["aliases: Map<K,V>, zip(a, b)", { aliases: ["Map<K,V>", "zip(a, b)"] }],
    ["Applies To: Git 2\nreplacedBy: b", { appliesTo: "Git 2", replacedBy: "b" }],
    ["authors: [Ann, {name: Bo}]", { author: "Ann, Bo" }],
    ["draft: true", { status: "draft" }],
    ["status: Deprecated\nlayout: [broken", { status: "deprecated" }],
    ["setup: |\n  a\n\n    b", { setup: "a\n\n  b\n" }],
    ["id: other/name", { id: "other/name" }],
  ])("%j", (lines, fields) => {
    expect(read(`---\n${lines}\n---\nText`)).toMatchObject(fields);
  });

  it("may be TOML", () => {
    expect(read('+++\ntitle = 3.10\ndraft = true\n[taxonomies]\ntags = ["Go"]\n+++\nText')).toMatchObject({
      title: "3.10",
      topics: ["go"],
      status: "draft",
    });
  });

  it.each([
    ["---\nauthor: A\ntopics: [a, b\n---\nText", 3, /"topics"/],
    ["---\nstatus: depricated\n---\nText", 2, /Did you mean "deprecated"/],
    ["---\ntitle: A\nText", 1, /never closed/],
    ["+++\na = 1\ntitle = \n+++\nText", 3, /front matter/],
    ["# Only a title", 1, /no text/],
  ])("reports %j with its line", (text, line, message) => {
    expect(read(text)).toEqual({
      problems: [{ path: "undo-a-commit.md", line, message: expect.stringMatching(message) }],
    });
  });
});

it("makes every subfolder a topic, and knows where the body starts", () => {
  expect(read("---\ntags: [x, git]\n---\n\n# T\n\nText", "Git/Big Repos/a.md")).toMatchObject({
    id: "Git/Big Repos/a",
    topics: ["git", "big-repos", "x"],
    bodyLine: 7,
  });
});

it("writes any tip so that it reads back the same, here and in a YAML parser", () => {
  fc.assert(
    fc.property(anyTip, (tip) => {
      const text = formatTipFile(tip);
      expect(parseTipFile(text, "elsewhere.md")).toEqual(expect.objectContaining({ tip }));
      const front = parse(text.slice(4, text.indexOf("\n---\n") + 1));
      expect([front.title, front.aliases ?? [], front.setup]).toEqual([tip.title, tip.aliases, tip.setup]);
    }),
    { seed: 1, numRuns: cases(500) },
  );
});

it("reads the rest of a folder when files are too large, binary or share an id", () => {
  const { tips, problems } = readTipFolder(
    folderWith({
      "a.md": "Text",
      "b.md": "---\nid: A\n---\nText",
      "c.md": "x".repeat(1_100_000),
      "d.md": "\0\0\0",
    }),
  );
  expect(tips.map(({ tip }) => tip.id)).toEqual(["a"]);
  expect(problems.map(({ message }) => message)).toEqual(
    [/over 1 MB/, /binary/, /a\.md has the id/].map((each) => expect.stringMatching(each)),
  );
});

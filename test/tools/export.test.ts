import { readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { lookupKey, type TipContent } from "../../src/domain/tip.js";
import { formatCsv } from "../../src/tools/export/csv.js";
import { formatMarkdownDocument } from "../../src/tools/export/markdown-document.js";
import { writeMarkdownFolder } from "../../src/tools/export/markdown-folder.js";
import { formatJsonLines } from "../../src/tools/export/record.js";
import { importTips } from "../../src/tools/import/import-tips.js";
import { anyTip } from "../support/any-tip.js";
import { folderWith, readFiles, tipsIn, tipWith } from "../support/folders.js";
import { cases } from "../support/property-runs.js";

const sampled = [
  ...fc.sample(anyTip, { seed: 2, numRuns: cases(250) }),
  tipWith({ id: "git/twin-1", topics: ["git"] }),
  tipWith({ id: "git/twin-2", topics: ["other", "git"] }),
  tipWith({ id: "members/empty", status: "draft", body: "" }),
];
const contents = [...new Map(sampled.map((tip) => [lookupKey(tip.id), tip])).values()];
const numbered = (tips: TipContent[]) => tips.map((tip, at) => ({ ...tip, number: at + 1 }));
const tips = numbered(contents);
const sorted = (some: TipContent[]) => some.toSorted((a, b) => (a.id < b.id ? -1 : 1));

describe("importing an export gives back every field", () => {
  it.each([
    ["tips.jsonl", formatJsonLines],
    ["tips.csv", formatCsv],
    ["tips.md", formatMarkdownDocument],
  ])("from %s", async (name, format) => {
    const [source, to] = [join(folderWith({ [name]: format(tips) }), name), folderWith()];
    await importTips([source], { to });
    expect(sorted(tipsIn(to))).toEqual(sorted(contents));
    expect((await importTips([source], { to })).tips.filter(({ action }) => action !== "present")).toEqual(
      [],
    );
  });

  it("from a folder, which is itself a tips folder", async () => {
    const [folder, to] = [folderWith(), folderWith()];
    writeMarkdownFolder(tips, folder);
    await importTips([folder], { to });
    expect(sorted(tipsIn(folder))).toEqual(sorted(contents));
    expect(sorted(tipsIn(to))).toEqual(sorted(contents));
  });
});

it("writes no CSV cell that a spreadsheet would run", () => {
  const cells = parse(
    formatCsv([...tips, ...numbered([tipWith({ title: "=1+1", body: "  @SUM(A1)" })])]),
  ).flat();
  expect(cells).toContain("'=1+1");
  expect(cells.filter((cell) => /^\s*[=+@-]|^[\t\r]/.test(cell))).toEqual([]);
});

describe("a Markdown folder", () => {
  it("stays inside its folder whatever the ids", () => {
    const parent = folderWith();
    writeMarkdownFolder(
      numbered(
        ["../up", "/root", "a\\..\\..\\b", "CON", "x".repeat(400)].map((id) =>
          tipWith({ id, topics: [".."] }),
        ),
      ),
      join(parent, "out"),
    );
    expect(readdirSync(parent)).toEqual(["out"]);
    expect(tipsIn(join(parent, "out"))).toHaveLength(5);
  });

  it("can be written twice, but not over a changed file or through a link", () => {
    const folder = folderWith();
    const two = numbered([tipWith({ id: "a" }), tipWith({ id: "git/b", topics: ["git"] })]);
    writeMarkdownFolder(two.slice(0, 1), folder);
    expect(writeMarkdownFolder(two.slice(0, 1), folder)).toEqual({ written: 0, unchanged: 1 });
    const before = readFiles(folder);
    expect(() =>
      writeMarkdownFolder(
        two.map((tip) => ({ ...tip, body: "New" })),
        folder,
      ),
    ).toThrow(/would overwrite 1 file/);
    symlinkSync(folderWith(), join(folder, "git"));
    expect(() => writeMarkdownFolder(two, folder)).toThrow(/leads out/);
    expect(readFiles(folder)).toEqual(before);
  });
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import type { Nodes } from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { cjkFriendlyExtension } from "micromark-extension-cjk-friendly";
import { gfmStrikethroughCjkFriendly } from "micromark-extension-cjk-friendly-gfm-strikethrough";
import { gfm } from "micromark-extension-gfm";
import { expect, test } from "vitest";
import { readTipFolder } from "../../src/library/files/read-folder.js";
import { parseMarkdown } from "../../src/message/markdown/parse.js";
import { syntaxTree } from "../../src/message/markdown/syntax-tree.js";
import { importTips } from "../../src/tools/import/import-tips.js";
import { arbitraryMarkdown } from "../support/arbitrary-markdown.js";
import { dataPath, NO_OUTSIDE_DATA, needsData } from "../support/outside-data.js";
import { cases } from "../support/property-runs.js";
import { markdownFiles, scratchFolder } from "../support/scratch.js";
import { READERS } from "./readers.js";

// The oracle is the parser's own tree, made here without any of the project's code.

const referenceTree = (markdown: string) =>
  fromMarkdown(markdown, {
    extensions: [
      gfm({ singleTilde: false }),
      cjkFriendlyExtension(),
      gfmStrikethroughCjkFriendly({ singleTilde: false }),
    ],
    mdastExtensions: [gfmFromMarkdown()],
  });
const leaves = (node: Nodes): Nodes[] =>
  "children" in node && node.type !== "table" ? node.children.flatMap(leaves) : [node];
const cells = (node: Nodes): Nodes[] => ("children" in node ? node.children.flatMap(cells) : [node]);
const squeezed = (text: string) => text.toWellFormed().replace(/\s/g, "");
const isWords = (node: Nodes) => node.type === "text" || node.type === "inlineCode";
/** In prose, an emoji's shortcode and a spoiler's bars are marks, as stars are. */
const words = (node: Nodes) =>
  "value" in node
    ? squeezed(node.type === "text" ? node.value.replace(/:[\w+-]+:|\|\|/g, "") : node.value)
    : "";

/** The part of `wanted` that does not come, in order, in `shown`. Renderers add marks between characters. */
function missing(wanted: string, shown: string): string {
  let at = 0;
  for (let index = 0; index < shown.length; index++) if (shown[index] === wanted[at]) at++;
  return wanted.slice(at, at + 80);
}

/** Whether some pieces in a row make up the code. A page break stands for one newline, or cuts a line longer than a page. */
function formsCode(code: string, pieces: string[], hidesEdges: boolean): boolean {
  const wanted = hidesEdges ? code.replace(/^\n+|\n+$/g, "") : code;
  return pieces.some((_, first) => {
    let rest = code.startsWith(pieces[first] ?? "") ? code : code.replace(/^\n+/, "");
    for (const [index, piece] of pieces.slice(first).entries()) {
      if (!rest.startsWith(piece)) return false;
      rest = rest.slice(piece.length);
      if (rest === "" || (wanted !== code && /^\n+$/.test(rest))) return true;
      // Where every line has an empty one beside it, no page break can spare them all.
      const isSpaced = hidesEdges && !/[^\n]\n[^\n]/.test(piece.slice(piece.length / 2));
      const next = pieces[first + index + 1];
      rest = rest.replace(isSpaced && !next?.startsWith("\n") ? /^\n+/ : /^\n/, "");
    }
    return false;
  });
}

function expectWhole(markdown: string, name = ""): void {
  const tree = referenceTree(markdown);
  const nodes = leaves(tree);
  const isAsWritten = syntaxTree(markdown).children[0]?.position === undefined;
  // Only generated Markdown, which has no name, may be too intricate to parse.
  expect(isAsWritten && name !== "", name).toBe(false);
  const blocks = parseMarkdown(markdown);
  for (const [platform, readPages] of Object.entries(READERS)) {
    const where = `${name} on ${platform}`;
    const pages = readPages(blocks);
    expect(
      pages.flatMap(({ problems }) => problems),
      where,
    ).toEqual([]);
    const shown = squeezed(pages.map(({ text }) => text).join(""));
    if (isAsWritten) {
      expect(missing(squeezed(markdown), shown), where).toBe("");
      continue;
    }
    const prose = nodes
      .filter(isWords)
      .map(words)
      .join("")
      .replace(/\[!([A-Z]+)\]/g, "");
    expect(missing(prose, shown), where).toBe("");
    // A wide table's cells change places with its header's.
    for (const cell of nodes
      .filter(({ type }) => type === "table")
      .flatMap(cells)
      .filter(isWords)) {
      expect(missing(words(cell), shown), where).toBe("");
    }
    const pieces = pages.flatMap(({ code }) => code);
    for (const node of nodes) {
      if (node.type !== "code" || node.value.trim() === "") continue;
      expect(
        formsCode(node.value.toWellFormed(), pieces, platform === "Discord"),
        `${where}: ${node.value}`,
      ).toBe(true);
    }
  }
}

test("any Markdown keeps its text, and its code exactly, on both platforms", { timeout: 120_000 }, () => {
  fc.assert(
    fc.property(arbitraryMarkdown, (markdown) => expectWhole(markdown)),
    { seed: 20270111, numRuns: cases(80), endOnFailure: true },
  );
});

function expectFolderWhole(folder: string): void {
  const files = markdownFiles(folder);
  expect(files.length).toBeGreaterThan(0);
  for (const file of files) {
    const text = readFileSync(join(folder, file), "utf8").replace(/^---\n[\s\S]*?\n---\n/, "");
    // A README of a hundred tips, or its list of a thousand, is more than one tip may be.
    for (const part of text.length > 50_000 ? text.split(/^(?=###? )/m) : [text]) expectWhole(part, file);
  }
}

test("every built-in tip arrives whole", () => expectFolderWhole("tips"));

test.skipIf(NO_OUTSIDE_DATA).each(["til", "swift-tips", "nshipster"])(
  `all of %s arrives whole${needsData("it")}`,
  (name) => expectFolderWhole(dataPath(name)),
);

test
  .skipIf(NO_OUTSIDE_DATA)
  .each([
    "swift-tips/README.md",
    "git-tips/tips.json",
    "nshipster/2016-01-04-new-years-2016.md",
    "scraped-copies",
  ])(`every tip imported from %s arrives whole${needsData("it")}`, async (source) => {
  const to = scratchFolder();
  await importTips([dataPath(source)], { to });
  const { tips } = readTipFolder(to);
  expect(tips.length).toBeGreaterThan(0);
  for (const { tip } of tips) expectWhole(tip.body, tip.id);
});

import { describe, expect, test } from "vitest";
import { type Block, paragraph, spanText } from "../../src/message/blocks.js";
import { parseMarkdown } from "../../src/message/markdown/parse.js";
import { paginate } from "../../src/message/paging.js";
import { READERS } from "./readers.js";

const textIn = (block: Block) =>
  "spans" in block ? spanText(block.spans) : "text" in block ? block.text : "";
const pagesWithin = (room: number, ...body: Block[]) =>
  paginate(body, (blocks) => blocks.map(textIn).join("").length <= room).map((page) => page.map(textIn));
const fence = (text: string): Block => ({ type: "code", text });

test("an empty body is one empty page", () => {
  expect(pagesWithin(10)).toEqual([[]]);
});

test("a heading and a lead-in go with the block that they introduce", () => {
  const heading: Block = { type: "heading", depth: 2, spans: [{ text: "H" }] };
  expect(pagesWithin(12, paragraph("first"), heading, paragraph("So:"), fence("code()"))).toEqual([
    ["first"],
    ["H", "So:", "code()"],
  ]);
});

test("prose is divided between words, and a long word between characters", () => {
  expect(pagesWithin(9, paragraph("one two three four"))).toEqual([["one two"], ["three"], ["four"]]);
  expect(pagesWithin(3, paragraph("😀😀😀"))).toEqual([["😀"], ["😀"], ["😀"]]);
});

test("empty lines at the end of code are not left behind", () => {
  expect(pagesWithin(9, fence("aaaa\nbbbb\n\n")).join("\n")).toBe("aaaa\nbbbb\n\n");
});

test("a megabyte is not measured whole for every page", () => {
  let measured = 0;
  const pages = paginate([fence("x".repeat(1_000_000))], (blocks) => {
    const { length } = blocks.map(textIn).join("");
    measured += length;
    return length <= 4000;
  });
  expect(pages).toHaveLength(250);
  expect(measured).toBeLessThan(30_000_000);
});

describe.each(Object.entries(READERS))("on %s", (_, readPages) => {
  test.each([0, 1, 2, 3, 4, 5, 6])("empty lines and indents survive page breaks, shifted by %i", (shift) => {
    const code = `${"#".repeat(shift * 4 + 1)}\n${"def f():\n\tif x:  \n        y\n\n\n".repeat(600)}end`;
    const pages = readPages(parseMarkdown(`\`\`\`py\n${code}\n\`\`\``));
    expect(pages.length).toBeGreaterThan(2);
    expect(pages.flatMap((page) => page.code).join("\n")).toBe(code);
  });

  test("a link whose address would fill a page leaves its text", () => {
    const pages = readPages(parseMarkdown(`[the text](<https://example.com/${"(".repeat(1900)}>)`));
    expect(pages).toMatchObject([{ text: "the text", problems: [] }]);
  });
});

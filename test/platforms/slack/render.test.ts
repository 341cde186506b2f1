import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { type Block, link, paragraph } from "../../../src/message/blocks.js";
import { parseMarkdown } from "../../../src/message/markdown/parse.js";
import type { Message } from "../../../src/message/message.js";
import { splitIntoPages } from "../../../src/message/view.js";
import { messageBody, STYLES, type Style, slackRenderer } from "../../../src/platforms/slack/render.js";
import { checkMessage } from "../../stand-ins/slack/limits.js";
import { read } from "../../stand-ins/slack/reading.js";
import { arbitraryMarkdown } from "../../support/arbitrary-markdown.js";
import { dataPath, NO_OUTSIDE_DATA, needsData } from "../../support/outside-data.js";
import { cases } from "../../support/property-runs.js";
import { markdownFiles } from "../../support/scratch.js";

const LONGEST: Omit<Message, "body"> = {
  heading: '&"'.repeat(100),
  title: '&"'.repeat(100),
  footer: '&"'.repeat(200),
  buttons: Array.from({ length: 10 }, (_, index) => ({
    id: String(index).repeat(100),
    label: '"'.repeat(80),
    style: "primary",
  })),
};

/** What a reader sees of a message, which must be within Slack's limits. */
function seen(message: Message, style: Style = "rich", group?: string) {
  const body = JSON.parse(
    JSON.stringify(
      messageBody(message, style, { group, buttonValue: "C0123456789 pressed 1700000000.000001" }),
    ),
  );
  expect(checkMessage(body)).toBeUndefined();
  return read(body, { id: "", channel: "", private: false, at: 0 });
}

const pageBodies = (markdown: string) =>
  splitIntoPages({ body: parseMarkdown(markdown) }, slackRenderer).map(({ body }) => body);
const codeIn = (body: readonly Block[]) =>
  body.flatMap((block) => (block.type === "code" ? [block.text.toWellFormed()] : []));
const squeezed = (text: string) => text.toWellFormed().replace(/\s|`/g, "");
const renderBlocks = (markdown: string) => messageBody({ body: parseMarkdown(markdown) }, "rich").blocks;

function expectWhole(markdown: string): void {
  for (const body of pageBodies(markdown)) {
    expect(slackRenderer.fits(body)).toBe(true);
    expect(seen({ ...LONGEST, body }).code).toEqual(codeIn(body));
    const texts = body.flatMap((block) => ("spans" in block ? block.spans : "text" in block ? [block] : []));
    for (const style of STYLES) {
      const { text, pings } = seen({ ...LONGEST, body }, style, "S1");
      expect(pings).toEqual(["S1"]);
      const all = squeezed(text);
      expect(texts.filter((part) => !all.includes(squeezed(part.text)))).toEqual([]);
    }
    for (const code of codeIn(body)) expect(seen({ body }, "text").text).toContain(code);
  }
}

test("any Markdown is within the limits in every style, keeps its text and code, and pings nobody", () => {
  fc.assert(fc.property(arbitraryMarkdown, expectWhole), { seed: 20270104, numRuns: cases(100) });
});

test("whatever fits still fits without its last block", () => {
  const shorterFits = (markdown: string) =>
    pageBodies(markdown).every((page) => slackRenderer.fits(page.slice(0, -1)));
  fc.assert(fc.property(arbitraryMarkdown, shorterFits), { seed: 20270105, numRuns: cases(50) });
});

test.each([
  ["ampersands", "&".repeat(30_000)],
  ["control characters", `\`\`\`\n${"\u0001".repeat(9000)}\n\`\`\``],
  ["many paragraphs", "a\n\n".repeat(200)],
  ["many rules", "---\n\n".repeat(120)],
  ["many styles", "**a** _b_ ".repeat(2000)],
  ["emoji", "😀".repeat(9000)],
  [
    "a long address",
    `[text](https://example.com/?${"&".repeat(2900)}) [more](https://example.com/${"a".repeat(9000)})`,
  ],
])("a body of %s arrives whole", (_, markdown) => expectWhole(markdown));

test("a title of 151 characters is shortened, and long bodies lose nothing", () => {
  expect(seen({ title: "t".repeat(151), body: [] }).title).toBe(`${"t".repeat(149)}…`);
  for (const length of [2001, 3001, 20_001]) {
    const text = "word ".repeat(length).slice(0, length);
    expect(
      pageBodies(text)
        .map((body) => seen({ body }).text)
        .join(" "),
    ).toBe(text);
  }
});

test("a code block that would cross a page moves whole, and a longer one is divided between lines", () => {
  const lines = (count: number) => Array.from({ length: count }, (_, line) => `  call(${line});`).join("\n");
  const pages = pageBodies(`${"word ".repeat(1440)}\n\n\`\`\`js\n${lines(30)}\n\`\`\``);
  expect(pages.map((body) => seen({ body }).code)).toEqual([[], [lines(30)]]);

  const parts = pageBodies(`\`\`\`js\n${lines(2000)}\n\`\`\``).flatMap((body) => seen({ body }).code);
  expect(parts.length).toBeGreaterThan(1);
  expect(parts.join("\n")).toBe(lines(2000));
});

test("code is unchanged, with its language beside it and not in it", () => {
  const text = "# note\ndef f(*a, **k): pass";
  expect(renderBlocks(`\`\`\`py\n${text}\n\`\`\``)).toEqual([
    {
      type: "rich_text",
      elements: [{ type: "rich_text_preformatted", language: "python", elements: [{ type: "text", text }] }],
    },
  ]);
});

test.each(STYLES)("mentions and markup stay text in the %s style", (style) => {
  const text = "@everyone <!channel> Map<K,V> && x &amp; <@U1>";
  const shown = seen({ title: text, body: [paragraph(text)], footer: text }, style);
  expect(shown.text.split(text)).toHaveLength(4);
  expect(shown.pings).toEqual([]);
});

test("numbers carry on after a nested list or a code block", () => {
  const body = parseMarkdown(
    "1. one\n   - inner\n2. two\n   ```\n   code\n   ```\n3. three\n\n---\n\n0. zero\n1. first",
  );
  expect(seen({ body }).text).toBe("1. one\n  • inner\n2. two\ncode\n3. three\n\n• 0. zero\n1. first");
});

test("a link keeps its address in the plain styles", () => {
  const body = [paragraph(link("the docs", "https://example.com/?a&b"))];
  expect(seen({ body }, "plain").text).toBe("the docs (https://example.com/?a&b)");
  expect(seen({ body }, "text").text).toBe("the docs (https://example.com/?a&b)");
});

test.each(STYLES)("empty parts and half a surrogate pair make a valid %s message", (style) => {
  expect(seen({ title: " ", footer: "", body: [paragraph()], buttons: [] }, style).text).toBe("…");
  expect(seen({ title: "\ud83d", body: [paragraph("a\ud83d")] }, style).text).toContain("a�");
});

test("the text that screen readers get holds the whole message, or is left for Slack to make", () => {
  const body = [paragraph("a < b"), { type: "code", text: "x()" } as const];
  expect(slackRenderer.render({ heading: "Today", title: "A & B", body, footer: "#1" })).toMatchObject({
    text: "Today: A &amp; B\n\na &lt; b\n\n```\nx()\n```\n\n#1",
  });
  expect(slackRenderer.render({ title: "Long", body: [paragraph("語".repeat(1400))] })).not.toHaveProperty(
    "text",
  );
});

test("a channel is drawn by its id, and anything else stays its text", () => {
  const body = [paragraph({ text: "#ios", channel: "C0123ABCD" }, " ", { text: "#web", channel: "<!here>" })];
  expect(seen({ body }).text).toBe("#C0123ABCD #web");
  expect(seen({ body }, "plain").text).toBe("#ios #web");
});

test.skipIf(NO_OUTSIDE_DATA)(`every tip of a real collection arrives whole${needsData("til")}`, () => {
  const til = dataPath("til");
  const files = markdownFiles(til);
  expect(files.length).toBeGreaterThan(0);
  for (const file of files) {
    for (const body of pageBodies(readFileSync(join(til, file), "utf8"))) {
      expect(seen({ title: file, body }), file).toMatchObject({ code: codeIn(body), pings: [] });
    }
  }
});

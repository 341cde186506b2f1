import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { printable } from "../../../src/base/text.js";
import {
  type Block,
  bold,
  bullet,
  code,
  link,
  paragraph,
  quote,
  type Span,
  spanText,
} from "../../../src/message/blocks.js";
import { parseMarkdown } from "../../../src/message/markdown/parse.js";
import type { Message } from "../../../src/message/message.js";
import { paginate } from "../../../src/message/paging.js";
import { lengthBound, toDiscordMarkdown } from "../../../src/platforms/discord/markdown.js";
import { discordRenderer, messageBody } from "../../../src/platforms/discord/render.js";
import { messageProblems } from "../../stand-ins/discord/limits.js";
import { readMarkdown, shown } from "../../stand-ins/discord/reading.js";
import type { MessageBody } from "../../stand-ins/discord/wire.js";
import { newMessage } from "../../stand-ins/discord/world.js";
import { arbitraryMarkdown } from "../../support/arbitrary-markdown.js";
import { cases } from "../../support/property-runs.js";

const RUNS = { seed: 20261218, numRuns: cases(100) };

/** The longest title, footer and buttons, full of what must be escaped. */
const FRAME = {
  title: "*_".repeat(100),
  footer: "😀".repeat(200),
  buttons: Array.from({ length: 10 }, (_, index) => ({
    id: String(index).repeat(100),
    label: "x".repeat(90),
  })),
};

function seen(message: Message) {
  const body = discordRenderer.render(message) as MessageBody;
  expect(messageProblems(body)).toEqual([]);
  return shown(newMessage("1", body));
}

const splitIntoPages = (markdown: string) => paginate(parseMarkdown(markdown), discordRenderer.fits);
const fence = (text: string): Block => ({ type: "code", text });

describe("text", () => {
  it.each([
    "@everyone <!channel> Map<K,V> && x",
    "<@400000000000000001> <@&500000000000000001> <#3> <t:1700000000:R> :smile:",
    "__init__ *args **kwargs a || b || c ~~x~~ `y` [a](https://example.com/a_b_c) ¯\\_(ツ)_/¯",
    "# not a heading\n> nor a quote\n- nor a list\n-# nor small\n>>> x",
  ])("shows %j as it is, in a body and a title", (text) => {
    expect(seen({ body: [paragraph(text)] })).toMatchObject({ text, pings: [] });
    expect(seen({ title: text, body: [] }).title).toBe(text.replaceAll("\n", " "));
  });

  it.each<[Block[], string]>([
    [[paragraph("1. x, at 09:00 in C# - a_b")], "1\\. x, at 09:00 in C# - a\\_b"],
    [[paragraph("@every", "one")], "\\@everyone"],
    [[paragraph(bold("a "), { ...code("**"), bold: true }, { text: " b", italic: true })], "**a** `**` *b*"],
    [[paragraph(link("docs", "https://example.com/a_(b)"))], "[docs](https://example.com/a_%28b%29)"],
    [[paragraph(link("https://example.com", "https://example.com"))], "<https://example.com>"],
    [[paragraph(link("a_b", "https://example.com/"))], "a\\_b (<https://example.com/>)"],
    [[paragraph({ ...code("a_b"), url: "https://example.com/" })], "[`a_b`](https://example.com/)"],
    [[paragraph(link("write", "mailto:me@example.com"))], "write (me@example.com)"],
    [[quote("a\nb"), bullet("c\nd"), { ...bullet("e"), depth: 1 }], "> a\n> b\n\n- c\n  d\n  - e"],
    [parseMarkdown("## Two\n\n#### Four\n\n# C#"), "## Two\n**Four**\n**C#**"],
    [parseMarkdown("1. a\n2. b\n\n1) c"), "1. a\n2. b\n\n1. c"],
  ])("writes %j", (body, markdown) => {
    expect(toDiscordMarkdown(body)).toBe(markdown);
  });

  it("shows a heading above the title, and a channel by its name", () => {
    const channels = [
      { text: "#dev_tips", channel: "300000000000000001" },
      { text: " <#1>", channel: "C0123ABCD" },
    ];
    expect(seen({ heading: "Tip of *the* day", title: "T", body: [paragraph(...channels)] }).text).toBe(
      "Tip of *the* day\nT\n#300000000000000001 <#1>",
    );
  });

  it("shows control characters as symbols, wherever they stand", () => {
    const text = "a\u001b[31m\u0007\u009b";
    const buttons = [{ id: "x", label: text }];
    const body = [paragraph(text, code(text)), fence(text)];
    const sent = JSON.stringify(messageBody({ heading: text, title: text, body, footer: text, buttons }));
    expect(sent).not.toMatch(/\\u00|\p{Cc}/u);
    expect(sent.match(/␛/g)).toHaveLength(7);
  });

  it.each(["日本語の文。", "🙂", "\u001b"])("of %j is paged by its bytes too, and loses nothing", (word) => {
    const pages = paginate([paragraph(word.repeat(4000 / word.length))], discordRenderer.fits);
    const frame = { ...FRAME, heading: "語".repeat(150), title: "語".repeat(150), footer: "語".repeat(300) };
    for (const body of pages) seen({ ...frame, body });
    expect(pages.map((body) => seen({ body }).text).join("")).toHaveLength(
      word.repeat(4000 / word.length).length,
    );
  });

  it("shortens a long title, and gives an empty message something to show", () => {
    expect(seen({ title: "x".repeat(151), body: [] }).title).toBe(`${"x".repeat(149)}…`);
    expect(seen({ title: " ", body: [] }).text).toBe("…");
  });
});

describe("code", () => {
  it("is fenced with a name that Discord knows, and not touched", () => {
    const text = "# note\ndef f(*a, **k): pass  # @everyone <@1> `x`";
    const [embed] = messageBody({ body: parseMarkdown(`\`\`\`objective-c\n${text}\n\`\`\``) }).embeds;
    expect(embed.description).toBe(`\`\`\`objc\n${text}\n\`\`\``);
  });

  it.each(["```js\n  x\n```", "a `b` c\n````\nd", "`` `a` ``\n\n```\n  `", "```"])(
    "that holds a fence is copied exactly: %j",
    (text) => {
      expect(seen({ body: [paragraph("Before"), fence(text), fence("after")] }).code).toEqual([
        text,
        "after",
      ]);
    },
  );

  it("moves whole to the next page when it would cross the limit", () => {
    const text = "x = 1\n".repeat(40).trim();
    const pages = splitIntoPages(`${"word ".repeat(790)}\n\n\`\`\`\n${text}\n\`\`\``);
    expect(pages.map((body) => seen({ body }).code)).toEqual([[], [text]]);
  });

  it("is divided between lines and fenced again when it is longer than a page", () => {
    const text = Array.from({ length: 900 }, (_, index) => `  line(${index})`).join("\n");
    const parts = splitIntoPages(`\`\`\`\n${text}\n\`\`\``).flatMap((body) => seen({ body }).code);
    expect(parts).toHaveLength(3);
    expect(parts.join("\n")).toBe(text);
  });
});

describe("a spoiler", () => {
  it("is marked line by line, and a block of code whole", () => {
    const body = [
      paragraph("It is ", { text: "a\nb", spoiler: true, bold: true }),
      { ...fence("x"), spoiler: true },
    ];
    expect(toDiscordMarkdown(body)).toBe("It is ||**a**||\n||**b**||\n||```\nx\n```||");
  });

  it("hides all of its text and nothing else, within its bound, whatever bars and backticks it holds", () => {
    const text = fc.string({
      unit: fc.constantFrom("|", "||", "`", "\\", "*", "a", " b"),
      minLength: 1,
      maxLength: 6,
    });
    const span = fc.record({ text, code: fc.boolean(), spoiler: fc.boolean() });
    const squeezed = (shown: string) => shown.replaceAll(" ", "");
    fc.assert(
      fc.property(fc.array(span, { maxLength: 4 }), text, (spans, source) => {
        const line = paragraph("(", ...spans, ")");
        const read = readMarkdown(toDiscordMarkdown([line]));
        expect(squeezed(read.text)).toBe(squeezed(spanText(line.spans)));
        expect(squeezed(read.hidden)).toBe(squeezed(spanText(spans.filter(({ spoiler }) => spoiler))));
        const block = { ...fence(`f(\n${source}\n)`), spoiler: true };
        expect(readMarkdown(toDiscordMarkdown([block]))).toEqual({
          text: block.text,
          code: [block.text],
          hidden: block.text,
        });
        for (const one of [line, block])
          expect(toDiscordMarkdown([one]).length + 2).toBeLessThanOrEqual(lengthBound(one));
      }),
      { ...RUNS, numRuns: cases(500) },
    );
  });
});

describe("any Markdown", () => {
  it("fits the limits, keeps its code and pings nobody", () => {
    fc.assert(
      fc.property(arbitraryMarkdown, (markdown) => {
        for (const body of splitIntoPages(markdown)) {
          expect(discordRenderer.fits(body)).toBe(true);
          const message = seen({ ...FRAME, body });
          expect(message.pings).toEqual([]);
          const copied = message.code;
          let from = 0;
          for (const block of body.filter((one) => one.type === "code")) {
            // Discord drops empty lines at either end of a fenced block.
            from =
              copied.indexOf(
                printable(block.text.includes("```") ? block.text : block.text.replace(/^\n+|\n+$/g, "")),
                from,
              ) + 1;
            expect(from, block.text).toBeGreaterThan(0);
          }
        }
      }),
      RUNS,
    );
  });

  it("shows its text literally, in any mix of styles", () => {
    fc.assert(
      fc.property(arbitraryMarkdown, (markdown) => {
        const blocks = splitIntoPages(markdown).flat();
        for (const { spans } of blocks.filter((block) => "spans" in block)) {
          const unlinked = spans.map((span): Span => ({ ...span, url: undefined }));
          const { text } = readMarkdown(toDiscordMarkdown([paragraph("(", ...unlinked, ")")]));
          expect(text).toBe(`(${printable(spanText(spans))})`);
        }
      }),
      RUNS,
    );
  });

  it("is never longer than its bound, which never falls as text is added", () => {
    fc.assert(
      fc.property(arbitraryMarkdown, fc.nat(), (markdown, cut) => {
        for (const block of parseMarkdown(markdown).filter(
          ({ type }) => type !== "rule" && type !== "picture",
        )) {
          const start = (text: string) => text.slice(0, cut % (text.length + 1));
          const shorter: Block =
            block.type === "code"
              ? { ...block, text: start(block.text) }
              : { ...block, spans: block.spans.map((span) => ({ ...span, text: start(span.text) })) };
          for (const one of [block, shorter])
            expect(toDiscordMarkdown([one]).length + 2).toBeLessThanOrEqual(lengthBound(one));
          expect(lengthBound(shorter)).toBeLessThanOrEqual(lengthBound(block));
        }
      }),
      RUNS,
    );
  });
});

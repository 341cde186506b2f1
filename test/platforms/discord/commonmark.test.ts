import fc from "fast-check";
import { expect, it } from "vitest";
import { type Block, spanText } from "../../../src/message/blocks.js";
import { parseMarkdown } from "../../../src/message/markdown/parse.js";
import { toCommonMark } from "../../../src/platforms/discord/commonmark.js";
import { arbitraryMarkdown } from "../../support/arbitrary-markdown.js";
import { cases } from "../../support/property-runs.js";

const ada = { id: "1", username: "ada", global_name: "Ada_L", discriminator: "0", avatar: null };

function outline(block: Block) {
  if (block.type === "rule") return "rule";
  if (block.type === "code") return `code ${block.language ?? "-"}: ${block.text}`;
  const spans = block.spans.map((span) => ({ text: span.code ? `‹${span.text}›` : span.text }));
  return `${block.quoted ? "quoted " : ""}${block.type}: ${spanText(spans)}`;
}

it.each([
  [
    "Try ```js\nlet a = b || c || <T>d;\n  e``` then run",
    ["paragraph: Try", "code javascript: let a = b || c || <T>d;\n  e", "paragraph: then run"],
  ],
  ["```git status```", ["code -: git status"]],
  ["```\nls\npwd\n```", ["code -: ls\npwd"]],
  ["```\n> prompt\n<@1> &amp; \\* \n```", ["code -: > prompt\n<@1> &amp; \\* "]],
  ["> ```sh\n> ls\n>   -l\n> ```", ["code bash: ls\n  -l"]],
  ["`` ```js\nx\n``` ``", ["code -: ```js\nx\n```"]],
  ["Use `<@1> $& ||x||` or `` `a` `` or ` b `", ["paragraph: Use ‹<@1> $& ||x||› or ‹`a`› or ‹ b ›"]],
  ["one\ntwo\n\n    three", ["paragraph: one\ntwo", "paragraph: three"]],
  ["Map<K,V> <div> &amp; ~a~ __init__ a || b", ["paragraph: Map<K,V> <div> &amp; ~a~ __init__ a || b"]],
  [
    "<@1> <@!2> <@&3> <#4> <a:wave:5> </tip show:6>",
    ["paragraph: @Ada_L @someone @role #channel 👋 /tip show"],
  ],
  ["At <t:1700000000:R>, ||secret||", ["paragraph: At 2023-11-14 22:13 UTC, secret"]],
  [
    "> quote\nafter\n- item\nend",
    ["quoted paragraph: quote", "paragraph: after", "item: item", "paragraph: end"],
  ],
  ["a\n>>> b\nc", ["paragraph: a", "quoted paragraph: b\nc"]],
  ["# Title\n-# small\n---\n~~~\n#### four", ["heading: Title", "paragraph: small\n---\n~~~\n#### four"]],
  ["<https://example.com/a?b=1&c;> \\*x\\*", ["paragraph: https://example.com/a?b=1&c; *x*"]],
])("reads %j as Discord shows it", (content, blocks) => {
  expect(parseMarkdown(toCommonMark({ content, mentions: [ada] })).map(outline)).toEqual(blocks);
});

it("takes an embed when the message has no text", () => {
  expect(toCommonMark({ content: "", embeds: [{ title: "Title", description: "Body" }] })).toBe(
    "# Title\nBody",
  );
});

it("keeps any code block, whatever prose comes before it", () => {
  const withoutFences = arbitraryMarkdown.map((text) =>
    text.slice(0, 1000).toWellFormed().replace(/`{3,}/g, "`"),
  );
  fc.assert(
    fc.property(withoutFences, withoutFences, (prose, text) => {
      const code = `start\n${text}\nend`;
      const content = `${prose.replaceAll("`", "")}\n\`\`\`sh\n${code}\n\`\`\``;
      expect(parseMarkdown(toCommonMark({ content })).at(-1)).toEqual({
        type: "code",
        language: "bash",
        text: code,
      });
    }),
    { seed: 7, numRuns: cases(60) },
  );
});

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseMarkdown } from "../../../src/message/markdown/parse.js";
import { escaped, typedText, withoutMention } from "../../../src/platforms/slack/escaping.js";
import { mentionedIds, messageToMarkdown } from "../../../src/platforms/slack/message-markdown.js";

const savedMarkdown = (message) =>
  messageToMarkdown(message, new Map([...mentionedIds(message), ["U1", "Ada"]]));
const text = (value: string, style?: object) => ({ type: "text", text: value, style });
const section = (...elements: object[]) => ({ type: "rich_text_section", elements });
const list = (fields: object, ...items: string[]) => ({
  type: "rich_text_list",
  ...fields,
  elements: items.map((item) => section(text(item))),
});
const fromBlocks = (...blocks: object[]) => savedMarkdown({ text: "ignored", blocks: blocks as never });
const fromRich = (...elements: object[]) => fromBlocks({ type: "rich_text", elements });

describe("a command's text", () => {
  test.each([
    ["search <http://node.js|node.js>", "search node.js"],
    ["<https://example.com/?a=1&amp;b=2>", "https://example.com/?a=1&b=2"],
    ["<mailto:git@github.com|git@github.com>", "git@github.com"],
    ["<#C1|name> <#C2|> <#C3>", "C1 C2 C3"],
    ["<@U1> <@W2|ada>", "U1 W2"],
    ["<!subteam^S1> <!subteam^S2|@ios>", "S1 S2"],
    ["<!here> <!channel|@channel>", "@here @channel"],
    ["Map&lt;K,V&gt; &amp;&amp; &amp;lt;", "Map<K,V> && &lt;"],
    ["&lt;@U1&gt;", "<@U1>"],
    ["Map<K,V> <#placeholder#>", "Map<K,V> <#placeholder#>"],
    ["“don’t”", '"don\'t"'],
  ])("%s is read as %s", (wire, typed) => expect(typedText(wire)).toBe(typed));

  test.each([
    ["<@B1> git stash", "git stash"],
    ["<@U1> ask <@B1|tipster>: 42", "42"],
    ["how do I undo a commit <@B1>?", "how do I undo a commit"],
    ["<@B1> ?", "?"],
    ["<@B1>", ""],
    ["no mention", "no mention"],
  ])("the message %s asks for %j", (wire, asked) => expect(withoutMention(wire, "B1")).toBe(asked));

  test("escaping is undone exactly", () => {
    const pieces = fc.array(fc.constantFrom("&", "<", ">", "amp;", "lt;", "@U1", "#C1", "|", "http://a"));
    fc.assert(
      fc.property(pieces, (parts) => typedText(escaped(parts.join(""))) === parts.join("")),
      { seed: 1 },
    );
  });
});

describe("a saved message in rich text", () => {
  test("keeps styles, links, quotes and line breaks", () => {
    const markdown = fromRich(
      section(
        text("Use ", { bold: true }),
        text("a`b", { bold: true, code: true }),
        text(" then ", { italic: true }),
        { type: "link", url: "https://example.com/a", text: "read" },
        text("\nnext\n\nold", {}),
        text(" way\n", { strike: true }),
      ),
      { type: "rich_text_quote", elements: [text("said")] },
    );
    expect(markdown).toBe(
      "**Use ``a`b``** *then* [read](https://example.com/a)\\\nnext\n\nold ~~way~~\n\n> said",
    );
  });

  test("nests Slack's flat lists", () => {
    const markdown = fromRich(
      list({ style: "ordered" }, "one"),
      list({ style: "bullet", indent: 1 }, "inner", "other"),
      list({ style: "ordered", offset: 1 }, "two"),
    );
    expect(markdown).toBe("1. one\n   - inner\n   - other\n2. two");
  });

  test("makes text of mentions and emoji", () => {
    const elements = [
      { type: "broadcast", range: "here" },
      { type: "emoji", name: "+1", unicode: "1f44d" },
      { type: "emoji", name: "blob" },
      { type: "user", user_id: "U1" },
      { type: "something_new" },
    ];
    expect(fromRich(section(...elements))).toBe("@here👍:blob:@Ada");
  });

  test("keeps any code and any prose", () => {
    const pieces = ["`", "```", "~~~", "*", "__", "<T>", "&amp;", "\\", "# ", "1. ", "[a](b)", "x", " ", "|"];
    const line = fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => parts.join(""));
    const roundTrip = (start: string, lines: string[]) => {
      const [prose, code] = [`${start}.`.trim(), `${lines.join("\n\t")}x`];
      const markdown = fromRich(section(text(prose)), {
        type: "rich_text_preformatted",
        elements: [text(code)],
      });
      expect(parseMarkdown(markdown)).toMatchObject([
        { spans: [{ text: prose }] },
        { type: "code", text: code },
      ]);
    };
    fc.assert(fc.property(line, fc.array(line), roundTrip), { seed: 2, numRuns: 300 });
  });

  test("undoes Slack's links inside code, and keeps the language", () => {
    const elements = [text("curl "), { type: "link", url: "http://example.com", text: "example.com" }];
    expect(fromRich({ type: "rich_text_preformatted", language: "bash", elements })).toBe(
      "```bash\ncurl example.com\n```",
    );
  });
});

describe("a saved message in mrkdwn", () => {
  test.each([
    ["*bold* _italic_ ~gone~ *_both_*", "**bold** *italic* ~~gone~~ **_both_**"],
    [
      "see <https://example.com/?a&amp;b|the docs> in <#C1|ios>",
      "see [the docs](https://example.com/?a\\&b) in #ios",
    ],
    ["`*a* &lt;T&gt;` *x `*` y*", "`*a* <T>` **x `*` y**"],
    ["snake_case_name 2 * 3 * 4", "snake_case_name 2 \\* 3 \\* 4"],
    ["&gt; said\nafter", "> said\n\nafter"],
    [
      "Try:```if (a &amp;&amp; *b*)\n  <http://node.js|node.js>```done",
      "Try:\n\n```\nif (a && *b*)\n  node.js\n```\n\ndone",
    ],
    ["```\n&gt; x = `y`\n```", "```\n> x = `y`\n```"],
    ["", ""],
  ])("%j becomes %j", (mrkdwn, markdown) => expect(savedMarkdown({ text: mrkdwn })).toBe(markdown));

  test("an app's blocks are read in place of its notification", () => {
    const markdown = fromBlocks(
      { type: "header", text: { type: "plain_text", text: "Title" } },
      { type: "section", text: { type: "mrkdwn", text: "*Hi*" } },
      { type: "markdown", text: "```js\na_b\n```" },
      { type: "actions", elements: [] },
    );
    expect(markdown).toBe("# Title\n\n**Hi**\n\n```js\na_b\n```");
  });
});

import fc from "fast-check";
import { expect, it } from "vitest";
import { chatTextToMarkdown, markdownToChatText } from "../../src/commands/submissions/chat-text.js";
import { spanText } from "../../src/message/blocks.js";
import { parseMarkdown } from "../../src/message/markdown/parse.js";
import { cases } from "../support/property-runs.js";

const F = "```";
const shown = (typed: string) => parseMarkdown(chatTextToMarkdown(typed));
const texts = (typed: string) =>
  shown(typed).map((block) =>
    block.type === "code"
      ? `code${block.language ? ` ${block.language}` : ""}: ${block.text}`
      : "spans" in block
        ? spanText(block.spans)
        : block.type,
  );

it.each([
  [`${F}git fetch --prune\ngit gc\n${F}`, ["code: git fetch --prune\ngit gc"]],
  [`${F}\nls\npwd${F}\nDone.`, ["code: ls\npwd", "Done."]],
  [`Run ${F}make -j4${F} first`, ["Run", "code: make -j4", "first"]],
  [`${F}pwd\nls\n${F}`, ["code: pwd\nls"]],
  [`${F}python\n${F}`, ["code: python"]],
  [`${F}py\n\tpass\n\n  x\n${F}`, ["code python: \tpass\n\n  x"]],
  [`1. Run:\n   ${F}sh\n   ls\n     -l\n   ${F}\n1. Look`, ["1. Run:", "code bash: ls\n  -l", "1. Look"]],
  [`\`${F}\nuse ${F} here\n${F}\``, [`code: use ${F} here`]],
  ["~~~js\nf()\n~~~", ["code javascript: f()"]],
  ["Try:\n\n    a\n      b", ["Try:", "code: a\n  b"]],
  [`Never closed ${F}x`, [`Never closed ${F}x`]],
  ["- one\n  - two\nthree", ["one", "two", "three"]],
  [">      *.log", ["*.log"]],
  ["||hidden||", ["hidden"]],
  ["> one\n> two\nthree", ["one\ntwo", "three"]],
])("reads the fences and marks in %j as chat does", (typed, expected) => {
  expect(texts(typed)).toEqual(expected);
});

it.each([
  "one\ntwo\nthree",
  "select ||:a|| from t",
  "def f():\n    return 1",
  "select count(*) from t where f(*) and *.log",
  "find . -name \\*.js in C:\\src\\.git\\",
  "<!-- hidden --> <b>Map<K,V></b> &amp; &lt;",
  "[1]: https://example.com/a_b_\nTitle\n===\n---",
  "a | b\n--|--\n1 | 2 | 3",
  "arr[0](x) ![alt](x.png) [x](javascript:y) __init__ ~/a ~b~",
  "3. three\n7. seven\n+ added",
])("shows %j exactly as typed, and gives it back for editing", (typed) => {
  expect(texts(typed)).toEqual([typed]);
  expect(markdownToChatText(chatTextToMarkdown(typed))).toBe(typed);
});

it("keeps chat's formatting", () => {
  expect(shown("**a** _b_ ~~c~~ `d*` [e](https://example.com/e) https://example.com/f.")).toMatchObject([
    {
      spans: [
        { text: "a", bold: true },
        { text: "b", italic: true },
        { text: "c", strike: true },
        { text: "d*", code: true },
        { text: "e", url: "https://example.com/e" },
        { text: "https://example.com/f", url: "https://example.com/f" },
      ].flatMap((span, index) => [span, { text: index < 5 ? " " : "." }]),
    },
  ]);
});

const PIECES = [
  ...[
    "\n",
    "\n",
    "\n\n",
    " ",
    " ",
    "  ",
    "    ",
    "\t",
    "word",
    "x1",
    "é",
    "日本",
    "😀",
    "1.",
    "7)",
    "git gc",
  ],
  ...[
    "\\",
    "\\\\",
    "<",
    ">",
    "<b>",
    "</b>",
    "<!--",
    "-->",
    "<br>",
    "<div>",
    "&amp;",
    "&#32;",
    "&",
    "|",
    "|-|",
    "=",
  ],
  ...[
    "[",
    "]",
    "(",
    ")",
    "[a]: b",
    "[^1]",
    "[x]",
    "[[",
    "]]",
    "![",
    "+",
    "!!!",
    ":::",
    "%%",
    "{%",
    "%}",
    "$",
    '"',
    ":",
  ],
  ...["https://a.example/b", "www.a.example", "a@b.example", "ftp://c"],
];
const MARKS = ["`", "`", F, F, "*", "**", "_", "__", "~", "~~", "~~~", "#", "# ", "- ", "-", "> "];
const text = (pieces: string[]) =>
  fc
    .array(fc.oneof({ weight: 9, arbitrary: fc.constantFrom(...pieces) }, fc.string({ maxLength: 2 })), {
      maxLength: 24,
      size: "max",
    })
    .map((parts) => parts.join(""));

function visible(typed: string): string {
  return shown(typed)
    .map((block) => (block.type === "code" ? block.text : "spans" in block ? spanText(block.spans) : ""))
    .join("");
}

it("drops and adds no character, other than white space and the marks of formatting", () => {
  const bare = (all: string) => all.replace(/[\s`*_~#>-]/g, "");
  fc.assert(
    fc.property(text([...PIECES, ...MARKS]), (typed) => {
      expect(bare(visible(typed))).toBe(bare(typed));
    }),
    { seed: 16, numRuns: cases(1500) },
  );
});

it("keeps fenced code exactly, whatever is round it and wherever its fences stand", () => {
  const withoutFences = text([...PIECES, "*", "_", "#"]).filter((some) => !/[`~]/.test(some));
  const code = withoutFences.map((some) => `x = ${some};`);
  const gap = fc.constantFrom("", "\n");
  fc.assert(
    fc.property(withoutFences, gap, code, gap, withoutFences, (before, open, lines, close, after) => {
      const typed = `${before}:${F}${open}${lines}${close}${F}${after}`;
      expect(shown(typed)).toContainEqual({ type: "code", text: lines });
    }),
    { seed: 16, numRuns: cases(400) },
  );
});

it("loses nothing when a tip goes through the form again", () => {
  const bare = (all: string) => all.replace(/\s/g, "");
  fc.assert(
    fc.property(
      text([...PIECES, "*", "_", "- ", `${F}a b${F}`, " `c` "]).filter((typed) => !/````|~/.test(typed)),
      (typed) => {
        expect(bare(visible(markdownToChatText(chatTextToMarkdown(typed))))).toBe(bare(visible(typed)));
      },
    ),
    { seed: 16, numRuns: cases(500) },
  );
});

it("fits a full form's text back into the form", () => {
  const typed = `Run${F}ls -l${F}`.repeat(200);
  const again = markdownToChatText(chatTextToMarkdown(typed), typed.length);
  expect(again.length).toBeLessThanOrEqual(typed.length);
  expect(shown(again)).toEqual(shown(typed));
});

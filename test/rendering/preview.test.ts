import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import type { Element, Nodes } from "hast";
import { fromHtml } from "hast-util-from-html";
import { expect, test } from "vitest";
import { printable } from "../../src/base/text.js";
import { parseMarkdown } from "../../src/message/markdown/parse.js";
import type { View } from "../../src/message/view.js";
import { discordDrawing, markdownHtml } from "../../src/platforms/discord/preview.js";
import { discordRenderer } from "../../src/platforms/discord/render.js";
import { slackDrawing } from "../../src/platforms/slack/preview.js";
import { slackRenderer } from "../../src/platforms/slack/render.js";
import { previewPage } from "../../src/preview/page.js";
import { arbitraryMarkdown } from "../support/arbitrary-markdown.js";
import { runProgram } from "../support/program.js";
import { cases } from "../support/property-runs.js";
import { numberedTips, scratchFolder } from "../support/scratch.js";
import { READERS, textOnly } from "./readers.js";

const PLATFORMS = [
  { renderer: textOnly(slackRenderer), drawing: slackDrawing },
  { renderer: textOnly(discordRenderer), drawing: discordDrawing },
];
const TAGS =
  "html head meta title style body header h1 h2 h3 article section div span a b i s pre code blockquote ul ol li hr".split(
    " ",
  );

const elements = (node: Nodes): Element[] => [
  ...(node.type === "element" ? [node] : []),
  ...("children" in node ? node.children.flatMap(elements) : []),
];
const textIn = (node: Nodes): string =>
  node.type === "text" ? node.value : "children" in node ? node.children.map(textIn).join("") : "";
const tagged = (node: Nodes, tag: string) => elements(node).filter(({ tagName }) => tagName === tag);
const classed = (node: Nodes, name: string) =>
  elements(node).filter(({ properties }) => [properties.className].flat().includes(name));
const drawn = (view: View, id = "a/b") => fromHtml(previewPage([{ id, view }], PLATFORMS));

function expectInert(page: Nodes): void {
  for (const { tagName, properties } of elements(page)) {
    expect(TAGS).toContain(tagName);
    expect(Object.keys(properties).filter((name) => /^(on|src)/i.test(name))).toEqual([]);
    if (properties.href) expect(properties.href).toMatch(/^(https?|mailto):/);
  }
}

test("markup in any part of a tip stays text", () => {
  const text = `</title></pre>"><script>alert(1)</script><img src=x onerror='y'> &amp;`;
  const body = parseMarkdown(`\`${text}\`\n\n\`\`\`\n${text}\n\`\`\`\n\n\`\`\`html\n${text}\n\`\`\``);
  const page = drawn({ title: text, body, footer: text, buttons: [{ id: "a", label: text }] }, text);
  expectInert(page);
  expect(tagged(page, "section").map((section) => textIn(section).split(text).length - 1)).toEqual([6, 6]);
  expect(textIn(page)).toContain("not the services’ own rendering");
});

test("every page is drawn, with highlighted code and its buttons", () => {
  const code = "let x = 1\n".repeat(900).trim();
  const page = drawn({ body: parseMarkdown(`\`\`\`swift\n${code}\n\`\`\``), again: "show" });
  for (const section of tagged(page, "section")) {
    const count = classed(section, "message").length;
    expect(count).toBeGreaterThan(1);
    expect(tagged(section, "pre").map(textIn).join("\n")).toBe(code);
    expect(classed(section, "hljs-keyword")).toHaveLength(900);
    expect(classed(section, "primary").map(textIn)).toEqual(Array(count - 1).fill("Read more"));
  }
});

test("for any Markdown, it shows the characters that the stand-ins read", { timeout: 120_000 }, () => {
  // The stand-ins spell out list marks that the page leaves to the browser.
  const characters = (text: string) => printable(text).replace(/[\s\d.•◦]/g, "");
  const showsTheSame = (markdown: string) => {
    const body = parseMarkdown(markdown);
    const page = drawn({ title: "T", body });
    expectInert(page);
    for (const [platform, readPages] of Object.entries(READERS)) {
      const messages = classed(page, platform.toLowerCase()).flatMap((section) =>
        classed(section, "message"),
      );
      const shown = messages.map((message) =>
        textIn(message).replace(/^TTipster APPT|Page \d+ of \d+$/g, ""),
      );
      expect(shown.map(characters)).toEqual(readPages(body).map(({ text }) => characters(text)));
    }
  };
  fc.assert(fc.property(arbitraryMarkdown, showsTheSame), {
    seed: 20270113,
    numRuns: cases(40),
    endOnFailure: true,
  });
});

test.each([
  ["~~***a***~~ \\*b\\*", "<s><b><i>a</i></b></s> *b*"],
  ["[`a_b`](https://example.com/)", '<a href="https://example.com/" rel="noreferrer"><code>a_b</code></a>'],
  ["> ## a", '<blockquote><div class="line h2" dir="auto">a</div></blockquote>'],
  ["  3. a", 'style="--depth: 1"><span>3.</span><div>a</div>'],
])("Discord's %j is drawn", (markdown, html) => {
  expect(markdownHtml(markdown)).toContain(html);
});

test("the command draws one tip or all, and replaces only an earlier preview", {
  timeout: 120_000,
}, async () => {
  const cwd = scratchFolder({ "tipster.yaml": "tips: [./tips]", ...numberedTips("tips/git", 3) });
  const preview = (...args: string[]) => runProgram(["preview", ...args], { cwd });
  const names = () => tagged(fromHtml(readFileSync(join(cwd, "out/a.html"), "utf8")), "h2").map(textIn);

  expect(await preview("git/tip-2", "--html", "out/a.html")).toMatchObject({ code: 0, stdout: "" });
  expect(names()).toEqual(["git/tip-2"]);
  expect(readFileSync(join(cwd, "out/a.html"), "utf8").match(/Tip of the day · git/g)).toHaveLength(2);
  expect(await preview("--all", "--html", "out/a.html")).toMatchObject({ code: 0 });
  expect(names()).toEqual(["git/tip-1", "git/tip-2", "git/tip-3"]);

  const refused = await preview("--all", "--html", "tipster.yaml");
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining("not an earlier preview") });
  expect(readFileSync(join(cwd, "tipster.yaml"), "utf8")).toBe("tips: [./tips]");
});

test("the command puts a local picture in the page, for both platforms", { timeout: 120_000 }, async () => {
  const cwd = scratchFolder({
    "tipster.yaml": "tips: [./tips]",
    "tips/a.md": "![A menu](menu.gif)\n\nIt is ||42||.",
    "tips/menu.gif": "GIF89a",
  });
  expect(await runProgram(["preview", "a", "--html", "a.html"], { cwd })).toMatchObject({ code: 0 });
  const page = fromHtml(readFileSync(join(cwd, "a.html"), "utf8"));
  const shown = { alt: "A menu", src: "data:image/gif;base64,R0lGODlh" };
  expect(tagged(page, "img").map(({ properties }) => properties)).toMatchObject([shown, shown]);
  expect(tagged(page, "section").map(textIn)).toEqual([
    expect.stringMatching(/\[hidden\].*Show hidden text.*It is 42/s),
    expect.stringContaining("It is 42"),
  ]);
});

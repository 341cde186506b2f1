import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { spanText } from "../../src/message/blocks.js";
import { parseMarkdown } from "../../src/message/markdown/parse.js";
import { escapeMarkdown } from "../../src/tools/prose.js";
import { imported, importedFolder } from "../support/folders.js";
import { cases } from "../support/property-runs.js";

describe("plain text", () => {
  it("is one tip, with its code fenced and its symbols kept", async () => {
    const text =
      "Unpack arguments\n\nPass *args and <name> to `f`, like this:\ndef f(*a, **k):\n    pass\n\n    return __x__\n\nThat is all there is to it.";
    expect(await imported("a.txt", text)).toMatchObject([
      {
        title: "Unpack arguments",
        body: "Pass \\*args and \\<name> to `f`, like this:\n\n```\ndef f(*a, **k):\n    pass\n\n    return __x__\n```\n\nThat is all there is to it.",
      },
    ]);
  });

  const LINES = [
    "Run git stash -u to put untracked files aside.",
    "Press Alt+. for the last argument.",
    "Use ss -ltnp to see who holds a port.",
  ];

  it.each([
    ["tips.txt", LINES.join("\n"), "line"],
    ["tips.txt", LINES.join("\n\n"), "paragraph"],
    [
      "a.txt",
      `Shell tips\n==========\n\n${LINES.map((line, at) => `${at + 1}. ${line}`).join("\n")}`,
      "line",
    ],
  ])("is a list of tips in %s, with a note: %j", async (name, text, part) => {
    const { tips, report } = await importedFolder({ [name]: text }, {}, name);
    expect(tips.map(({ body }) => body)).toEqual(LINES);
    expect(report.notes).toMatchObject([{ reason: expect.stringMatching(`each ${part} .*--split none`) }]);
  });

  it("does not take the first of a list of tips for its title", async () => {
    const text = ["💡 Forgot sudo? Type two marks to run the last command again!", ...LINES].join("\n\n");
    expect(await imported("tips.txt", text)).toHaveLength(4);
  });

  it("stays one tip without evidence, and names the option that divides it", async () => {
    const { tips, report } = await importedFolder({ "a.txt": LINES.join("\n") }, {}, "a.txt");
    expect([tips.length, report.notes[0]?.reason]).toEqual([1, expect.stringContaining("--split line")]);
    expect(await imported("a.txt", LINES.join("\n"), { split: "line" })).toHaveLength(3);
    expect(await imported("tips.txt", LINES.join("\n"), { split: "none" })).toHaveLength(1);
  });

  it("keeps a paragraph's title and code with it", async () => {
    const text = "Go back\nUse a dash, as in:\n\n    cd -\n\nKeep commits small.";
    expect(await imported("a.txt", text, { split: "paragraph" })).toMatchObject([
      { title: "Go back", body: "Use a dash, as in:\n\n```bash\ncd -\n```" },
      { title: "Keep commits small" },
    ]);
  });

  it("shows any line as it was typed", () => {
    const line = fc
      .array(fc.constantFrom(..."*_`[]()<>\\~#!a ", "&amp;", "__a__"))
      .map((parts) => `${parts.join("").trim()}a`);
    fc.assert(
      fc.property(line, (text) => {
        expect(
          parseMarkdown(escapeMarkdown(text)).map((block) => "spans" in block && spanText(block.spans)),
        ).toEqual([text]);
      }),
      { seed: 3, numRuns: cases(300) },
    );
  });

  it("is a fortune file when % divides it", async () => {
    const text =
      "Lost? Ask where you are with\n\n\tpwd -P\n\t\t-- Ann Lee <ann@example.com>\n%\nHint #2: Keep commits small. It helps.\n%\n";
    expect(await imported("hints", text)).toMatchObject([
      { author: "Ann Lee", body: "Lost? Ask where you are with\n\n```bash\npwd -P\n```" },
      { title: "Keep commits small" },
    ]);
  });

  it("keeps the copy whose identifiers are whole", async () => {
    const prose =
      "Reading a file twice is slow, so keep what you read in a cache and ask the cache first whenever the same name comes up again.";
    const whole = `Cache files\n\n${prose}\n\nif (fileCache.hasEntry(fileName)) {\n    return fileCache.getEntry(fileName);\n}`;
    const { tips, report } = await importedFolder({
      "1.txt": `${whole.replace(/([a-z])([A-Z])/g, "$1 $2")}\n\nBy Ann Lee`,
      "2.txt": whole,
    });
    expect(tips).toMatchObject([
      { body: expect.stringContaining("fileCache.getEntry(fileName)"), author: "Ann Lee" },
    ]);
    expect(report.tips.map(({ action }) => action)).toEqual(["duplicate", "added"]);
  });
});

describe("a saved page", () => {
  const page = (body: string, head = "") =>
    `<!doctype html><html><head>${head}</head><body>${body}</body></html>`;

  it("gives its article, credit and exact code", async () => {
    const head =
      '<title>Sort fast | My blog</title><meta name="author" content="Ann"><link rel="canonical" href="https://example.com/p/sort">';
    const body = `<header><h1>My blog</h1></header><nav>Home</nav><article><h1>Sort fast</h1><p>Call <code>sort<wbr>By&lt;T&gt;</code>, <a href="../docs">see</a>.</p>
      <div class="language-js"><table><tr><td><pre>1\n2</pre></td><td><pre><span>if</span> (a &amp;&amp; b)<br>&nbsp;&nbsp;go()</pre></td></tr></table></div>
      <div class="share">Tweet</div></article><div id="comments"><div class="entry-content"><p>Nice</p></div></div><script>x()</script>`;
    expect(await imported("Sort fast _ My blog.html", page(body, head))).toMatchObject([
      {
        id: "sort-fast",
        title: "Sort fast",
        author: "Ann",
        source: "https://example.com/p/sort",
        body: "Call `sortBy<T>`, [see](https://example.com/docs).\n\n```js\nif (a && b)\n  go()\n```",
      },
    ]);
  });

  it("does not take a teaser for the article, nor a layout for a table", async () => {
    const body =
      "<table><tr><td><p>The real text is here, and longer.</p><pre>a\nb</pre></td></tr></table><article><p>Next</p></article>";
    expect((await imported("a.html", page(body)))[0]?.body).toContain("longer.\n\n```\na\nb\n```");
  });

  it("is split when it lists tips", async () => {
    const body = "<h1>Vim tips</h1><h2>One</h2><p>A</p><h2>Two</h2><p>B</p><h2>Three</h2><p>C</p>";
    expect((await imported("a.html", page(body))).map(({ title }) => title)).toEqual(["One", "Two", "Three"]);
  });

  it("is read in the code page that it declares", async () => {
    const html = page("<h1>Совет</h1><p>Привет</p>", '<meta charset="windows-1251">');
    expect(await imported("a.html", iconv.encode(html, "windows-1251"))).toMatchObject([
      { title: "Совет", body: "Привет" },
    ]);
  });
});

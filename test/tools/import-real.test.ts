import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { syntaxTree, walkNodes } from "../../src/message/markdown/syntax-tree.js";
import { importTips } from "../../src/tools/import/import-tips.js";
import { folderWith, tipsIn } from "../support/folders.js";
import { dataPath, NO_OUTSIDE_DATA, needsData } from "../support/outside-data.js";

async function tipsFrom(source: string) {
  const to = folderWith();
  await importTips([dataPath(source)], { to });
  return tipsIn(to);
}

const codeIn = (markdown: string) =>
  [...walkNodes(syntaxTree(markdown))].flatMap((node) => (node.type === "code" ? node.value : []));

describe.skipIf(NO_OUTSIDE_DATA)(`real collections${needsData("them")}`, { timeout: 60_000 }, () => {
  it("a TIL repository arrives unchanged", { timeout: 240_000 }, async () => {
    const essentials = (tips: ReturnType<typeof tipsIn>) =>
      tips.map(({ id, title, body }) => ({ id, title, body }));
    const tips = await tipsFrom("til");
    expect(tips).toHaveLength(1871);
    expect(essentials(tips)).toEqual(essentials(tipsIn(dataPath("til"))));
  });

  it.each([
    ["swift-tips/README.md", 102],
    ["nshipster/2016-01-04-new-years-2016.md", 16],
  ])("%s gives %i tips with all its code", async (source, count) => {
    const tips = await tipsFrom(source);
    expect(tips).toHaveLength(count);
    expect(tips.flatMap(({ body }) => codeIn(body)).sort()).toEqual(
      codeIn(readFileSync(dataPath(source), "utf8")).sort(),
    );
  });

  it("a round-up credits its readers and not its editor", async () => {
    const authors = (await tipsFrom("nshipster/2016-01-04-new-years-2016.md")).map(({ author }) => author);
    expect(new Set(authors.filter(Boolean)).size).toBe(15);
    expect(authors).not.toContain("Nate Cook");
  });

  it("a list of commands gives code", async () => {
    const tips = await tipsFrom("git-tips/tips.json");
    const commands = JSON.parse(readFileSync(dataPath("git-tips/tips.json"), "utf8")).map(
      ({ tip }: { tip: string }) => tip.trim(),
    );
    expect(tips.map(({ body }) => codeIn(body)[0]).sort()).toEqual(commands.sort());
    expect(tips).toHaveLength(200);
  });

  it("eight scraped copies give three tips with whole identifiers", async () => {
    const tips = await tipsFrom("scraped-copies");
    const code = tips.flatMap(({ body }) => codeIn(body)).join("\n");
    expect(tips).toHaveLength(3);
    for (const name of ["performCustomErrorHandling:", "UIApplication sharedApplication"])
      expect(code).toContain(name);
  });
});

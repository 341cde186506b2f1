import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { jsonLines, runProgram } from "../support/program.js";
import { scratchFolder } from "../support/scratch.js";
import { programWithLibrary } from "../support/small-library.js";
import { fence } from "./check.js";

it("prints a warning for a harmful line, and still exits with 0", async () => {
  const cwd = scratchFolder({ "a.md": `# Start again\n\n${fence("bash", "git reset --hard")}` });
  expect(await runProgram(["check", "."], { cwd })).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/a\.md:4: warning: .*\n1 tip, 0 problems, 1 warning\n/),
  });
  const { stdout } = await runProgram(["check", ".", "--json"], { cwd });
  expect(jsonLines(stdout)).toMatchObject([{ line: 4, warning: true }]);
});

it("lets a team repeat a built-in tip and its aliases, and link to one", async () => {
  const encode = readFileSync("tips/objective-c/encode.md", "utf8");
  const main = programWithLibrary({
    "tips/objective-c/encode.md": encode,
    "tips/git/rerere.md": "# Rerere\n\nText.",
  });
  const cwd = scratchFolder({
    "tipster.yaml": "tips: [builtin, ours]",
    "ours/copy.md": encode,
    "ours/link.md": "# Read this\n\nSee [rerere](git/rerere.md).",
  });
  for (const args of [["check"], ["check", "ours"]])
    expect((await runProgram(args, { cwd, main })).stdout).not.toMatch(
      /ours\/|duplicate of copy|belongs to copy/,
    );
});

it("fails when a git source has no copy here and cannot be fetched", async () => {
  const cwd = scratchFolder({ "tipster.yaml": "tips: [{ git: 'file:///no/such/tips.git' }]" });
  expect(await runProgram(["check"], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("fetch"),
  });
});

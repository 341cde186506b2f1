import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

/** A folder holding these files, removed when the test ends. A concurrent test passes its context's own hook. */
export function scratchFolder(
  files: Record<string, string | Uint8Array> = {},
  atEnd = onTestFinished,
): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "tipster-test-")));
  atEnd(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

export function writeFiles(folder: string, files: Record<string, string | Uint8Array>): void {
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
}

/** The paths, from `folder`, of all the Markdown files under it. */
export function markdownFiles(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".md"));
}

/** `count` distinct tips under `prefix`, as `prefix/tip-1.md` and so on. */
export function numberedTips(prefix: string, count: number): Record<string, string> {
  return Object.fromEntries(
    Array.from({ length: count }, (_, index) => [
      `${prefix}/tip-${index + 1}.md`,
      `# Tip ${index + 1} of ${prefix}\n\nText ${index + 1} of ${prefix}.\n`,
    ]),
  );
}

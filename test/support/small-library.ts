import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { MAIN } from "./program.js";
import { scratchFolder } from "./scratch.js";

const ROOT = join(MAIN, "../..");

/** A copy of the built program with these files as its built-in tips, since the real ones take seconds to read. */
export function programWithLibrary(files: Record<string, string>): string {
  const folder = scratchFolder(files);
  for (const name of ["dist", "package.json", "tipster.example.yaml"])
    cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  for (const name of ["migrations", "node_modules"]) symlinkSync(join(ROOT, name), join(folder, name));
  return join(folder, "dist/main.js");
}

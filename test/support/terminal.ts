import { spawn, spawnSync } from "node:child_process";
import { stripVTControlCharacters } from "node:util";
import { expect, onTestFinished } from "vitest";
import { MAIN, NODE_FLAGS } from "./program.js";

/** util-linux's `script` gives a program a pseudo-terminal. */
export const HAS_PSEUDO_TERMINAL = /util-linux/.test(String(spawnSync("script", ["--version"]).stdout));

/** The built program in a pseudo-terminal, with what it has drawn as plain text. */
export function startInTerminal(args: string, cwd: string) {
  const command = `stty cols 200 rows 50; exec '${process.execPath}' ${NODE_FLAGS.join(" ")} '${MAIN}' ${args}`;
  const child = spawn("script", ["-qefc", command, "/dev/null"], {
    cwd,
    env: { PATH: process.env.PATH, TERM: "xterm", TZ: "UTC" },
  });
  onTestFinished(() => void child.kill());
  let [drawn, answeredUpTo] = ["", 0];
  child.stdout.setEncoding("utf8").on("data", (text) => {
    drawn += text;
  });
  return {
    screen: () => stripVTControlCharacters(drawn),
    exited: new Promise((resolve) => child.on("close", resolve)),
    /** Waits for the question, and types the keys. */
    async answer(question: string, keys: string) {
      await expect.poll(() => stripVTControlCharacters(drawn.slice(answeredUpTo))).toContain(question);
      answeredUpTo = drawn.length;
      child.stdin.write(keys);
    },
  };
}

import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { fileURLToPath } from "node:url";

// The built program, as a user runs it. This imports nothing from vitest, so benchmarks can use it too.

export const MAIN = fileURLToPath(new URL("../../dist/main.js", import.meta.url));

/** These save a short-lived process about a fifth of its CPU time, which leaves more for the other tests. */
export const NODE_FLAGS = ["--single-threaded", "--min-semi-space-size=16"];

export interface ProgramOptions {
  cwd: string;
  env?: Record<string, string>;
  /** Standard input, which then ends. */
  input?: string;
  /** The program, if it is not this checkout's own build. */
  main?: string;
  nodeFlags?: readonly string[];
}

export interface Program {
  readonly process: ChildProcessWithoutNullStreams;
  readonly stdout: string;
  readonly stderr: string;
  /** The exit code, or null after a signal that it did not handle. */
  readonly exited: Promise<number | null>;
  /** Sends the signal, and waits for the end. */
  stop(signal?: NodeJS.Signals): Promise<number | null>;
}

/** It inherits only PATH, so no token, proxy or config of the developer's can reach it. */
export function startProgram(
  args: string[],
  { cwd, env, input = "", main = MAIN, nodeFlags = NODE_FLAGS }: ProgramOptions,
): Program {
  const child = spawn(process.execPath, [...nodeFlags, main, ...args], {
    cwd,
    env: { PATH: process.env.PATH, ...env },
  });
  const program = {
    process: child,
    stdout: "",
    stderr: "",
    exited: new Promise<number | null>((resolve) => child.on("close", resolve)),
    stop(signal: NodeJS.Signals = "SIGTERM") {
      child.kill(signal);
      return program.exited;
    },
  };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      program[stream] += text;
    });
  }
  child.stdin.on("error", () => {}).end(input);
  return program;
}

export async function runProgram(args: string[], options: ProgramOptions) {
  const program = startProgram(args, options);
  return { code: await program.exited, stdout: program.stdout, stderr: program.stderr };
}

export function jsonLines(text: string) {
  return text.split("\n").flatMap((line) => (line.startsWith("{") ? [JSON.parse(line)] : []));
}

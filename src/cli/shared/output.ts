import { once } from "node:events";
import { errorCode } from "../../base/errors.js";
import { printable } from "../../base/text.js";

/** Writes exactly this to standard output. */
export async function write(text: string): Promise<void> {
  exitWhenOutputCloses();
  if (!process.stdout.write(text)) await once(process.stdout, "drain");
}

/** Ends the program quietly when its reader closes the pipe, as `head` does. */
export function exitWhenOutputCloses(): void {
  if (!process.stdout.listeners("error").includes(onOutputError)) process.stdout.on("error", onOutputError);
}

function onOutputError(error: Error): void {
  if (errorCode(error) === "EPIPE") process.exit();
  warn(`Cannot write the output: ${error.message}`);
  process.exit(1);
}

/** For people: text from tips and files cannot send commands to their terminal. */
export function print(line: string): Promise<void> {
  return write(`${printable(line)}\n`);
}

export function printJson(value: unknown): Promise<void> {
  return write(`${JSON.stringify(value)}\n`);
}

export function warn(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { TIPS } from "../commands/tips.js";
import type { Shown, StandIn } from "../stand-ins/stand-in.js";
import { deployment } from "../support/deployment.js";
import type { Program } from "../support/program.js";

type Deployment = Awaited<ReturnType<typeof deployment>>;

/** The built program, connected to both stand-ins. */
export async function running(
  keys: (site: Deployment) => Record<string, unknown> = () => ({}),
  files = TIPS,
) {
  const site = await deployment(files);
  const both: StandIn[] = [site.slack, site.discord];
  site.configure({ log_level: "debug", ...keys(site) });
  const programs = [await connect(site.start(), both)];
  return {
    ...site,
    both,
    database: join(site.cwd, "data/tipster.db"),
    async restart(meanwhile: () => void = () => {}) {
      await programs.at(-1)?.stop();
      await expect.poll(() => site.slack.openSockets() + site.discord.gateway.connected().length).toBe(0);
      meanwhile();
      programs.push(await connect(site.start(), both));
    },
    finish: () => expectCleanEnd(site.cwd, programs, both),
  };
}

/** Fails with the log, rather than waiting, if the program ends first. */
export async function connect(program: Program, standIns: StandIn[]): Promise<Program> {
  const connected = Promise.all(standIns.map((standIn) => standIn.connected()));
  const ended = await Promise.race([connected.then(() => false), program.exited.then(() => true)]);
  if (ended) throw new Error(`The program ended:\n${program.stderr}`);
  return program;
}

/** It stops when asked, broke no rule of a service, and left no secret in a log or a file. */
export async function expectCleanEnd(cwd: string, programs: Program[], standIns: StandIn[]): Promise<void> {
  expect(await programs.at(-1)?.stop()).toBe(0);
  expect(standIns.flatMap(({ violations }) => violations)).toEqual([]);
  const logs = programs.map(({ stdout, stderr }) => stdout + stderr).join("");
  expect(logs).not.toContain("A command failed");
  const data = join(cwd, "data");
  const files = readdirSync(data).map((name) => readFileSync(join(data, name), "latin1"));
  const secrets = standIns.flatMap((standIn) => standIn.secrets);
  expect(secrets.filter((secret) => [logs, ...files].some((text) => text.includes(secret)))).toEqual([]);
}

/** Waits for a message that holds this text. */
export async function arrival(messages: () => Shown[], text = ""): Promise<Shown> {
  const find = () => messages().find((message) => message.text.includes(text));
  await expect.poll(find).toBeDefined();
  return find() as Shown;
}

export function buttonLabels({ buttons }: Shown): string[] {
  return buttons.map(({ label }) => label);
}

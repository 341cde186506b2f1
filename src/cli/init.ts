import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { type Document, isMap, isScalar, parseDocument } from "yaml";
import { PLATFORMS } from "../app/platforms.js";
import { decodeSettings } from "../base/decode.js";
import { UsageError } from "../base/errors.js";
import { packageFile } from "../base/package-files.js";
import { envFilePath, locateConfig, variablesFor } from "../config/environment.js";
import type { SetUp, SetUpOptions } from "../platforms/definition.js";
import type { Answers } from "./init-questions.js";
import { print } from "./shared/output.js";
import type { GlobalFlags } from "./shared/settings.js";

interface InitFlags extends GlobalFlags, SetUpOptions {
  readonly yes?: boolean;
}

const ENV_HEADING = "# Secrets for tipster.yaml. Keep this file out of version control.\n";
const OWNER_ONLY = 0o600;
const FEED_NAME = "daily";

export async function runInit({ config, requestUrl, yes }: InitFlags): Promise<void> {
  if (requestUrl !== undefined && !(URL.canParse(requestUrl) && requestUrl.startsWith("https://"))) {
    throw new UsageError("--request-url takes the bot's public address, starting with https://.");
  }
  const file = locateConfig(config, process.env, process.cwd()) ?? resolve("tipster.yaml");
  mkdirSync(dirname(file), { recursive: true });
  // With --request-url, the service can call the bot only once it runs, so there is nothing to check yet.
  const mayAsk = process.stdin.isTTY && process.stdout.isTTY && !yes && requestUrl === undefined;
  const unfinished = mayAsk ? unfinishedConfig(file) : undefined;
  await (unfinished ? askAndWrite(file, unfinished) : writeStarterFiles(file, { requestUrl }));
}

async function writeStarterFiles(file: string, options: SetUpOptions): Promise<void> {
  await create(file, starterConfig());
  const setUps = new Map<string, SetUp>();
  const config = parseDocument(decodeSettings(readFileSync(file)), { schema: "failsafe" });
  for (const { name, title, setUp } of PLATFORMS)
    if (setUp) setUps.set(title, await setUp({ ...options, section: plainKeys(config, name) }));
  const variables = [...setUps.values()].flatMap(({ secrets }) =>
    secrets.map(({ variable }) => `${variable}=\n`),
  );
  await create(envFilePath(file), ENV_HEADING + variables.join(""), OWNER_ONLY);
  for (const [name, text] of [...setUps.values()].flatMap(({ files = {} }) => Object.entries(files)))
    await create(join(dirname(file), name), text);
  for (const [title, { steps }] of setUps)
    await print([`\nFor ${title}:`, ...steps.map((step, index) => `  ${index + 1}. ${step}`)].join("\n"));
  await print(
    '\nThen uncomment your platform and a feed in the config, and run "tipster doctor" and "tipster run".',
  );
}

/** What a config already says about a platform, such as its `api_url`, as it was typed. */
function plainKeys(config: Document, platform: string): Record<string, string> {
  const section = config.get(platform);
  const pairs = isMap(section) ? section.items : [];
  return Object.fromEntries(
    pairs.flatMap(({ key, value }) => (isScalar(value) ? [[String(key), String(value.value)]] : [])),
  );
}

function starterConfig(): string {
  return readFileSync(packageFile("tipster.example.yaml"), "utf8");
}

/** Says whether it wrote the file. */
async function create(path: string, text: string, mode?: number): Promise<boolean> {
  const kept = existsSync(path);
  if (!kept) writeFileSync(path, text, { flag: "wx", mode });
  await print(kept ? `Kept ${relative("", path)}, which exists already.` : `Wrote ${relative("", path)}`);
  return !kept;
}

/** The config to add to. One that has feeds, or that cannot be read, is never rewritten. */
function unfinishedConfig(file: string): Document | undefined {
  const text = existsSync(file) ? decodeSettings(readFileSync(file)) : starterConfig();
  const config = parseDocument(text === starterConfig() ? "" : text, { schema: "failsafe" });
  return config.errors.length === 0 && !config.get("feeds") ? config : undefined;
}

async function askAndWrite(file: string, config: Document): Promise<void> {
  const { askAboutFeed, askPlatform, askWhether, Cancelled } = await import("./init-questions.js");
  // The admin needs these at the service before the tokens exist, so they are written early.
  let early: string[] = [];
  try {
    const platform = await askPlatform(PLATFORMS.filter(({ setUp }) => setUp));
    const section = plainKeys(config, platform.name);
    const setUp = (await platform.setUp?.({ section })) ?? {
      steps: [],
      secrets: [],
    };
    for (const [name, text] of Object.entries(setUp.files ?? {})) {
      const path = join(dirname(file), name);
      if (await create(path, text)) early.push(path);
    }
    const answers = await askAboutFeed(platform, setUp, section, variablesFor(file, process.env));
    replaceFile(envFilePath(file), withSecrets(envFilePath(file), answers.secrets), OWNER_ONLY);
    replaceFile(file, withAnswers(config, platform.name, answers));
    early = [];
    await print(
      `\nWrote ${relative("", file)}, and the tokens to ${relative("", envFilePath(file))}. Checking the set-up:\n`,
    );

    const { runDoctor, runSamplePost } = await import("./doctor.js");
    await runDoctor({ config: file });
    if (process.exitCode)
      return await print(
        '\nFix the errors above, check again with "tipster doctor", and start the bot with "tipster run".',
      );
    if (await askWhether("Send a sample post now?").catch(() => false))
      await runSamplePost({ config: file }, FEED_NAME);
    await print('\nAll set. Start the bot with "tipster run".');
  } catch (error) {
    for (const path of early) rmSync(path);
    if (!(error instanceof Cancelled)) throw error;
    await print(
      'Cancelled, and nothing was kept. "tipster init --yes" writes starter files to fill in by hand.',
    );
    process.exitCode = 1;
  }
}

function withAnswers(
  config: Document,
  platform: string,
  { section, channel, at, days, timezone, stack }: Answers,
): string {
  const inline = (value: unknown): unknown => config.createNode(value, { flow: true });
  config.commentBefore ??=
    " Tipster's config. docs/configuration.md describes every key. A running bot picks up changes by itself.";
  if (!config.contents || config.toJS() === "") config.contents = config.createNode({});
  config.set("timezone", timezone);
  if (stack.length > 0) config.set("stack", inline(stack));
  if (!config.get(platform)) config.set(platform, config.createNode({}));
  for (const [key, value] of Object.entries(section)) config.setIn([platform, key], inline(value));
  config.set("feeds", config.createNode([{ name: FEED_NAME, platform, channel, at, days }]));
  return config.toString({ flowCollectionPadding: false });
}

/** The `.env` with these variables set, and its other lines as they were. */
function withSecrets(path: string, secrets: Answers["secrets"]): string {
  const before = existsSync(path) ? decodeSettings(readFileSync(path)) : ENV_HEADING;
  const others = before
    .trimEnd()
    .split("\n")
    .filter((line) => !Object.hasOwn(secrets, /^\s*(?:export\s+)?(\w+)\s*=/.exec(line)?.[1] ?? ""));
  return `${[...others, ...Object.entries(secrets).map(([name, value]) => `${name}=${value}`)].join("\n")}\n`;
}

function replaceFile(path: string, text: string, mode?: number): void {
  writeFileSync(`${path}.new`, text, { mode });
  renameSync(`${path}.new`, path);
}

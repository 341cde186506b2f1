import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { localDay } from "../../src/base/zone.js";
import { jsonLines, runProgram, startProgram } from "../support/program.js";
import { numberedTips, scratchFolder, writeFiles } from "../support/scratch.js";
import { programWithLibrary } from "../support/small-library.js";

const FILES = {
  "tips/git/lease.md":
    "---\ntitle: Push safely\naliases: [--force-with-lease]\n---\nUse a lease.\n\n```sh\ngit push --force-with-lease\n```\n",
  "tips/git/draft.md": "---\ntitle: Unfinished lease\nstatus: draft\n---\nNot yet.",
  "tips/sql/nulls.md": "# Nulls sort first\n\nIn SQLite.",
  "tipster.yaml": `tips: [./tips]
slack: { bot_token: "\${UNSET}", app_token: "\${UNSET}", api_url: "http://127.0.0.1:1/" }
feeds:
  - { name: berlin, platform: slack, channel: C1, at: 9am, timezone: Europe/Berlin }
`,
};

function shell(files: Record<string, string> = FILES, main?: string) {
  const cwd = scratchFolder(files);
  const tipster = (args: string, more = {}) => runProgram(args.split(" "), { cwd, main, ...more });
  return {
    cwd,
    tipster,
    json: async (args: string, more?) => jsonLines((await tipster(`${args} --json`, more)).stdout),
  };
}

describe("the command line", () => {
  it("prints its help and version", async () => {
    const { tipster } = shell({});
    expect(await tipster("--version")).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/),
    });
    expect(await tipster("--help")).toMatchObject({ code: 0, stdout: expect.stringContaining("doctor") });
  });

  it.each([
    "serch x",
    "search",
    "next --count 0",
    "next --from yesterday",
    "preview",
    "export --format xml",
    "status --config absent.yaml",
    "roundup --since May",
    "run",
  ])("exits with 2 for %s, and says why on standard error alone", async (args) => {
    const { code, stdout, stderr } = await shell().tipster(args);
    expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
    expect(stderr).toMatch(/\w/);
    expect(stderr).not.toContain("    at ");
  });

  it("takes the config before or after the subcommand, or from the environment, and finds paths from it", async () => {
    const { cwd } = shell();
    const config = join(cwd, "tipster.yaml");
    const elsewhere = shell({});
    const results = [
      await elsewhere.json(`--config ${config} search nulls`),
      await elsewhere.json(`search nulls --config ${config}`),
      await elsewhere.json("search nulls", { env: { TIPSTER_CONFIG: config } }),
    ];
    expect(results).toEqual(
      Array(3).fill([
        { query: "nulls", close: true, results: [{ id: "sql/nulls", number: 3, title: "Nulls sort first" }] },
      ]),
    );
    expect([cwd, elsewhere.cwd].map((folder) => existsSync(join(folder, "data")))).toEqual([true, false]);
  });

  it("ends quietly when its reader has had enough", async () => {
    const program = startProgram(["preview", "--all"], { cwd: scratchFolder() });
    program.process.stdout.once("data", () => program.process.stdout.destroy());
    expect([await program.exited, program.stderr]).toEqual([0, ""]);
  });
});

describe("run, with no config", () => {
  it("shows today's tip, answers /tip and ends with its input", async () => {
    const { code, stdout, stderr } = await shell({}).tipster("run", { input: "/tip private(set)\n" });
    expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
    expect(stdout.match(/^#\d+ · /gm)).toHaveLength(2);
    expect(stdout).toContain("public private(set) var items");
  });
});

describe("search", () => {
  it("finds a flag, and never a draft", async () => {
    const [{ results }] = await shell().json("search --force-with-lease");
    expect(results.map(({ id }) => id)).toEqual(["git/lease"]);
  });

  it("answers each line of standard input, whatever it holds", async () => {
    const lines = await shell().json("search -", { input: `\uFEFFnulls\r\n\n"\n${"x".repeat(501)}\nlease` });
    expect(lines.map(({ results }) => results[0]?.id)).toEqual([
      "sql/nulls",
      undefined,
      undefined,
      undefined,
      "git/lease",
    ]);
    expect(lines[3].error).toContain("500");
  });

  it("reports a bad file with its line, serves the rest, and sends no control character", async () => {
    const { tipster } = shell({
      ...FILES,
      "tips/bad.md": "---\nstatus: nope\n---\nx",
      "tips/red.md": '---\ntitle: "Nulls \\e[31m"\n---\nx',
    });
    const { code, stdout, stderr } = await tipster("search nulls");
    expect(code).toBe(0);
    expect(stderr).toMatch(/bad\.md:2: /);
    expect(stdout).toContain("Nulls sort first");
    expect(stdout).not.toContain("\u001b");
  });
});

describe("preview", () => {
  it("prints each platform's message bodies without a token", async () => {
    const { json } = shell();
    const [slack] = await json("preview git/lease --platform slack");
    expect(JSON.stringify(slack.pages[0].blocks)).toContain('"text":"git push --force-with-lease"');
    const discord = await json("preview --all --platform discord");
    expect(discord.map(({ id }) => id)).toEqual(["git/lease", "sql/nulls"]);
    expect(discord[0].pages[0].embeds[0].description).toContain("```bash\ngit push --force-with-lease\n```");
  });

  it("fails for a tip that is not there", async () => {
    expect(await shell().tipster("preview 99")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('"99"'),
    });
  });
});

describe("next and status", () => {
  it("gives UTC times across a clock change, whatever the host's zone, and makes no database", async () => {
    const { cwd, json } = shell();
    expect(await json("next --from 2027-03-27T00:00 --count 2", { env: { TZ: "Pacific/Auckland" } })).toEqual(
      [
        { feed: "berlin", at: "2027-03-27T08:00:00.000Z" },
        { feed: "berlin", at: "2027-03-28T07:00:00.000Z" },
      ],
    );
    expect(existsSync(join(cwd, "data"))).toBe(false);
  });

  it("give the tips that are then posted, and leave out a date that was skipped", async () => {
    const { json, tipster } = shell();
    const [first, second, third] = await json("next --tips --count 3");
    expect(first.tip).toEqual({
      id: expect.any(String),
      number: expect.any(Number),
      title: expect.any(String),
    });
    const input = `/tip-admin skip berlin ${localDay(Date.parse(second.at), "Europe/Berlin")}\n`;
    await tipster("chat", { input });
    expect(await json("next --tips --count 2")).toEqual([first, { ...third, tip: second.tip }]);
    expect(await json("next --tips --count 1 --from 2020-01-01")).toMatchObject([{ tip: null }]);
    expect((await tipster("chat", { input: "/tip-admin post berlin\n" })).stdout).toContain(
      `#${first.tip.number} `,
    );
  });

  it("show a feed before its first post, and follow a skip and a pause made in chat", async () => {
    const { json, tipster } = shell();
    const [first, second] = await json("next --count 2");
    expect(await json("status")).toMatchObject([
      {
        feed: "berlin",
        state: "waiting",
        last_post: null,
        last_error: null,
        next_at: first.at,
        tips_left: 2,
      },
    ]);
    await tipster("chat", { input: "/tip-admin skip berlin\n" });
    expect(await json("next --count 1")).toEqual([second]);
    await tipster("chat", { input: "/tip-admin pause berlin\n" });
    expect([await json("next"), await json("status")]).toMatchObject([
      [],
      [{ state: "paused", next_at: null }],
    ]);
  });
});

describe("check", () => {
  it("passes sound tips, without a database", async () => {
    const { cwd, tipster } = shell();
    expect(await tipster("check")).toMatchObject({ code: 0, stdout: "3 tips, 0 problems\n" });
    expect(existsSync(join(cwd, "data"))).toBe(false);
  });

  it("fails for a feed's misspelt topic and for an id that two folders give", async () => {
    const config = "tips: [tips, more]\nfeeds: [{ name: a, platform: terminal, at: 9, topics: [gti] }]";
    const { code, stdout } = await shell({
      ...FILES,
      "more/sql/nulls.md": "# Other\n\nText",
      "tipster.yaml": config,
    }).tipster("check");
    expect(code).toBe(1);
    expect(stdout).toMatch(/more\/sql\/nulls\.md: .*tips\/sql\/nulls\.md/);
    expect(stdout).toContain('Did you mean "git"?');
  });

  it("keeps the served ids when it is given a part of a tips folder", async () => {
    const old =
      "---\nstatus: deprecated\nreplaced_by: git/lease\n---\n# Force\n\nSee [nulls](../sql/nulls.md).";
    const { tipster } = shell({
      ...FILES,
      "tips/git/force.md": old,
      "tips/sql/bad.md": "---\nstatus: x\n---\nx",
    });
    expect(await tipster("check tips/git")).toMatchObject({ code: 0, stdout: "3 tips, 0 problems\n" });
    expect((await tipster("check tips/absent")).code).toBe(1);
  });

  it("with --run leaves out the built-in tips beside a team's, and nothing else", async () => {
    const wrong = "# Sum\n\n```js run\nconsole.log(2)\n```\n";
    const { json } = shell(
      { "tips-team/sum.md": wrong, "tipster.yaml": "tips: [builtin, tips-team]" },
      programWithLibrary({ "tips/js/built-in.md": wrong }),
    );
    expect((await json("check --run")).filter(({ level }) => level)).toMatchObject([
      { id: "sum", level: "failed" },
    ]);
  });

  it("executes examples only with --run", async () => {
    const { tipster } = shell({
      "ours/sum.md": "# Sum\n\n```js run\nconsole.log(1 + 1)\n```\n\n```text output\n3\n```\n",
    });
    expect((await tipster("check ours")).code).toBe(0);
    expect(await tipster("check ours --run")).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("sum.md:3"),
    });
  });
});

describe("export", () => {
  it("prints every tip with its number and body, drafts too", async () => {
    const lines = jsonLines((await shell().tipster("export --format jsonl")).stdout);
    expect(lines).toMatchObject([
      { id: "git/draft", status: "draft" },
      { id: "git/lease", number: 2 },
      { body: "In SQLite." },
    ]);
  });

  it("does not overwrite another file unasked", async () => {
    const { cwd, tipster } = shell({ ...FILES, ...numberedTips("tips/more", 2), "out.csv": "mine" });
    expect((await tipster("export --format csv --to out.csv")).code).toBe(1);
    expect(readFileSync(join(cwd, "out.csv"), "utf8")).toBe("mine");
    expect((await tipster("export --format csv --to out.csv --force")).code).toBe(0);
    expect(readFileSync(join(cwd, "out.csv"), "utf8")).toContain("more/tip-2");
  });
});

describe("init", () => {
  it("writes a config that works as it is and with every example switched on, and overwrites nothing", async () => {
    const { cwd, tipster, json } = shell({}, programWithLibrary(numberedTips("tips/git", 3)));
    expect((await tipster("init")).stdout).toMatch(/For Slack:[\s\S]*For Discord:[\s\S]*oauth2\/authorize/);
    const read = (name) => readFileSync(join(cwd, name), "utf8");
    expect(parse(read("slack-manifest.yaml")).features.slash_commands.map(({ command }) => command)).toEqual([
      "/tip",
      "/tip-admin",
    ]);
    expect(statSync(join(cwd, ".env")).mode & 0o077).toBe(0);
    expect((await tipster("check")).code).toBe(0);

    const uncommented = read("tipster.yaml").replace(/^# (?=[a-z]+:| {2})/gm, "");
    writeFiles(cwd, { "tipster.yaml": uncommented });
    expect(await json("next --count 1")).toMatchObject([{ feed: "daily" }]);
    expect((await tipster("init")).stdout).toContain("Kept tipster.yaml");
    expect(read("tipster.yaml")).toBe(uncommented);
  });
});

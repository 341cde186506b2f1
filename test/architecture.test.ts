import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path";
import { describe, expect, it } from "vitest";

const FILES = readdirSync("src", { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".ts"))
  .map((file) => ({ file, text: readFileSync(join("src", file), "utf8") }));

const IMPORT =
  /^(?:import|export)( type)?\b[^;"]*?\bfrom "([^"]+)"|(?:import|require|require\.resolve)\("([^"]+)"\)/gm;

const IMPORTS = FILES.flatMap(({ file, text }) =>
  [...text.matchAll(IMPORT)].map(([, typeOnly, fixed, lazy]) => {
    const named = fixed ?? lazy;
    const local = named.startsWith(".");
    const target = local ? normalize(join(dirname(file), named)).replace(/\.js$/, ".ts") : named;
    return { file, target, local, typeOnly: Boolean(typeOnly), lazy: Boolean(lazy) };
  }),
);

const topFolder = (file: string) => file.split("/")[0];
const listed = (imports: typeof IMPORTS) => imports.map(({ file, target }) => `${file} imports ${target}`);

/** A folder may import only from the rows below its own. */
const ROWS = [
  ["main.ts"],
  ["cli"],
  ["app"],
  ["commands"],
  ["feeds", "monitoring"],
  ["delivery", "tools"],
  ["library"],
  ["store", "platforms"],
  ["config", "search", "preview"],
  ["domain"],
  ["message"],
  ["base"],
];
const rowNumber = (file: string) => ROWS.findIndex((row) => row.includes(topFolder(file)));

/** The packages that only these files may import. */
const CONFINED = [
  [/^@slack\//, /^platforms\/slack\//],
  [/^(discord\.js|@discordjs\/)/, /^platforms\/discord\//],
  [/^kysely/, /^store\//],
  [/^better-sqlite3/, /^(store|search)\//],
  [/^(pg|bullmq)\b/, /^(store\/postgres|delivery\/queue)/],
];

/** The packages that load with a file, before any lazy import. */
function packagesLoadedBy(entry: string) {
  const reached = new Set([entry]);
  for (const file of reached) {
    for (const found of IMPORTS)
      if (found.file === file && !found.typeOnly && !found.lazy) reached.add(found.target);
  }
  return [...reached].filter((name) => !name.endsWith(".ts"));
}

describe("imports", () => {
  it("are all seen by this test", () => {
    expect(listed(IMPORTS)).toEqual(
      expect.arrayContaining(["main.ts imports cli/program.ts", "cli/program.ts imports cli/run.ts"]),
    );
    expect(new Set(FILES.map(({ file }) => topFolder(file)))).toEqual(new Set(ROWS.flat()));
  });

  it("point downward", () => {
    const upward = IMPORTS.filter(
      ({ file, target, local }) =>
        local && topFolder(file) !== topFolder(target) && rowNumber(target) <= rowNumber(file),
    );
    expect(listed(upward)).toEqual([]);
  });

  it("make no cycle, not even through types or lazy imports", () => {
    const cycles: string[] = [];
    const done = new Set<string>();
    const visit = (file: string, path: string[]) => {
      if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(" → "));
      else if (!done.has(file)) {
        for (const found of IMPORTS)
          if (found.file === file && found.local) visit(found.target, [...path, file]);
        done.add(file);
      }
    };
    for (const { file } of FILES) visit(file, []);
    expect(cycles).toEqual([]);
  });

  it("reach a chat service's folder only through the list of platforms", () => {
    const reaching = IMPORTS.filter(
      ({ file, target }) => topFolder(file) !== "platforms" && /^platforms\/(?!terminal)\w+\//.test(target),
    );
    expect(new Set(reaching.map(({ file }) => file))).toEqual(new Set(["app/platforms.ts"]));
  });

  it("never go from one adapter to another", () => {
    const adapterName = (file) => /^platforms\/(\w+)\//.exec(file)?.[1];
    const crossing = IMPORTS.filter(
      ({ file, target }) =>
        topFolder(file) === "platforms" && adapterName(target) && adapterName(target) !== adapterName(file),
    );
    expect(listed(crossing)).toEqual([]);
  });

  it("keep each SDK and database driver in its own folder", () => {
    expect(
      listed(
        IMPORTS.filter(({ file, target }) =>
          CONFINED.some(([name, home]) => name.test(target) && !home.test(file)),
        ),
      ),
    ).toEqual([]);
  });

  it("give domain and message no way to do I/O", () => {
    const io = /^node:(?!crypto$|module$|buffer$)/;
    expect(
      listed(
        IMPORTS.filter(
          ({ file, target, typeOnly }) =>
            ["domain", "message"].includes(topFolder(file)) && !typeOnly && io.test(target),
        ),
      ),
    ).toEqual([]);
  });

  it("load no SDK, pg or bullmq until the config asks for it", () => {
    const entries = FILES.map(({ file }) => file).filter((file) =>
      /^cli\/(?!copy-to)[\w-]+\.ts$|^platforms\/\w+\/render\.ts$/.test(file),
    );
    const heavy = /^(@slack\/|discord\.js|@discordjs\/|pg$|bullmq)/;
    expect(
      entries.flatMap((file) =>
        packagesLoadedBy(file)
          .filter((name) => heavy.test(name))
          .map((name) => `${file} loads ${name}`),
      ),
    ).toEqual([]);
  });

  it("name every dependency in package.json, and use each one", () => {
    const { dependencies, devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
    const used = new Set(
      IMPORTS.filter(({ local, typeOnly, target }) => !local && !typeOnly && !target.startsWith("node:")).map(
        ({ target }) => /^(@[^/]+\/)?[^/]+/.exec(target)[0],
      ),
    );
    // These are optional: `check --run` reports the examples that need them as skipped.
    const optional = Object.keys(devDependencies).filter((name) =>
      /^(@ast-grep\/|playwright-core$|esbuild$|dockerfile-utils$)/.test(name),
    );
    expect([...used].filter((name) => !optional.includes(name)).sort()).toEqual(
      Object.keys(dependencies).sort(),
    );
  });
});

it("no code outside its folder names a chat service", () => {
  const outside = FILES.filter(({ file }) => topFolder(file) !== "platforms");
  expect(
    outside.filter(({ text }) => /"(slack|discord)"|\.(slack|discord)\b/.test(text)).map(({ file }) => file),
  ).toEqual([]);
});

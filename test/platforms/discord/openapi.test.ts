import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import formats from "ajv-formats";
import { beforeAll, describe, expect, it, vi } from "vitest";
import type { Reply } from "../../../src/domain/bot.js";
import { parseMarkdown } from "../../../src/message/markdown/parse.js";
import { paginate } from "../../../src/message/paging.js";
import type { SeenRequest } from "../../stand-ins/discord/http.js";
import { dataPath, NO_OUTSIDE_DATA, needsData } from "../../support/outside-data.js";
import { markdownFiles } from "../../support/scratch.js";
import {
  adapter,
  discord,
  expectSent,
  FORM,
  postTo,
  say,
  started,
  TIP,
  useDiscord,
  WITH_PICTURES,
} from "./set-up.js";

const ROOT = join(import.meta.dirname, "../../..");
const SPEC = "discord-openapi/openapi.json";

describe.skipIf(NO_OUTSIDE_DATA)(`against Discord's OpenAPI description${needsData(SPEC)}`, () => {
  useDiscord();
  const ajv = new Ajv2020({ strict: false, formats: { snowflake: /^(0|[1-9]\d*)$/, nonce: true } });
  let paths: Record<string, Record<string, { operationId: string }>>;

  beforeAll(() => {
    const spec = JSON.parse(readFileSync(dataPath(SPEC), "utf8"));
    formats.default(ajv);
    ajv.addSchema(spec, "spec");
    paths = spec.paths;
  });

  /** The operation that a request calls, and what is wrong with its body. */
  function check({ line, body }: SeenRequest) {
    const [method = "", path = ""] = line.toLowerCase().split(" ");
    const matches = (template: string) =>
      new RegExp(`^${template.replace(/\{\w+\}/g, "[^/@]+")}$`).test(path);
    const template = Object.keys(paths).find((one) => matches(one) && paths[one]?.[method]);
    if (!template) throw new Error(`The description has no ${line}`);
    const pointer = ["paths", template, method, "requestBody", "content", "application/json", "schema"]
      .map((part) => encodeURIComponent(part.replaceAll("/", "~1")))
      .join("/");
    // Discord's documents number a new attachment, where the description has only ids as strings.
    const numbered = (key: string, value: unknown) => (key === "id" ? String(value) : value);
    const isValid =
      body === undefined || ajv.validate(`spec#/${pointer}`, JSON.parse(JSON.stringify(body), numbered));
    return { operation: paths[template]?.[method]?.operationId, errors: isValid ? "" : ajv.errorsText() };
  }

  function expectValid(seen: SeenRequest[], operations: string[]) {
    const checked = seen.map(check);
    expect(checked.filter(({ errors }) => errors)).toEqual([]);
    expect(checked.map(({ operation }) => operation)).toEqual(expect.arrayContaining(operations));
  }

  it("the check itself rejects a description that is too long", () => {
    const body = { embeds: [{ description: "x".repeat(4097) }] };
    expect(check({ line: "POST /channels/1/messages", body }).errors).toContain("4096");
  });

  it("every page of every built-in tip is valid", async () => {
    const platform = adapter();
    const seen = discord.record();
    const files = markdownFiles(join(ROOT, "tips"));
    for (const file of files) {
      const text = readFileSync(join(ROOT, "tips", file), "utf8");
      const title = /^title: (.*)$/m.exec(text)?.[1] ?? file;
      for (const body of paginate(
        parseMarkdown(text.replace(/^---\n.*?\n---\n/s, "")),
        platform.renderer.fits,
      )) {
        const message = { ...TIP, title, body };
        expectSent(await platform.post(postTo(discord.channel, { message, marker: `m${seen.length}` })));
      }
    }
    expect(discord.messages(discord.channel).length).toBeGreaterThanOrEqual(files.length);
    expectValid(seen, ["create_message"]);
  });

  it("mentions, threads, announcements, forum posts and direct messages are valid", async () => {
    const platform = adapter();
    const seen = discord.record();
    const tags = [{ id: "700000000000000001", name: "Tips", moderated: false }];
    for (const type of ["announcement", "forum"] as const) {
      const post = postTo(discord.addChannel({ type, tags }), { mention: discord.group });
      await platform.followUp(expectSent(await platform.post(post)), "Talk");
      await platform.findPost(post.target, post.marker, 0);
    }
    const target = { kind: "person", id: discord.users.member.id, workspace: discord.workspace } as const;
    expectSent(await platform.post(postTo("", { target })));
    const sent = expectSent(await platform.post(postTo(discord.channel, { message: WITH_PICTURES })));
    await platform.editPost(sent, { message: WITH_PICTURES, marker: "marker1" });
    await platform.deletePost(sent);
    await platform.diagnose([{ id: discord.channel, usedBy: "alerts" }], {
      admins: [discord.users.admin.id],
    });
    expectValid(seen, [
      "create_message",
      "create_thread",
      "create_thread_from_message",
      "crosspost_message",
      "create_dm",
      "update_message",
      "delete_message",
    ]);
  });

  it("registration, callbacks, modals and late replies are valid", async () => {
    const seen = discord.record();
    let reply: Reply = say(TIP);
    let isSlow = false;
    await started({
      suggest: async () => [{ label: "#42 Amend a commit", value: "42" }],
      async handle({ interactionId }) {
        if (isSlow)
          await vi.waitUntil(() => seen.some(({ line }) => line.includes(`/${interactionId}/`)), 20_000);
        return reply;
      },
    });
    const { message } = await discord.command("tip", "random");
    await discord.autocomplete("tip", "show", "key", "am");
    for (reply of [{ kind: "form", form: FORM } as const, say(TIP, "replace"), say(TIP, "channel")]) {
      await discord.press(message, "Another");
    }
    [reply, isSlow] = [say(TIP), true];
    await Promise.all([discord.command("tip", "random"), discord.press(message, "Another")]);
    const types = seen
      .filter(({ line }) => line.endsWith("/callback"))
      .map(({ body }) => (body as { type: number }).type);
    expect(new Set(types)).toEqual(new Set([4, 5, 6, 7, 8, 9]));
    expectValid(seen, [
      "bulk_set_guild_application_commands",
      "bulk_set_application_commands",
      "update_original_webhook_message",
      "execute_webhook",
    ]);
  });
});

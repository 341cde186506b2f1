import fc from "fast-check";
import { expect, it } from "vitest";
import { COMMANDS } from "../../src/app/commands.js";
import { HOUR } from "../../src/base/clock.js";
import type { Request } from "../../src/domain/bot.js";
import { actionId } from "../../src/message/actions.js";
import { choiceProblems } from "../stand-ins/discord/limits.js";
import { onEachDatabase } from "../support/database.js";
import { cases } from "../support/property-runs.js";
import { approved, START, startChat } from "./chat.js";
import { LOUD, ZEBRA } from "./tips.js";

const WORDS = [
  ...["daily", "web", "add", "edit", "remove", "until", "for", "git", "all", "none", "mon-fri", "9am", "UTC"],
  ...[
    "at=",
    "cron=* * * * * *",
    "skip=2027-01-01..9999-12-31",
    "catch_up=99999999999999999999d",
    "timezone=",
  ],
  ...["1", "#2", "10", "99999999999", "-1", "1e3", "0000-01-01", "9999-12-31", "2027-01-05", String(START)],
  ...["__proto__", "constructor", "\0", "\ud83d", "\u200b", "İ", "%", "~2", '"', "`", "topic:", LOUD],
];
const word = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom(...WORDS) },
  fc.string({ unit: "binary", maxLength: 8 }),
);
const phrase = fc.array(word, { maxLength: 5 }).map((words) => words.join(" "));
const repeated = fc
  .tuple(
    fc.constantFrom("*", "😀", "<@1>", "\\", "a\n", "\u0001", "`", "é ", "rebase "),
    fc.constantFrom(40, 140, 480, 2990, 6000),
  )
  .map(([unit, length]) => unit.repeat(length / unit.length));
const text = fc.oneof({ weight: 3, arbitrary: word }, { weight: 3, arbitrary: phrase }, repeated);

const body = fc.oneof(
  text,
  text.map((code) => `${ZEBRA.body}\n\n~~~\n${code}`),
);

const command = fc.constantFrom(...COMMANDS);
const action = (kind: "buttons" | "forms") =>
  fc
    .tuple(
      fc.constantFrom(...COMMANDS.flatMap((one) => Object.keys({ ...one[kind], ...one.publicButtons }))),
      fc.array(fc.oneof(word, fc.constant("0123456789abcdef0123")), { maxLength: 3 }),
      fc.constantFrom("", "", "~2", "~999999"),
    )
    .map(([name, args, page]) => actionId(name, ...args) + page);
const values = fc.record({
  title: text,
  body: body,
  topics: text,
  note: text,
  reason: text,
});

const request: fc.Arbitrary<Request> = fc.oneof(
  fc
    .tuple(command, text)
    .map(([{ group, name }, rest]) => ({ kind: "text", group, text: `${name} ${rest}` }) as const),
  fc.tuple(command, text).map(([{ group }, text]) => ({ kind: "text", group, text }) as const),
  command.chain(({ group, name, options }) =>
    fc
      .record(Object.fromEntries(options.map((option) => [option.name, text])), { requiredKeys: [] })
      .map((given) => ({ kind: "command", group, name, options: given }) as Request),
  ),
  phrase.map((rest) => ({ kind: "text", group: "tip-admin", text: `feed edit web ${rest}` }) as const),
  fc.oneof({ weight: 5, arbitrary: action("buttons") }, text).map((id) => ({ kind: "button", id }) as const),
  fc.tuple(action("forms"), values).map(([id, values]) => ({ kind: "form", id, values }) as const),
  body.map((markdown) => ({ kind: "save", markdown }) as const),
  fc.constant({ kind: "text", group: "tip", text: "submit" } as const),
  fc.constant({ kind: "text", group: "tip-admin", text: "review" } as const),
);

// `send` itself fails on a logged error, which every apology has, and on a reply past a platform's limits.
onEachDatabase("the bot", (kind) => {
  it("answers any request, and whatever is then pressed or filled in", async () => {
    const chat = await startChat({ kind });
    await approved(chat, ZEBRA);
    await chat.ada.type("/tip-admin feed add web");
    const people = fc.constantFrom("ada", "dora", "ada", "dora", "mel", "dan" as const);
    const presses = fc.array(fc.nat(9), { minLength: 2, maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(people, request, presses, values, async (who, first, presses, typed) => {
        chat.world.now += HOUR;
        let answer = await chat[who].send(first);
        for (const press of presses) {
          expect(answer.reply.kind).not.toBe("none");
          expect(answer.text).not.toContain("could not do that");
          const button = answer.buttons[press % answer.buttons.length];
          if (answer.form) answer = await chat[who].fill(answer, typed);
          else if (button) answer = await chat[who].send({ kind: "button", id: button.id });
        }
      }),
      { seed: 7, numRuns: cases(kind === "sqlite" ? 400 : 200), endOnFailure: true },
    );
  });
});

it("offers choices that Discord takes, for any text in any option", async () => {
  const { dora } = await startChat();
  const options = COMMANDS.flatMap(({ group, name, options }) =>
    options.filter(({ suggests }) => suggests).map((option) => [group, name, option.name] as const),
  );
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...options), text, async (where, typed) => {
      const choices = await dora.suggest(...where, typed);
      expect(choiceProblems(choices.map(({ label, value }) => ({ name: label, value })))).toEqual([]);
    }),
    { seed: 7, numRuns: cases(300) },
  );
});

import { UserError } from "../base/errors.js";
import { editDistance } from "../base/spelling.js";
import { clip, oneLine } from "../base/text.js";
import type { CommandGroup } from "../domain/bot.js";
import { LONGEST_QUERY } from "../domain/search.js";
import { quoted } from "../domain/typed-values.js";
import type { Button } from "../message/message.js";
import { type Answer, type Command, type Context, type Options, type Response, withNote } from "./command.js";
import { feedNames } from "./feeds/find-feed.js";
import { commandHelp } from "./help.js";
import { findTip, unseenTip } from "./reading/present-tip.js";
import { SUBMIT_A_TIP, searchView } from "./reading/search.js";
import { tipOrTopic } from "./reading/show.js";
import { exactTopic } from "./reading/topic-names.js";
import { checkLength, howToWrite, requireAdmin, runCommand, unknownCommand } from "./run.js";
import { smallTalk } from "./small-talk.js";
import { type TypedText, typedButton } from "./typed-button.js";
import { firstWord, isFiller, optionsInOrder, withoutFormatting, withoutWrapping } from "./words.js";

// Works out what a line of text asks for. Where it could be a command or a search,
// the one that changes nothing is done, and the other is offered as a button.

/** Words that may come before a command without changing it. */
const LEAD_INS = [
  ...["please", "pls", "can you", "could you", "can i", "i want to", "i'd like to", "i would like to"],
  ...["give me", "show me", "tell me", "send me", "tip"],
];
/** After one of these, a command is being asked about, not asked for. */
const QUESTIONS = ["how do i", "how can i", "how to"];
const CLOSING_COURTESY = /(?:^|[\s,]\s*)(?:please|pls|thanks|thank you)[.!?]*$/i;
/** "delete feed web" for "feed delete web". */
const VERB_BEFORE_FEED = /^(\p{L}+) (?:(?:a|the|all) )?(?:new )?feeds?(?!\S)(.*)$/isu;
/** Enough for a few lead-ins and a command's longest name. */
const MOST_OPENING_WORDS = 16;

interface Opening {
  readonly group: CommandGroup;
  readonly command?: Command;
  /** Which of the command's names was used. */
  readonly by?: "name" | "otherName" | "ambiguousName";
  readonly isQuestion: boolean;
  /** What follows the command's name or, without a command, the lead-ins. */
  readonly rest: string;
}

export async function answerText(
  context: Context,
  { group, text, mentions = [] }: TypedText & { readonly mentions?: readonly string[] },
): Promise<Response> {
  const opening = readOpening(context, group, text);
  if (mentions.length > 0 && opening.group === "tip" && !opening.command?.takesCode)
    return answerWithoutMentions(context, text, mentions);
  if (opening.group === "tip-admin") requireAdmin(context);
  const { command, rest, by } = opening;
  checkLength(command || opening.group === "tip-admin" ? rest : text, command);
  // After search, show and topic, "help" is what is being looked for.
  const takesAnyText = opening.group === "tip" && command?.options[0]?.required;
  if (command && by !== "ambiguousName" && !takesAnyText && /^(--)?help$/i.test(rest))
    return commandHelp(context, command);
  return opening.group === "tip" ? answerMember(context, opening, text) : answerAdmin(context, opening);
}

/** `/tip @ada 42` is an attempt to show Ada a tip, and her name is nothing to search for. */
async function answerWithoutMentions(
  context: Context,
  text: string,
  mentions: readonly string[],
): Promise<Response> {
  const marked = mentions.reduce((left, mention) => left.replaceAll(mention, "\0"), text);
  const bare = marked.replace(/(?:\b(?:for|to|cc):? )?\0[,:]?/gi, " ");
  const response = await answerText(context, { group: "tip", text: oneLine(bare) });
  if ("form" in response || !response.forEveryone || context.caller.mayPost === false) return response;
  return withNote(response, "Only you can see this. A tip's Share button posts it in the channel");
}

async function answerAdmin(context: Context, { command, rest }: Opening): Promise<Response> {
  if (!command && rest === "") return answerText(context, { group: "tip-admin", text: "help" });
  const [, verb, afterFeed] = VERB_BEFORE_FEED.exec(rest) ?? [];
  if (!command && verb) return answerText(context, { group: "tip-admin", text: `feed ${verb} ${afterFeed}` });
  if (!command) throw unknownCommand(context, "tip-admin", firstWord(rest)[0]);
  const options = await readOptions(context, command, await withoutWordFeed(context, command, rest));
  if (options) return runCommand(context, command, options);
  throw new UserError(`I didn't expect ${quoted(oneLine(rest))} there. ${howToWrite(context, command)}`);
}

/** Replies say "Feed daily", so people type "pause feed daily". A name that starts with the word keeps it. */
async function withoutWordFeed(context: Context, command: Command, rest: string): Promise<string> {
  const [first, after] = firstWord(rest);
  if (command.options[0]?.name !== "feed" || first.toLowerCase() !== "feed" || !after) return rest;
  const names = await feedNames(context.store.db, context);
  return names.some((name) => /^feed(\s|$)/i.test(name)) ? rest : after;
}

async function answerMember(context: Context, opening: Opening, text: string): Promise<Response> {
  const { command, by, isQuestion, rest } = opening;
  if (!command || (isQuestion && !isFiller(rest))) return lookUp(context, opening, text);
  const served = await context.library.served();
  // A team may have a tip or a topic called "stop".
  const namesTip = by !== "name" && Boolean(findTip(served, text) ?? exactTopic(served, text));
  const isCertain = by !== "ambiguousName" && !isQuestion && !namesTip;
  const options = await readOptions(context, command, rest).catch((error: unknown) => {
    if (isCertain || !(error instanceof UserError)) throw error;
    return undefined;
  });
  // "/tip forget cached passwords" is a search, not a request to be forgotten.
  if (!options) return lookUp(context, opening, text);
  const fitsSearch = text.length <= LONGEST_QUERY;
  if (!isCertain && fitsSearch && (isQuestion || namesTip || !command.readOnly)) {
    const found =
      (await tipOrTopic(context, text)) ?? (await searchView(context, text, { recordsMiss: false }));
    // From an admin, "/tip pause daily" is about the feed.
    const meant = (await likelyCommand(context, firstWord(text.toLowerCase())[0], rest)) ?? command;
    return offerCommand(context, found, meant, rest);
  }
  const response = await runCommand(context, command, options);
  const mayBeSearch = by === "ambiguousName" || (by === "otherName" && !command.readOnly);
  if ("form" in response || !mayBeSearch || !fitsSearch) return response;
  const label = `Search for ${quoted(clip(oneLine(text), 40))}`;
  return withButton(response, await typedButton(context, label, "tip", `search ${text}`));
}

/** Text that is no command is tried as a tip's key, then as a topic, then as a search. */
async function lookUp(context: Context, { command, rest }: Opening, text: string): Promise<Response> {
  checkLength(text);
  const found = (await tipOrTopic(context, text)) ?? (command ? undefined : await tipOrTopic(context, rest));
  if (found) return found;
  // A bare /tip asks for a tip, and symbols alone, such as "?.", are code to search for.
  const pleasantry = /\p{L}/u.test(text) ? smallTalk(text) : undefined;
  if (pleasantry) return pleasantry;
  if (!command && /^(?:(?:an?|one|random|tips?|something)\b[\s.!?]*)*$/i.test(rest))
    return unseenTip(context);
  const [first, after] = firstWord(withoutFormatting(text));
  const meant = await likelyCommand(context, first.toLowerCase(), after);
  // A misspelt command is not recorded as a search that found nothing.
  const results = await searchView(context, text, { recordsMiss: !meant });
  if (/^\d+$/.test(text)) return withNote(results, `There is no tip #${text}`);
  return meant ? offerCommand(context, { ...results, forEveryone: undefined }, meant, after) : results;
}

async function readOptions(context: Context, command: Command, rest: string): Promise<Options | undefined> {
  if (command.parse) return command.parse(rest, context);
  return command.options.length === 0 && isFiller(rest) ? {} : optionsInOrder(command.options, rest);
}

function readOpening({ commands, hint, isAdmin }: Context, startGroup: CommandGroup, text: string): Opening {
  const unwrapped = withoutWrapping(text);
  const plain = withoutFormatting(unwrapped);
  const words = plain.split(/\s+/, MOST_OPENING_WORDS).map((word) =>
    word
      .toLowerCase()
      .replaceAll("’", "'")
      .replace(/(?<=\p{L})[.,!?:]+$/u, ""),
  );
  let group = startGroup;
  let at = 0;
  let isQuestion = false;
  /** How many words the longest of these phrases has that stands at `from`. */
  const longest = (phrases: readonly string[] = [], from = at): number =>
    Math.max(
      0,
      ...phrases
        .map((phrase) => phrase.split(" "))
        .map((parts) => (parts.every((part, index) => words[from + index] === part) ? parts.length : 0)),
    );
  const bestName = (inGroup: CommandGroup, from = at) =>
    commands
      .filter((command) => command.group === inGroup)
      .flatMap((command) => [
        { command, by: "ambiguousName" as const, length: longest(command.ambiguousNames, from) },
        { command, by: "name" as const, length: longest([command.name], from) },
        { command, by: "otherName" as const, length: longest(command.otherNames, from) },
      ])
      .filter(({ length }) => length > 0)
      .sort((a, b) => b.length - a.length)[0];

  for (;;) {
    // "admin" alone can start a search, as in "admin panel".
    const saysAdmin =
      longest(["/tip-admin", "tip-admin", hint("/tip-admin")]) > 0 ||
      (isAdmin && words[at] === "admin" && (at + 1 === words.length || bestName("tip-admin", at + 1)));
    if (saysAdmin) {
      group = "tip-admin";
      at++;
      continue;
    }
    const { command, by, length = 0 } = bestName(group) ?? {};
    const question = group === "tip" ? longest(QUESTIONS) : 0;
    const leadIn = Math.max(question, longest([...LEAD_INS, "/tip", hint("/tip")]));
    if (leadIn > length) {
      isQuestion ||= question > 0;
      at += leadIn;
      continue;
    }
    const after = (whole: string): string =>
      whole.replace(new RegExp(`^(?:\\S+(?:\\s+|$)){${at + length}}`), "");
    const rest = command?.takesCode ? after(unwrapped) : after(plain).replace(CLOSING_COURTESY, "").trimEnd();
    return { group, command, by, isQuestion, rest };
  }
}

/** A misspelt command, or an admin's command that was typed after /tip. */
async function likelyCommand(context: Context, word: string, rest: string): Promise<Command | undefined> {
  const misspelt = context.commands.find(({ group, name }) => group === "tip" && isTypoFor(word, name));
  const command = context.commands.find(({ group, name }) => group === "tip-admin" && name === word);
  if (misspelt || !command || !context.isAdmin) return misspelt;
  // "/tip pause daily" names a feed, and "/tip status code" does not.
  const [argument] = firstWord(rest.toLowerCase());
  if (/^(#?\d+)?$/.test(argument)) return command;
  const choices = (await command.suggest?.(context, command.options[0]?.name ?? "", argument)) ?? [];
  return choices.some(({ value }) => value.toLowerCase() === argument) ? command : undefined;
}

/** Short names are a letter away from real words ("heap", "slow"), so for them only a swap counts. */
function isTypoFor(word: string, name: string): boolean {
  if (word === name) return name === "unsubscribe";
  const letters = (text: string): string => [...text].sort().join("");
  return editDistance(word, name) === 1 && (name.length > 5 || letters(word) === letters(name));
}

async function offerCommand(
  context: Context,
  answer: Answer,
  command: Command,
  rest: string,
): Promise<Answer> {
  const { group, name, takesCode } = command;
  const spelt = context.hint(`/${group} ${name}`);
  const text = command.options.length > 0 || command.parse ? rest : "";
  const label = command.buttonLabel ?? oneLine(`Run ${spelt} ${text}`);
  const button = await typedButton(context, label, group, `${name} ${text}`.trim());
  const offer = (view: Answer): Answer =>
    withButton(withNote(view, `If you meant the command, it is ${spelt}`), { ...button, style: "primary" });
  // "add a column" is most likely a search, which the thread should see. A bare "pause" is answered privately.
  const forEveryone = takesCode && text && answer.forEveryone ? offer(answer.forEveryone) : undefined;
  return { ...offer(answer), forEveryone };
}

/** The offer takes the place of a search's general invitation to submit a tip. */
function withButton(answer: Answer, button: Button): Answer {
  const others = answer.buttons?.filter(({ id }) => id !== SUBMIT_A_TIP.id) ?? [];
  return { ...answer, buttons: [...others, button] };
}

import { UserError } from "../../base/errors.js";
import { clip, counted } from "../../base/text.js";
import { lookupKey, type Tip } from "../../domain/tip.js";
import { actionId } from "../../message/actions.js";
import { bullet } from "../../message/blocks.js";
import type { Button } from "../../message/message.js";
import { countPostsOfTip, takeDownTip } from "../../store/delivery-changes.js";
import type { Db } from "../../store/store.js";
import { libraryStamp, retiredTips, setRetired, tipsNumbered } from "../../store/tips.js";
import { type Answer, type Command, type Context, say } from "../command.js";
import { readTipNumber, suggestTips, tipLabel, tipName, tipWithKey } from "../reading/present-tip.js";
import { TIP_OPTION } from "../submissions/edit.js";

// Retire and Restore carry the library's stamp, and act only if the library has not changed since. Otherwise they ask
// again, so that an old or replayed button cannot undo an admin's later decision.

const MOST_RESTORE_BUTTONS = 10;
const MOST_CHOICES = 25;

type NamedTip = Pick<Tip, "number" | "id" | "title">;

export const retire: Command = {
  group: "tip-admin",
  name: "retire",
  otherNames: ["hide", "archive"],
  summary: "Stop posting and showing a tip, whether it is a member's, a file's or a built-in one",
  options: [TIP_OPTION],
  example: (hint) => hint("/tip-admin retire", { tip: "42" }),
  run: async (context, { tip = "" }) => setState(context, await tipNumberFor(context, tip), "retired"),
  suggest: (context, _option, text) => suggestTips(context, text),
  buttons: {
    retire: (context, [tipNumber, stamp = ""]) =>
      setState(context, readTipNumber(tipNumber), "retired", stamp),
    "retire-posts": takeDownPosts,
  },
};

export const restore: Command = {
  group: "tip-admin",
  name: "restore",
  otherNames: ["unretire", "unhide", "retired", "list retired", "retire list"],
  summary: "Bring a retired tip back, or list the retired tips",
  options: [{ ...TIP_OPTION, required: false }],
  example: (hint) => hint("/tip-admin restore", { tip: "42" }),
  run: async (context, { tip }) =>
    tip ? setState(context, await tipNumberFor(context, tip), "served") : retiredList(context),
  suggest: async ({ store }, _option, text) =>
    (await retiredTips(store.db))
      .map((tip) => ({ label: clip(tipLabel(tip), 100), value: `#${tip.number}` }))
      .filter(({ label }) => label.toLowerCase().includes(text.toLowerCase()))
      .slice(0, MOST_CHOICES),
  buttons: {
    restore: async (context, [tipNumber, stamp = ""]) => ({
      ...(await setState(context, readTipNumber(tipNumber), "served", stamp)),
      placement: "replace",
    }),
    retired: retiredList,
  },
};

/** `stamp` is that of the tips being served when the button is made. */
export function retireButton(tipNumber: number, stamp: string): Button {
  return { id: actionId("retire", tipNumber, stamp), label: "Retire", style: "danger" };
}

function restoreButton(tipNumber: number, stamp: string, label = "Restore"): Button {
  return { id: actionId("restore", tipNumber, stamp), label };
}

/** The number of the served or retired tip that the key names. */
async function tipNumberFor(context: Context, key: string): Promise<number> {
  const typedNumber = readTipNumber(key.replace(/^#/, ""));
  const retired = (await retiredTips(context.store.db)).find(
    ({ number, id }) => number === typedNumber || lookupKey(id) === lookupKey(key),
  );
  // Without this order, the id of a retired tip could reach another tip that has it as an alias.
  return (retired ?? (await tipWithKey(context, key))).number;
}

/** A typed command gives no `stamp`, and always acts. */
function setState(
  { store, clock }: Context,
  tipNumber: number | undefined,
  wanted: "served" | "retired",
  stamp?: string,
): Promise<Answer> {
  return store.exclusive(async (tx) => {
    const retired = await retiredTip(tx, tipNumber);
    const tip = retired ?? (await tipsNumbered(tx, [tipNumber ?? 0]))[0];
    if (!tip) throw new UserError("That tip is no longer in the library, so there is nothing to change.");
    const name = tipName(tip);
    if (wanted === "served" && !retired) return say(`${name} is not retired, so I changed nothing.`);
    if (wanted === "retired" && retired) return retiredView(tx, tip, `${name} is already retired.`);
    const current = await libraryStamp(tx);
    if (stamp !== undefined && stamp !== current) {
      const verb = retired ? "restore" : "retire";
      return {
        ...say(`The library has changed since that button was made, so I'm checking first: ${verb} ${name}?`),
        buttons: [(retired ? restoreButton : retireButton)(tip.number, current)],
      };
    }
    await setRetired(tx, tip.number, retired ? undefined : clock.now());
    return retired
      ? say(`${name} is back. It can be found and posted again.`)
      : retiredView(tx, tip, `I've retired ${name}. It won't be posted or found any more.`);
  });
}

async function retiredTip(db: Db, tipNumber: number | undefined): Promise<NamedTip | undefined> {
  return (await retiredTips(db)).find(({ number }) => number === tipNumber);
}

async function retiredView(tx: Db, { number }: NamedTip, sentence: string): Promise<Answer> {
  const restoring = restoreButton(number, await libraryStamp(tx));
  const posts = await countPostsOfTip(tx, number);
  if (posts === 0) return { ...say(sentence), buttons: [restoring] };
  const label = posts === 1 ? "Take down its post" : "Take down its posts";
  return {
    ...say(sentence, ` It still has ${counted(posts, "post")} in the feeds' channels.`),
    buttons: [restoring, { id: actionId("retire-posts", number), label, style: "danger" }],
  };
}

function takeDownPosts({ store, clock }: Context, [tipNumber]: readonly string[]): Promise<Answer> {
  return store.exclusive(async (tx) => {
    const tip = await retiredTip(tx, readTipNumber(tipNumber));
    if (!tip) throw new UserError("That tip is no longer retired, so I've left its posts alone.");
    const posts = await takeDownTip(tx, tip.number, clock.now());
    const sentence =
      posts > 0
        ? `I'm deleting ${counted(posts, "post")} of ${tipName(tip)}. Direct messages, and copies that members shared, stay.`
        : `The posts of ${tipName(tip)} have already been taken down.`;
    return { ...(await retiredView(tx, tip, sentence)), placement: "replace" };
  });
}

async function retiredList({ store, hint }: Context): Promise<Answer> {
  // The stamp is read first, so that it is never newer than the list.
  const stamp = await libraryStamp(store.db);
  const tips = await retiredTips(store.db);
  if (tips[0] === undefined) return say("No tips are retired.");
  return {
    title: counted(tips.length, "retired tip"),
    body: tips.map((tip) => bullet(tipLabel(tip))),
    footer: `You can also bring one back by its number: ${hint("/tip-admin restore", { tip: String(tips[0].number) })}`,
    buttons: tips
      .slice(0, MOST_RESTORE_BUTTONS)
      .map(({ number }) => restoreButton(number, stamp, `Restore #${number}`)),
    again: actionId("retired"),
  };
}

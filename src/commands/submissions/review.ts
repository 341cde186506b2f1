import { UserError } from "../../base/errors.js";
import { clip, counted, slugify } from "../../base/text.js";
import { sendNotice } from "../../delivery/notices.js";
import { quoted } from "../../domain/typed-values.js";
import { actionId } from "../../message/actions.js";
import { bold, paragraph, quote } from "../../message/blocks.js";
import { type Button, type FormField, TITLE_LENGTH } from "../../message/message.js";
import type { View } from "../../message/view.js";
import type { Db } from "../../store/store.js";
import {
  pendingSubmissions,
  type Submission,
  saveSubmission,
  submissionWithId,
} from "../../store/submissions.js";
import { addTips, isIdTaken } from "../../store/tips.js";
import { type Answer, type Command, type Context, type Options, say, withNote } from "../command.js";
import { openButton } from "../reading/present-tip.js";
import { nearDuplicates, reviewView, sendForReview, showOutcome } from "./cards.js";
import { isSameText, readTipText, tipForm, toFormValues } from "./tip-form.js";

const NEXT: Button = { id: actionId("review-next"), label: "Next submission" };
const REASON: FormField = {
  name: "reason",
  label: "Why? The author will read this",
  required: true,
  multiline: true,
  maxLength: 500,
};

export const review: Command = {
  group: "tip-admin",
  name: "review",
  otherNames: ["submissions", "pending", "approve"],
  summary: "Approve, edit or decline members' tips, oldest first",
  options: [],
  run: (context) => nextInQueue(context),
  buttons: {
    "review-next": async (context, [after]) => ({
      ...(await nextInQueue(context, after)),
      placement: "replace",
    }),
    review: async (context, [id]) => card(context, await pendingSubmission(context.store.db, id)),
    approve: approveAsShown,
    async revise({ store }, [id]) {
      const submission = await pendingSubmission(store.db, id);
      const formId = actionId("revise", submission.id, submission.version);
      return { form: tipForm(formId, "Edit the submission", "Save", toFormValues(submission)) };
    },
    async decline({ store }, [id]) {
      const formId = actionId("decline", (await pendingSubmission(store.db, id)).id);
      return { form: { id: formId, title: "Decline the tip", submitLabel: "Decline", fields: [REASON] } };
    },
  },
  forms: {
    revise,
    async decline(context, [id], { reason }) {
      if (!reason) throw new UserError("Please give a reason, so that the author knows what to change.");
      return context.store.exclusive(async (tx) =>
        decline(tx, context, await pendingSubmission(tx, id), clip(reason, REASON.maxLength)),
      );
    },
  },
};

/** Call it inside an exclusive transaction, so that two admins who decide at once cannot both succeed. */
async function pendingSubmission(db: Db, id = ""): Promise<Submission> {
  const submission = await submissionWithId(db, id);
  if (submission?.state === "pending") return submission;
  if (submission?.state === "approved")
    throw new UserError(`That was already approved, as tip #${submission.tipNumber}.`);
  if (submission?.state === "declined") throw new UserError("That was already declined or withdrawn.");
  throw new UserError("That submission is no longer waiting for review.");
}

async function nextInQueue(context: Context, after?: string): Promise<View> {
  const waiting = await pendingSubmissions(context.store.db);
  const submission = waiting[(waiting.findIndex(({ id }) => id === after) + 1) % waiting.length];
  if (!submission) return say("No tips are waiting for review.");
  const view = withNote(await card(context, submission), `${counted(waiting.length, "tip")} waiting`);
  const later = waiting.length > 1 ? [{ id: actionId("review-next", submission.id), label: "Later" }] : [];
  return { ...view, buttons: [...(view.buttons ?? []), ...later] };
}

async function card(context: Context, submission: Submission): Promise<View> {
  return reviewView(submission, await nearDuplicates(context, submission));
}

async function approveAsShown(context: Context, [id, version]: readonly string[]): Promise<Answer> {
  const { submission, outcome } = await context.store.exclusive(async (tx) => {
    const waiting = await pendingSubmission(tx, id);
    const isAsShown = String(waiting.version) === version;
    return { submission: waiting, outcome: isAsShown ? await approve(tx, context, waiting) : undefined };
  });
  if (outcome) return outcome;
  const title = clip(`Not approved yet, as it has been edited: ${submission.title}`, TITLE_LENGTH);
  return { ...(await card(context, submission)), title, placement: "replace" };
}

async function approve(tx: Db, context: Context, submission: Submission): Promise<Answer> {
  const { title, body, topics, author, person } = submission;
  const tip = { id: await freeId(tx, title), title, body, topics, author, aliases: [] };
  const [tipNumber = 0] = await addTips(
    tx,
    [{ ...tip, status: "current", origin: "chat", submitter: person }],
    context.clock.now(),
  );
  const forAuthor = {
    ...say(
      `Good news: your tip ${quoted(title)} was approved as tip #${tipNumber}. `,
      "Everyone can find it now, and it will soon come up in the feeds for its topics. Thank you!",
    ),
    buttons: [openButton(tipNumber)],
  };
  return recordDecision(tx, context, { ...submission, state: "approved", tipNumber }, forAuthor, {
    body: [paragraph(bold(`Approved as tip #${tipNumber}`), byAdmin(context))],
    buttons: [openButton(tipNumber), NEXT],
  });
}

function decline(tx: Db, context: Context, submission: Submission, reason: string): Promise<Answer> {
  const forAuthor = {
    body: [
      paragraph(
        `Thanks for your tip ${quoted(submission.title)}. It was declined this time, with this note:`,
      ),
      quote(reason),
    ],
    buttons: [{ id: actionId("resubmit", submission.id), label: "Edit and send again" }],
  };
  return recordDecision(tx, context, { ...submission, state: "declined" }, forAuthor, {
    body: [paragraph(bold("Declined"), byAdmin(context)), quote(reason)],
    buttons: [NEXT],
  });
}

function byAdmin({ caller }: Context): string {
  return ` by ${clip(caller.userName, 80)}. I'm letting the author know.`;
}

/** Tells the author, and gives the card that takes the place of the one with the buttons. */
async function recordDecision(
  tx: Db,
  context: Context,
  submission: Submission,
  forAuthor: View,
  forReviewers: View,
): Promise<Answer> {
  const { id, title, platform, userId, workspace, person } = submission;
  const now = context.clock.now();
  await saveSubmission(tx, submission, now);
  const target = { kind: "person", id: userId, workspace } as const;
  await sendNotice(tx, { platform, target, key: `decision:${id}`, view: forAuthor, person }, now);
  const outcome = { ...forReviewers, title };
  await showOutcome(tx, context, submission, outcome);
  return { ...outcome, placement: "update" };
}

async function freeId(tx: Db, title: string): Promise<string> {
  for (let count = 1; ; count++) {
    const id = `readers/${slugify(title)}${count > 1 ? `-${count}` : ""}`;
    if (!(await isIdTaken(tx, id))) return id;
  }
}

async function revise(context: Context, [id, version]: readonly string[], values: Options): Promise<Answer> {
  const { store, library, clock } = context;
  const text = readTipText(values, await library.served(), await pendingSubmission(store.db, id));
  const duplicates = await nearDuplicates(context, text);
  const revised = await store.exclusive(async (tx) => {
    const before = await pendingSubmission(tx, id);
    if (isSameText(before, text)) return before;
    if (String(before.version) !== version)
      throw new UserError(
        "The submission was edited after this form was opened. Its Edit button opens it as it is now.",
      );
    const submission = { ...before, ...text, version: before.version + 1 };
    await saveSubmission(tx, submission, clock.now());
    await sendForReview(tx, context, submission, duplicates);
    return submission;
  });
  return { ...reviewView(revised, duplicates), placement: "replace" };
}

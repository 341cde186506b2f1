import { randomInt } from "node:crypto";
import { randomId } from "../../base/hash.js";
import { clip, counted, joinWithOr } from "../../base/text.js";
import { subscriptionName } from "../../domain/feed.js";
import { canBeAsked, newQuestion, questionView, quizFingerprint } from "../../domain/quiz.js";
import type { ServedTips } from "../../domain/served-tips.js";
import { topicKey } from "../../domain/tip-scope.js";
import { quoted } from "../../domain/typed-values.js";
import { actionId } from "../../message/actions.js";
import type { Block } from "../../message/blocks.js";
import { BUTTON_ID_LENGTH } from "../../message/message.js";
import { lastPostedTips } from "../../store/delivery-history.js";
import { feedsPostingTo } from "../../store/feeds.js";
import { listReviews, missedQuestions, type Review, saveQuestion } from "../../store/quizzes.js";
import { seenTips } from "../../store/seen-tips.js";
import { type Answer, type Command, type Context, say, withNote } from "../command.js";
import { listSection, MOST_LISTED } from "../library/stats.js";
import { tipLabel, toChoices } from "../reading/present-tip.js";
import { forgivenTopic, topicInRequest, topicsNear } from "../reading/topic-names.js";
import { answerButton, describeWait, questionButton } from "./answer.js";

/** How many of the last daily tips count as tips that a person has been shown. */
const DAILY_TIPS_RECALLED = 90;
/** What `~page` can add to a button's id. */
const ROOM_FOR_PAGE = 8;
const ANY_QUESTION = { id: actionId("quiz"), label: "Ask on any topic" };

export const quiz: Command = {
  group: "tip",
  name: "quiz",
  otherNames: ["test me", "ask me"],
  summary: "One question on a tip. Those that you miss come back sooner",
  options: [{ name: "topic", description: "A topic to be asked about", suggests: true }],
  example: (hint) => hint("/tip quiz", { topic: "git" }),
  async parse(text) {
    const topic = text.replace(/^me\b\s*/i, "");
    return topic ? { topic } : {};
  },
  async run(context, { topic: typed }) {
    if (typed === undefined) return ask(context);
    const served = await context.library.served();
    const topic = topicInRequest(served, typed) ?? forgivenTopic(served, typed);
    if (topic) {
      const question = await ask(context, topic);
      const wasCorrected = !topicInRequest(served, typed);
      return wasCorrected
        ? withNote(question, `I took ${quoted(typed)} to mean ${clip(topic, 40)}`)
        : question;
    }
    const near = topicsNear(served, typed)
      .slice(0, 3)
      .map((known) => clip(known, 40));
    const suggestion = near.length > 0 ? ` Did you mean ${joinWithOr(near)}?` : "";
    return { ...say(`There is no topic ${quoted(typed)}.${suggestion}`), buttons: [ANY_QUESTION] };
  },
  suggest: async ({ library }, _option, text) => toChoices(topicsNear(await library.served(), text)),
  buttons: {
    async quiz(context, [key]) {
      const topic =
        key && [...(await context.library.served()).topics.keys()].find((known) => topicKey(known) === key);
      return ask(context, topic);
    },
    answer: answerButton,
    question: questionButton,
  },
  async homeLine(context) {
    const reviews = await askableReviews(context, await context.library.served());
    if (!reviews[0]) return undefined;
    const now = context.clock.now();
    const due = reviews.filter(({ dueAt }) => dueAt <= now).length;
    return due > 0
      ? `You have ${counted(due, "quiz question")} due. ${context.hint("/tip quiz")} asks the first.`
      : `Your next quiz question is due in ${describeWait(reviews[0].dueAt - now)}.`;
  },
  statsSection: mostMissed,
};

async function ask(context: Context, topic?: string): Promise<Answer> {
  const { store, library, person, clock } = context;
  const served = await library.served();
  const isOnTopic = (tipNumber: number): boolean =>
    !topic || served.numbered(tipNumber)?.topics.includes(topic) === true;
  const reviews = (await askableReviews(context, served)).filter(({ tipNumber }) => isOnTopic(tipNumber));
  const [soonest] = reviews;
  const isDue = soonest !== undefined && soonest.dueAt <= clock.now();
  const isNew = (tipNumber: number): boolean =>
    canBeAsked(served, tipNumber) &&
    isOnTopic(tipNumber) &&
    !reviews.some((review) => review.tipNumber === tipNumber);
  const tipNumber = isDue
    ? soonest.tipNumber
    : (anyOne((await shownTips(context)).filter(isNew)) ??
      anyOne(
        served
          .pool(topic ? [topic] : [])
          .map(({ number }) => number)
          .filter(isNew),
      ));
  const tip = await library.tip(tipNumber ?? 0);
  if (!tip?.quiz) return nothingToAsk(context, topic, soonest);

  const question = newQuestion(randomId(), tip.number, tip.quiz, person);
  await saveQuestion(store.db, question, clock.now());
  const view = questionView(question, tip.quiz);
  return {
    ...view,
    title: [isDue ? "Do you remember?" : "Quiz", tip.topics[0]].filter(Boolean).join(" · "),
    // The id includes the topic, so that "Next question" keeps to it. An id has no room for a long one.
    buttons: view.buttons?.map((button) => ({ ...button, id: withTopic(button.id, topic) })),
  };
}

function withTopic(buttonId: string, topic: string | undefined): string {
  const longer = topic ? buttonId + actionId("", topicKey(topic)) : buttonId;
  return longer.length <= BUTTON_ID_LENGTH - ROOM_FOR_PAGE ? longer : buttonId;
}

function anyOne(tipNumbers: readonly number[]): number | undefined {
  return tipNumbers.length > 0 ? tipNumbers[randomInt(tipNumbers.length)] : undefined;
}

async function askableReviews({ store, person }: Context, served: ServedTips): Promise<Review[]> {
  return (await listReviews(store.db, person)).filter(({ tipNumber }) => canBeAsked(served, tipNumber));
}

/** The tips that the person was shown: on request, by their subscription, or in the channel where they are asking. */
async function shownTips({ store, caller, person }: Context): Promise<number[]> {
  const here = await feedsPostingTo(store.db, caller.platform, caller.channel);
  const feeds = [
    subscriptionName(person),
    ...here.flatMap(({ feed }) => (feed.kind === "tip" ? feed.name : [])),
  ];
  const daily = await lastPostedTips(store.db, feeds, DAILY_TIPS_RECALLED);
  return [...new Set([...(await seenTips(store.db, person)), ...daily])];
}

function nothingToAsk({ clock }: Context, topic: string | undefined, soonest: Review | undefined): Answer {
  const about = topic ? ` on ${clip(topic, 40)}` : "";
  const text = soonest
    ? `You have answered every question${about}. The next one is due in ${describeWait(soonest.dueAt - clock.now())}.`
    : `No tip${about} has a quiz question yet.`;
  return { ...say(text), buttons: topic ? [ANY_QUESTION] : [] };
}

async function mostMissed({ store, library }: Context): Promise<Block[]> {
  const lines: string[] = [];
  // Some of these have been reworded or removed since.
  for (const { tipNumber, fingerprint, answers, misses } of await missedQuestions(
    store.db,
    5 * MOST_LISTED,
  )) {
    const tip = await library.tip(tipNumber);
    if (tip?.quiz && quizFingerprint(tip.quiz) === fingerprint)
      lines.push(`${tipLabel(tip)} (${misses} of ${counted(answers, "answer")} wrong)`);
  }
  return listSection("Most missed quiz questions", lines.slice(0, MOST_LISTED));
}

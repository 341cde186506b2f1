import { UserError } from "../../base/errors.js";
import { shortHash } from "../../base/hash.js";
import { clip, counted, oneLine } from "../../base/text.js";
import type { SearchHit, SearchResults } from "../../domain/search.js";
import { lookupKey } from "../../domain/tip.js";
import { quoted } from "../../domain/typed-values.js";
import { actionId } from "../../message/actions.js";
import { type Block, bold, type Paragraph, paragraph } from "../../message/blocks.js";
import { BUTTON_ID_LENGTH, type Button } from "../../message/message.js";
import type { View } from "../../message/view.js";
import { savedText, saveText } from "../../store/interactions.js";
import { missedSearches, recordMissedSearch } from "../../store/searches.js";
import { type Answer, type Command, type Context, say } from "../command.js";
import { listSection, MOST_LISTED } from "../library/stats.js";
import { logFailure, openButton, openTip, suggestTips, tipLabel } from "./present-tip.js";
import { BROWSE_TOPICS, topicButtons } from "./topic.js";

const PAGE_SIZE = 5;
const MOST_CORRECTIONS_NAMED = 3;

export const SUBMIT_A_TIP: Button = { id: actionId("submit"), label: "Submit a tip" };

export const search: Command = {
  group: "tip",
  name: "search",
  summary: 'Find tips by words, code or a question; "phrases" and topic:NAME narrow it',
  options: [{ name: "words", description: "Words, code or a question", required: true, suggests: true }],
  readOnly: true,
  takesCode: true,
  example: (hint) => hint("/tip search", { words: "undo last commit" }),
  async run(context, { words = "" }) {
    // Picking one of autocomplete's choices sends the tip's number.
    const picked = /^#\d+$/.test(words) ? (await context.library.served()).find(words) : undefined;
    return picked ? openTip(context, picked.number) : searchView(context, words);
  },
  suggest: (context, _option, text) => suggestTips(context, text),
  buttons: {
    results: (context, [page, query = ""]) => turnPage(context, query, page),
    async "saved-results"(context, [page, key = ""]) {
      const query = await savedText(context.store.db, key);
      if (query === undefined)
        throw new UserError("That search is too old to page through. Please search again.");
      return turnPage(context, query, page);
    },
  },
  async statsSection({ store, library }) {
    const index = await library.index();
    // A search that has an answer by now is left out of the list.
    const lines = (await missedSearches(store.db, 10 * MOST_LISTED))
      .filter(({ query }) => !index.search(query, { limit: 1 }).close)
      .slice(0, MOST_LISTED)
      .map(({ query, times }) => `${query} (${counted(times, "time")})`);
    return listSection("Searches that found nothing: the tips to write next", lines);
  },
};

async function turnPage(context: Context, query: string, page = "1"): Promise<Answer> {
  const options = { page: /^[1-9]\d{0,3}$/.test(page) ? Number(page) : 1, recordsMiss: false };
  return { ...(await searchView(context, query, options)), placement: "replace" };
}

export async function searchView(
  context: Context,
  query: string,
  { page = 1, recordsMiss = true }: { page?: number; recordsMiss?: boolean } = {},
): Promise<Answer> {
  const { library, store, clock, hint } = context;
  const offset = (page - 1) * PAGE_SIZE;
  const results = await library.search(query, { limit: PAGE_SIZE, offset, snippets: true });
  const { hits, hasMore } = results;
  if (hits.length === 0 && page > 1) return searchView(context, query, { recordsMiss });
  const isWeak = !results.close;
  if (isWeak && recordsMiss)
    await logFailure(context, recordMissedSearch(store.db, clip(lookupKey(query), 200), clock.now()));
  const invitation = `If you work it out, tell the team with ${hint("/tip submit")}.`;
  if (hits.length === 0) return nothingFound(query, results.nearbyTopics, invitation);

  const pageId = await pageIds(context, query);
  const buttons = hits.map(({ number }) => openButton(number));
  if (page > 1) buttons.push({ id: pageId(page - 1), label: "Previous" });
  if (hasMore) buttons.push({ id: pageId(page + 1), label: "Next" });
  if (isWeak) buttons.push(...topicButtons(results.nearbyTopics.slice(0, 2)), SUBMIT_A_TIP);
  const view: View = {
    title: `${isWeak ? "No close match" : "Tips"} for ${quotedQuery(query)}`,
    body: [
      ...changesToQuery(results),
      ...(isWeak ? [paragraph(`These are the nearest I have. ${invitation}`)] : []),
      ...hits.map(resultLine),
    ],
    footer: page > 1 || hasMore ? `Results ${offset + 1} to ${offset + hits.length}` : undefined,
    buttons,
    again: pageId(page),
  };
  return { ...view, forEveryone: view };
}

function nothingFound(query: string, nearbyTopics: readonly string[], invitation: string): View {
  const names = nearbyTopics.map((topic) => clip(topic, 40)).join(", ");
  return {
    ...say(`Nothing found for ${quotedQuery(query)}. `, names && `Nearby topics: ${names}. `, invitation),
    buttons: [...(names ? topicButtons(nearbyTopics) : [BROWSE_TOPICS]), SUBMIT_A_TIP],
  };
}

/** A phrase has its quotes already. */
function quotedQuery(query: string): string {
  return quoted(oneLine(query).replace(/^["“]([^"”]+)["”]$/, "$1"));
}

/** Says where the search was not for exactly what was typed. */
function changesToQuery({ corrections, phraseAsWords }: SearchResults): Block[] {
  const sentences = corrections
    .slice(0, MOST_CORRECTIONS_NAMED)
    .map(({ typed, used }) => `Including results for ${quoted(used)}, in case ${quoted(typed)} was a typo.`);
  if (phraseAsWords) sentences.unshift("No tip has that exact phrase, so I searched for its words.");
  return sentences.length > 0 ? [paragraph({ text: sentences.join(" "), italic: true })] : [];
}

function resultLine(hit: SearchHit): Paragraph {
  const snippet = hit.snippet.map(({ text, matched }) => (matched ? bold(text) : text));
  return paragraph(bold(tipLabel(hit)), snippet.length > 0 ? "\n" : "", ...snippet);
}

/** The query travels in the buttons' ids where it fits, with room for page numbers. */
async function pageIds(context: Context, query: string): Promise<(page: number) => string> {
  if (actionId("results", query).length <= BUTTON_ID_LENGTH - 10)
    return (page) => actionId("results", page, query);
  const key = shortHash(query);
  await logFailure(context, saveText(context.store.db, key, query, context.clock.now()));
  return (page) => actionId("saved-results", page, key);
}

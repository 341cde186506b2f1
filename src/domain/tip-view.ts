import { shortHash } from "../base/hash.js";
import { clip } from "../base/text.js";
import { actionId } from "../message/actions.js";
import { type Block, bold, link, paragraph, quote } from "../message/blocks.js";
import { languageName } from "../message/markdown/languages.js";
import { parseMarkdown } from "../message/markdown/parse.js";
import type { Button } from "../message/message.js";
import type { View } from "../message/view.js";
import type { ServedTips } from "./served-tips.js";
import { linkedTipId, type Tip } from "./tip.js";
import { ANY_TIP, anotherButtonId, type TipScope } from "./tip-scope.js";

/** Commands and data, which say nothing about the language that a tip is for. */
const GENERAL_LANGUAGES = new Set(["bash", "console", "diff", "ini", "json", "toml", "xml", "yaml"]);

/** A body's links depend on the other tips, so any change to the library starts afresh. */
const parsedBodies = new WeakMap<ServedTips, Map<string, Block[]>>();
const MOST_PARSED_BODIES = 2000;

/** A tip as everyone in a channel sees it. Its Another button draws from `scope`. */
export function tipView(tip: Tip, served: ServedTips, scope: TipScope = ANY_TIP): View {
  const replacement = tip.status === "deprecated" && tip.replacedBy ? served.find(tip.replacedBy) : undefined;
  const body = tipBody(tip, served);
  const buttons: Button[] = [
    { id: anotherButtonId(scope), label: "Another" },
    { id: actionId("useful", tip.number), label: "Useful" },
    { id: actionId("report", tip.number), label: "Outdated or wrong" },
  ];
  if (replacement)
    buttons.unshift({ id: actionId("show", replacement.number), label: "Show the replacement" });
  const credit = tip.author && clip(tip.author, 80);
  // A colleague's name goes above the tip, where it is seen even if the tip has several pages.
  const byline = credit && served.numbered(tip.number)?.fromMember ? [paragraph("By ", bold(credit))] : [];
  return {
    heading: tip.topics[0],
    title: tip.title,
    body: [...byline, ...warning(tip, replacement), ...body, ...sourceLine(tip.source)],
    footer: [
      `#${tip.number}`,
      credit && byline.length === 0 && `By ${credit}`,
      tip.appliesTo && clip(tip.appliesTo, 100),
      [...tip.topics, ...unnamedLanguage(tip, body)].join(", "),
    ]
      .filter(Boolean)
      .join(" · "),
    buttons,
    again: actionId("show", tip.number),
  };
}

/** Parsing is half the work of showing a tip, and a crowd of posts shows the same tips again and again. */
function tipBody(tip: Tip, served: ServedTips): readonly Block[] {
  const kept = parsedBodies.get(served) ?? new Map<string, Block[]>();
  if (kept.size >= MOST_PARSED_BODIES) kept.clear();
  const key = shortHash(tip);
  const body =
    kept.get(key) ??
    parseMarkdown(tip.body, {
      base: tip.source,
      tipNumberAt: (href) => served.withId(linkedTipId(href, tip.id, tip.links) ?? "")?.number,
      pictureAt: (href) => tip.pictures?.find((picture) => picture.href === href),
    });
  parsedBodies.set(served, kept.set(key, body));
  return body;
}

/** The line above a feed's post. The topic tells a reader which language the code is in. */
export function postHeading(feedHeading: string | undefined, { topics: [topic] }: Tip): string | undefined {
  return feedHeading ? [feedHeading, topic].filter(Boolean).join(" · ") : undefined;
}

function warning(tip: Tip, replacement: Pick<Tip, "number"> | undefined): Block[] {
  if (tip.status !== "deprecated") return [];
  const instead = replacement ? ` Tip #${replacement.number} has the current way.` : "";
  return [quote(bold("Deprecated."), ` This tip is kept for readers of old code.${instead}`)];
}

/** Slack does not label code, so the footer names its language unless a topic already does. */
function unnamedLanguage({ topics }: Tip, body: readonly Block[]): string[] {
  const languages = body.flatMap((block) =>
    block.type === "code" && block.language && !GENERAL_LANGUAGES.has(block.language) ? block.language : [],
  );
  const isNamed = topics.some((topic) => languages.includes(languageName(topic) ?? ""));
  return isNamed ? [] : languages.slice(0, 1);
}

function sourceLine(source: string | undefined): Block[] {
  if (!source) return [];
  const { url } = link(source, source);
  return [paragraph("Source: ", url ? { text: siteName(new URL(url)), url } : source)];
}

/** The host, and on a code host the repository too. */
function siteName({ hostname, pathname }: URL): string {
  const host = hostname.replace(/^www\./, "");
  const repository = /^(github\.com|gitlab\.com|codeberg\.org)$/.test(host)
    ? /^(\/[^/]+){1,2}/.exec(pathname)?.[0]
    : "";
  return clip(host ? host + (repository ?? "") : pathname, 60);
}

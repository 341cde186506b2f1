import type {
  APIActionRowComponent,
  APIAllowedMentions,
  APIButtonComponentWithCustomId,
  APIEmbed,
} from "discord.js";
import { clip, oneLine, printable } from "../../base/text.js";
import type { Block, Picture, StoredPicture } from "../../message/blocks.js";
import {
  BUTTON_LABEL_LENGTH,
  type Button,
  FOOTER_LENGTH,
  type Message,
  MOST_BUTTONS,
  type Renderer,
  TITLE_LENGTH,
} from "../../message/message.js";
import { byteBound, escapeText, LONGEST_URL, lengthBound, toDiscordMarkdown } from "./markdown.js";

/** With the longest title and footer this is still far below the 6,000 that an embed may hold in all. */
const DESCRIPTION_LENGTH = 4096;
/** Discord is reported to answer 500 to embeds of over 10,000 bytes. The rest is for the heading, title and footer. */
const DESCRIPTION_BYTES = 7000;
const ESCAPED_TITLE_LENGTH = 256;
/** A message has at most ten embeds: one for each picture, and one for the text after the last. */
const MOST_PICTURES = 9;
/** Discord's limit for one file. A whole message keeps to it, so that its upload ends within the time-out. */
const UPLOAD_BYTES = 10 * 2 ** 20;
const ALT_TEXT_LENGTH = 1024;
const BUTTONS_IN_A_ROW = 5;
const COLOUR = 0x5865f2;

// Written as the API's numbers, since importing the SDK's enums would load the SDK.
const ACTION_ROW = 1;
const BUTTON = 2;
const BUTTON_STYLES = { primary: 1, plain: 2, danger: 4 } as const;

export interface MessageBody {
  readonly embeds: APIEmbed[];
  /** This and `components` are sent even when empty, so that an edit removes the old ones. */
  readonly attachments: { id: number; filename: string; description?: string; is_spoiler?: boolean }[];
  readonly components: APIActionRowComponent<APIButtonComponentWithCustomId>[];
  readonly allowed_mentions: APIAllowedMentions;
}

type AttachedPicture = Picture & { readonly source: StoredPicture };

export const discordRenderer: Renderer = {
  fits: (body) =>
    sum(body.map(lengthBound)) <= DESCRIPTION_LENGTH &&
    sum(body.map(byteBound)) <= DESCRIPTION_BYTES &&
    body.every((block) => block.type !== "picture" || showsPicture(block)) &&
    body.filter(({ type }) => type === "picture").length <= MOST_PICTURES &&
    sum(storedPictures(body).map(({ source }) => source.size)) <= UPLOAD_BYTES,
  showsPicture,
  hidesSpoilers: true,
  render: messageBody,
};

/** Only an attachment can be blurred. */
function showsPicture({ source, spoiler }: Picture): boolean {
  return source.kind === "stored" || (!spoiler && source.url.length <= LONGEST_URL);
}

export function messageBody(message: Message): MessageBody {
  const title = escapedTitle(message.title ?? "");
  // Discord reads no Markdown in a footer or in an author's name.
  const footer = clip(sendable(message.footer?.trim() ?? ""), FOOTER_LENGTH);
  const embeds = bodyEmbeds(message.body);
  const [first = {}, last = {}] = [embeds[0], embeds.at(-1)];
  if (message.heading?.trim()) first.author = { name: plainLabel(message.heading, TITLE_LENGTH) };
  if (title) first.title = title;
  if (footer) last.footer = { text: footer };
  if (!first.description && !first.image && !title && !footer) first.description = "…";
  const attachments = storedPictures(message.body).map((picture, id) => ({
    id,
    filename: attachmentName(picture, id),
    description: altText(picture),
    is_spoiler: picture.spoiler,
  }));
  return {
    embeds,
    attachments,
    components: buttonRows(message.buttons ?? []),
    allowed_mentions: { parse: [] },
  };
}

/** At least one. An embed has room for one picture, under its text, so the text after that starts another. */
function bodyEmbeds(body: readonly Block[]): APIEmbed[] {
  const embeds: APIEmbed[] = [];
  let blocks: Block[] = [];
  let attached = 0;
  const endEmbed = (image?: APIEmbed["image"]): void => {
    const description = sendable(toDiscordMarkdown(blocks));
    if (description.trim() || image || embeds.length === 0)
      embeds.push({ color: COLOUR, ...(description.trim() && { description }), ...(image && { image }) });
    blocks = [];
  };
  for (const block of body) {
    if (block.type !== "picture") {
      blocks.push(block);
      continue;
    }
    const { source } = block;
    const url =
      source.kind === "hosted"
        ? source.url
        : `attachment://${attachmentName({ ...block, source }, attached++)}`;
    // An embed would show a hidden picture plainly, so that stays an attachment, with its description here.
    if (block.spoiler) blocks.push(block);
    else endEmbed({ url, description: altText(block) });
  }
  endEmbed();
  return embeds;
}

/** In the order of the message's attachments. */
export function storedPictures(body: readonly Block[]): AttachedPicture[] {
  return body.filter(
    (block): block is AttachedPicture => block.type === "picture" && block.source.kind === "stored",
  );
}

/** Numbered, because two pictures can have one name. Discord blurs a file whose name has this prefix. */
export function attachmentName({ source, spoiler }: AttachedPicture, index: number): string {
  return `${spoiler ? "SPOILER_" : ""}picture-${index + 1}.${source.mediaType.slice("image/".length)}`;
}

function altText({ description }: Picture): string | undefined {
  return description.trim() ? plainLabel(description, ALT_TEXT_LENGTH) : undefined;
}

/** One line of at most `length`, for the places where Discord takes no Markdown and nothing blank. */
export function plainLabel(text: string, length: number): string {
  return clip(sendable(oneLine(text)), length) || "…";
}

/** Control characters become their symbols, so that copied text cannot send commands to a terminal. */
export function sendable(text: string): string {
  return printable(text).toWellFormed();
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

function escapedTitle(title: string): string {
  const line = sendable(oneLine(title));
  for (let length = TITLE_LENGTH; ; length--) {
    const escaped = escapeText(clip(line, length));
    if (escaped.length <= ESCAPED_TITLE_LENGTH) return escaped;
  }
}

function buttonRows(buttons: readonly Button[]): MessageBody["components"] {
  const rows: MessageBody["components"] = [];
  for (const [index, { id, label, style }] of buttons.slice(0, MOST_BUTTONS).entries()) {
    if (index % BUTTONS_IN_A_ROW === 0) rows.push({ type: ACTION_ROW, components: [] });
    rows.at(-1)?.components.push({
      type: BUTTON,
      style: BUTTON_STYLES[style ?? "plain"],
      custom_id: id,
      label: plainLabel(label, BUTTON_LABEL_LENGTH),
    });
  }
  return rows;
}

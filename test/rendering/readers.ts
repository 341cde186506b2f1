import type { Block } from "../../src/message/blocks.js";
import type { Renderer } from "../../src/message/message.js";
import { splitIntoPages } from "../../src/message/view.js";
import { messageBody as discordBody, discordRenderer } from "../../src/platforms/discord/render.js";
import { slackRenderer } from "../../src/platforms/slack/render.js";
import { messageProblems } from "../stand-ins/discord/limits.js";
import { readMarkdown } from "../stand-ins/discord/reading.js";
import { checkMessage } from "../stand-ins/slack/limits.js";
import { read } from "../stand-ins/slack/reading.js";

export interface Page {
  text: string;
  code: string[];
  /** Why the service would refuse it. */
  problems: unknown[];
}

const sent = (body: unknown) => JSON.parse(JSON.stringify(body));

/** These readers see only text, so a picture is given as its description. */
export const textOnly = (renderer: Renderer): Renderer => ({ ...renderer, showsPicture: undefined });

const pages = (blocks: Block[], renderer: Renderer) =>
  splitIntoPages({ body: blocks }, textOnly(renderer)).map(({ body }) => body);

/** What a reader sees of each page, read back from the API's message bodies. */
export const READERS: Record<"Slack" | "Discord", (blocks: Block[]) => Page[]> = {
  Slack: (blocks) =>
    pages(blocks, slackRenderer).map((body) => {
      const message = sent(slackRenderer.render({ title: "T", body }));
      const { text, code } = read(message, { id: "", channel: "", private: false, at: 0 });
      return { text: text.slice("T\n".length), code, problems: [checkMessage(message) ?? []].flat() };
    }),
  Discord: (blocks) =>
    pages(blocks, discordRenderer).map((body) => {
      const message = sent(discordBody({ title: "T", body }));
      return { ...readMarkdown(message.embeds[0].description ?? ""), problems: messageProblems(message) };
    }),
};

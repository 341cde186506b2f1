import type { Reply } from "../../src/domain/bot.js";
import { spanText } from "../../src/message/blocks.js";
import { BUTTON_ID_LENGTH, type Message, MOST_BUTTONS } from "../../src/message/message.js";
import { discordRenderer } from "../../src/platforms/discord/render.js";
import { slackRenderer } from "../../src/platforms/slack/render.js";
import { formModal } from "../../src/platforms/slack/views.js";
import { messageProblems } from "../stand-ins/discord/limits.js";
import type { MessageBody } from "../stand-ins/discord/wire.js";
import { checkMessage, checkView } from "../stand-ins/slack/limits.js";
import type { WireMessage, WireView } from "../stand-ins/slack/wire.js";

export const RENDERERS = { slack: slackRenderer, discord: discordRenderer };
export type ChatName = keyof typeof RENDERERS;

/** Everything that a reader sees, but for the buttons. */
export function shownText({ title, body, footer }: Message): string {
  const blocks = body.map((block) =>
    block.type === "code" ? block.text : block.type === "rule" ? "" : spanText(block.spans),
  );
  return [title, ...blocks, footer].filter(Boolean).join("\n");
}

/** What the platform would refuse in this reply, and what a reader would lose. */
export function replyProblems(reply: Reply, platform: ChatName): string[] {
  if (reply.kind === "none") return [];
  if (reply.kind === "form") {
    const { form } = reply;
    return [
      form.id.length > BUTTON_ID_LENGTH ? `the id ${form.id}` : [],
      form.title.length > 24 || form.fields.some(({ label }) => label.length > 45) ? "a caption is cut" : [],
      checkView(formModal(form, { channel: "C1", mayPost: true }) as WireView)?.detail ?? [],
      form.fields.some(({ value = "", maxLength }) => value.length > maxLength) ? "a value is cut" : [],
    ].flat();
  }
  const { buttons = [] } = reply.message;
  const body = RENDERERS[platform].render(reply.message);
  return [
    platform === "slack"
      ? (checkMessage(body as WireMessage)?.detail ?? [])
      : messageProblems(body as MessageBody),
    buttons.length > MOST_BUTTONS ? "a button is left out" : [],
    buttons.flatMap(({ id }) => (id.length <= BUTTON_ID_LENGTH && /^[!-~]+$/.test(id) ? [] : `the id ${id}`)),
  ].flat();
}

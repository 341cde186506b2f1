import type { types } from "@slack/bolt";
import { MINUTE, SECOND } from "../../base/clock.js";
import type { Placement, Reply } from "../../domain/bot.js";
import type { PostResult, Target } from "../../domain/platform.js";
import { paragraph } from "../../message/blocks.js";
import type { Form, Message } from "../../message/message.js";
import { createAcceptedShapes } from "./accepted-shapes.js";
import { failedWith, type Outcome } from "./errors.js";
import type { Interaction } from "./payloads.js";
import { type Outgoing, sendPost } from "./posting.js";
import { messageBody, STYLES } from "./render.js";
import { type SendingServices, sendInBestStyle } from "./sending.js";
import { encodePlace, formModal, homeView, messageModal, VIEW_STYLES, waitingModal } from "./views.js";

export interface Acknowledgement {
  readonly body?: object;
  /** Whether the body is the whole answer. */
  readonly final: boolean;
}

export function notice(text: string): Message {
  return { body: [paragraph(text)] };
}

const FORM_TOO_LATE = notice("The form could not be opened in time. Please try again.");
const NOT_SHARED = notice(
  "Slack did not confirm that this was shared. If it is not in the channel, try again.",
);
const SHARED = notice("Shared to the channel.");

/** The pauses between looks for a form's waiting window. */
const WINDOW_WAITS = [0.1, 0.3, 0.6, 2].map((seconds) => seconds * SECOND);

/** Puts each reply where its interaction allows: an acknowledgement, a response URL, a window or a message. */
export class Replies {
  readonly #inMessages = createAcceptedShapes();
  readonly #inViews = createAcceptedShapes();

  constructor(private readonly services: SendingServices) {}

  /** `reply` is absent when it is not ready yet. */
  acknowledgement({ origin, place }: Interaction, reply: Reply | undefined): Acknowledgement {
    if (reply?.kind === "none") return { final: true };
    const message = reply?.kind === "message" && reply.placement !== "channel" ? reply.message : undefined;
    if (origin.kind === "form") {
      const final = message !== undefined && this.#inViews.cover(message);
      const view = final ? messageModal(message, "rich", place) : waitingModal(origin.waitingId, place);
      return { body: { response_action: "update", view }, final };
    }
    if (!message || !this.#inMessages.cover(message)) return { final: false };
    const body = messageBody(message, "rich", { buttonValue: encodePlace(place) });
    return { body: { ...body, response_type: "ephemeral" }, final: true };
  }

  async send(to: Interaction, reply: Reply): Promise<void> {
    if (reply.kind === "none") return;
    if (reply.kind === "form") return this.#showForm(to, reply.form);
    if (reply.placement === "channel" && to.origin.kind !== "message") return this.#share(to, reply.message);
    return this.#show(to, reply.message, reply.placement === "channel" ? "private" : reply.placement);
  }

  /** Falls back to a direct message when the window has been closed or the response URL has expired. */
  async #show(to: Interaction, message: Message, placement: Placement = "private"): Promise<void> {
    const { origin, user, installedIn } = to;
    const { logger } = this.services;
    const answer = await this.#showInPlace(to, message, placement);
    if (answer.ok) return;
    logger.warn({ origin: origin.kind, reason: answer.failure.reason }, "Slack did not take a reply");
    const onlyLooking = origin.kind === "home" && !origin.triggerId;
    if (onlyLooking || origin.kind === "message") return;
    const result = await this.#post({ kind: "person", id: user.id, workspace: installedIn }, message);
    if (result.kind !== "sent") logger.warn({ reason: result.reason }, "A reply could not be delivered");
  }

  async #showInPlace(to: Interaction, message: Message, placement: Placement): Promise<Outcome<unknown>> {
    const { origin, place, user } = to;
    const { api } = this.services;
    const { channel, thread } = place;
    const buttonValue = encodePlace(place);
    switch (origin.kind) {
      case "command":
      case "shortcut":
        return this.#respond(origin.responseUrl, message, { response_type: "ephemeral" }, buttonValue);
      case "button": {
        const { responseUrl, onReply, metadata } = origin;
        if (placement === "update" && !onReply)
          return this.#respond(responseUrl, message, { replace_original: true, metadata });
        const fields =
          onReply && placement !== "private" ? { replace_original: true } : { thread_ts: thread };
        return this.#respond(responseUrl, message, { response_type: "ephemeral", ...fields }, buttonValue);
      }
      case "message": {
        const result = await this.#post({ kind: "channel", id: channel }, message, { thread, buttonValue });
        return result.kind === "sent" ? { ok: true, value: undefined } : { ok: false, failure: result };
      }
      case "mention":
        // Slack shows a private message in a thread only if that has replies, so it goes where the mention is.
        return sendInBestStyle(this.services, message, {
          styles: STYLES,
          options: { buttonValue },
          send(...drawn) {
            const { text, blocks } = messageBody(...drawn);
            const content = blocks ? { text, blocks } : { text: text ?? "" };
            return api.call("chat.postEphemeral", { channel, user: user.id, thread_ts: thread, ...content });
          },
        });
      default:
        if (origin.kind !== "home" || (origin.triggerId && placement === "private"))
          return this.#showInModal(to, message, placement === "private");
        return sendInBestStyle(this.services, message, {
          styles: VIEW_STYLES,
          send: (drawn, style, options) =>
            api.call("views.publish", { user_id: user.id, view: homeView(drawn, style, place, options) }),
        });
    }
  }

  async #share(to: Interaction, message: Message): Promise<void> {
    const { origin, place } = to;
    if ("responseUrl" in origin) {
      const fields = { response_type: "in_channel", thread_ts: place.thread };
      if (!(await this.#respond(origin.responseUrl, message, fields)).ok) await this.#show(to, NOT_SHARED);
      return;
    }
    if (!/^[CG]/.test(place.channel)) {
      const { command } = this.services.settings;
      return this.#show(
        to,
        notice(`There is no channel to share to from here. Use ${command} in a channel, and share it there.`),
      );
    }
    const thread = place.thread ?? (origin.kind === "mention" ? origin.ts : undefined);
    const result = await this.#post({ kind: "channel", id: place.channel }, message, { thread });
    if (result.kind === "unknown") return this.#show(to, NOT_SHARED);
    // Where the thread takes no reply, whoever asked still gets their answer.
    if (origin.kind === "mention") return result.kind === "sent" ? undefined : this.#show(to, message);
    if (result.kind === "refused") return this.#show(to, notice(result.reason));
    return this.#show(to, result.kind === "sent" ? SHARED : NOT_SHARED);
  }

  async #showForm(to: Interaction, form: Form): Promise<void> {
    const { origin, place } = to;
    const { logger, settings } = this.services;
    if (origin.kind === "message" || origin.kind === "mention")
      return this.#show(
        to,
        notice(`This needs a form, which a message cannot open. Type it after ${settings.command} instead.`),
      );
    const answer = await this.#openModal(to, formModal(form, place), false);
    if (answer.ok) return;
    logger.warn({ reason: answer.failure.reason }, "Slack did not open a form");
    await this.#show(to, FORM_TOO_LATE);
  }

  #showInModal(to: Interaction, message: Message, over: boolean): Promise<Outcome<unknown>> {
    return sendInBestStyle(this.services, message, {
      styles: VIEW_STYLES,
      send: async (drawn, style, options) => {
        const answer = await this.#openModal(to, messageModal(drawn, style, to.place, options), over);
        if (style === "rich") this.#inViews.record(drawn, answer.ok);
        return answer;
      },
    });
  }

  /** `over` keeps an open modal underneath, if Slack's stack of three and the trigger's 3 s allow it. */
  async #openModal({ origin }: Interaction, view: types.ModalView, over: boolean): Promise<Outcome<unknown>> {
    const { api, clock } = this.services;
    const trigger_id = origin.triggerId ?? "";
    if (!("viewId" in origin)) return api.call("views.open", { trigger_id, view });
    if (origin.kind === "form") {
      // The acknowledgement may reach Slack after this request, and its waiting window would then cover the answer.
      // So the update names that window's own id, and is tried until Slack finds it.
      for (const wait of WINDOW_WAITS) {
        await clock.sleep(wait);
        const updated = await api.call("views.update", { external_id: origin.waitingId, view });
        if (updated.ok || updated.code !== "not_found") return updated;
      }
    } else if (over) {
      const pushed = await api.call("views.push", { trigger_id, view });
      if (pushed.ok) return pushed;
    }
    return api.call("views.update", { view_id: origin.viewId, view });
  }

  #post(
    target: Target,
    message: Message,
    extra?: Pick<Outgoing, "thread" | "buttonValue">,
  ): Promise<PostResult> {
    return sendPost(this.services, {
      target,
      message,
      notAfter: this.services.clock.now() + MINUTE,
      ...extra,
    });
  }

  #respond(
    url: string,
    message: Message,
    fields: ResponseFields,
    buttonValue?: string,
  ): Promise<Outcome<unknown>> {
    return sendInBestStyle(this.services, message, {
      styles: STYLES,
      options: { buttonValue },
      send: async (drawn, style, options) => {
        // Left out, `replace_original` can default to overwriting a tip that the whole channel sees.
        const body = { ...messageBody(drawn, style, options), replace_original: false, ...fields };
        const answer = await postToResponseUrl(this.services, url, body);
        if (style === "rich") this.#inMessages.record(drawn, answer.ok);
        return answer;
      },
    });
  }
}

interface ResponseFields {
  readonly response_type?: string;
  readonly replace_original?: boolean;
  readonly thread_ts?: string;
  readonly metadata?: unknown;
}

/** Bolt's `respond` has no time limit, and misses an error that comes with HTTP 200. */
async function postToResponseUrl(
  { api }: SendingServices,
  url: string,
  body: ResponseFields,
): Promise<Outcome<undefined>> {
  try {
    const response = await api.fetch(url, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(body),
    });
    const text = await response.text();
    const named = /"error"\s*:\s*"(\w{1,80})"|^(?!ok$)([a-z_]{1,80})$/.exec(text.trim());
    if (response.ok && !named) return { ok: true, value: undefined };
    // Bad blocks can also come back as a bare 400 or 500. A second private reply does no harm; a public one would.
    const blameBlocks =
      response.status === 400 || (response.status === 500 && body.response_type !== "in_channel");
    const code = named?.[1] ?? named?.[2] ?? (blameBlocks ? "invalid_blocks" : undefined);
    const reason = `Slack answered ${code ?? `with HTTP ${response.status}`}.`;
    return { ok: false, code, failure: { kind: response.status >= 500 ? "unknown" : "refused", reason } };
  } catch (error) {
    return failedWith(error);
  }
}

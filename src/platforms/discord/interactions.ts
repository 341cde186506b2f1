import {
  type APIApplicationCommandAutocompleteInteraction,
  type APIApplicationCommandOptionChoice,
  type APIInteraction,
  type APIInteractionResponse,
  type APIMessage,
  RESTJSONErrorCodes as Code,
  InteractionResponseType,
  InteractionType,
  MessageFlags,
  RequestMethod,
  Routes,
} from "discord.js";
import { SECOND } from "../../base/clock.js";
import { UserError } from "../../base/errors.js";
import type { Bot, Choice, Placement, Reply } from "../../domain/bot.js";
import { paragraph } from "../../message/blocks.js";
import { REPLY_WAIT } from "../pacing.js";
import { pause, within } from "../waiting.js";
import type { Payload } from "./api.js";
import type { Context } from "./context.js";
import { describeFailure, hasCode } from "./errors.js";
import { toModal } from "./forms.js";
import { keepMarker } from "./marker.js";
import { withNoteForFollowers } from "./posting.js";
import { type MessageBody, plainLabel, storedPictures } from "./render.js";
import { Callers, interactionChannel, readRequest, readTyping } from "./requests.js";

const MOST_CHOICES = 25;
const CHOICE_LENGTH = 100;
const MOST_TRIES = 3;
const LONGEST_WAIT = 10 * SECOND;
const EXPIRED = [Code.UnknownInteraction, Code.UnknownWebhook, Code.InvalidWebhookToken];

type MessageReply = Extract<Reply, { kind: "message" }>;

function notice(text: string): MessageReply {
  return { kind: "message", placement: "private", message: { body: [paragraph(text)] } };
}

/** Hands commands, presses and forms to the bot, and gets its answers to Discord in time. */
export class Interactions {
  private readonly callers: Callers;

  constructor(
    private readonly context: Context,
    private readonly bot: Bot,
    private readonly signal: AbortSignal,
  ) {
    this.callers = new Callers(context, signal);
  }

  /** Never rejects. */
  async answer(interaction: APIInteraction): Promise<void> {
    const responder = new Responder(this.context, interaction, this.signal);
    try {
      if (interaction.type === InteractionType.ApplicationCommandAutocomplete)
        await this.suggest(interaction, responder);
      else await this.reply(interaction, responder);
    } catch (error) {
      // Every replica that hears an autocomplete request answers it.
      if (hasCode(error, Code.InteractionHasAlreadyBeenAcknowledged)) return;
      const reason = hasCode(error, ...EXPIRED)
        ? "It had expired."
        : describeFailure(error, "a reply").reason;
      this.context.tools.logger.warn(
        { interaction: interaction.id, reason },
        "Could not answer an interaction on Discord",
      );
    }
  }

  private async reply(interaction: APIInteraction, responder: Responder): Promise<void> {
    const work = this.askBot(interaction);
    if ((await within(REPLY_WAIT, work)) === undefined) await responder.defer();
    try {
      await responder.send(await work);
    } catch (error) {
      if (describeFailure(error, "a reply").kind === "refused" && !hasCode(error, ...EXPIRED)) {
        await responder
          .send(notice("Discord would not show this answer. The bot's log says why."))
          .catch(() => undefined);
      }
      throw error;
    }
  }

  private async askBot(interaction: APIInteraction): Promise<Reply> {
    try {
      const caller = await this.callers.identify(interaction);
      if (!caller) {
        return notice(
          interaction.guild_id
            ? "This bot is not set up for this server."
            : "This bot answers only members of its servers.",
        );
      }
      const request = await readRequest(this.context, interaction);
      if (!request) return notice("This bot does not have that command.");
      return await this.bot.handle({ interactionId: interaction.id, caller, request });
    } catch (error) {
      if (error instanceof UserError) return notice(error.message);
      const { reason } = describeFailure(error, "a member");
      this.context.tools.logger.warn(
        { interaction: interaction.id, reason },
        "Could not handle an interaction on Discord",
      );
      return notice("That did not work. Please try again.");
    }
  }

  /** Autocomplete cannot be deferred, so if the choices come late, none are offered. */
  private async suggest(
    interaction: APIApplicationCommandAutocompleteInteraction,
    responder: Responder,
  ): Promise<void> {
    const typing = readTyping(interaction);
    const work = this.callers
      .identify(interaction)
      .then((caller) => (caller && typing ? this.bot.suggest(caller, typing) : []));
    const choices = toChoices((await within(REPLY_WAIT, work)) ?? []);
    await responder.callBack({
      type: InteractionResponseType.ApplicationCommandAutocompleteResult,
      data: { choices },
    });
  }
}

/** A shortened value would mean something else, so a choice with too long a one is left out. */
function toChoices(choices: readonly Choice[]): APIApplicationCommandOptionChoice<string>[] {
  return choices
    .filter(({ value }) => value.trim() !== "" && value.length <= CHOICE_LENGTH)
    .slice(0, MOST_CHOICES)
    .map(({ label, value }) => ({ name: plainLabel(label.trim() || value, CHOICE_LENGTH), value }));
}

/** The requests that answer one interaction. They carry its token instead of the bot's. */
class Responder {
  private acknowledged = false;

  constructor(
    private readonly context: Context,
    private readonly interaction: APIInteraction,
    private readonly signal: AbortSignal,
  ) {}

  callBack(body: APIInteractionResponse): Promise<void> {
    const { id, token } = this.interaction;
    return this.context.api.reply(
      RequestMethod.Post,
      Routes.interactionCallback(id, token),
      { body },
      this.signal,
    );
  }

  /**
   * Acknowledges now and answers later. A button's answer can still be public or private; a command's is then
   * private.
   */
  async defer(): Promise<void> {
    this.acknowledged = true;
    try {
      await this.callBack(
        this.interaction.message
          ? { type: InteractionResponseType.DeferredMessageUpdate }
          : {
              type: InteractionResponseType.DeferredChannelMessageWithSource,
              data: { flags: MessageFlags.Ephemeral },
            },
      );
    } catch (error) {
      // After any other failure the acknowledgement may stand, so the reply is still worth sending.
      if (hasCode(error, Code.UnknownInteraction)) throw error;
    }
  }

  async send(reply: Reply): Promise<void> {
    if (reply.kind === "none") return;
    if (reply.kind === "form") {
      if (await this.respond({ type: InteractionResponseType.Modal, data: toModal(reply.form) })) return;
      return this.send(notice("The form took too long to open. Please try again."));
    }
    return this.sendMessage(reply);
  }

  private async sendMessage({ message, placement }: MessageReply): Promise<void> {
    // An upload can take longer than a first response may.
    if (!this.acknowledged && storedPictures(message.body).length > 0) await this.defer();
    const replaces = this.replaces(placement);
    const audience = placement === "channel" ? {} : { flags: MessageFlags.Ephemeral };
    const address = (body: MessageBody): MessageBody =>
      replaces ? this.inPlaceOfPressed(body) : { ...body, ...audience };
    // A deferred command has left a placeholder, which cannot change between private and public.
    const edits = replaces || !this.interaction.message;
    const type = replaces
      ? InteractionResponseType.UpdateMessage
      : InteractionResponseType.ChannelMessageWithSource;
    for (let tries = 1; ; tries++) {
      try {
        const { warning } = await this.context.pictures.send(message, {
          key: this.interaction.id,
          send: async (body, files) => {
            if (await this.respond({ type, data: address(body) })) return;
            await this.sendLate(edits, { body: this.interaction.message ? address(body) : body, files });
          },
        });
        if (warning) this.context.tools.logger.warn({ warning }, "Answered without a picture");
        return;
      } catch (error) {
        const failure = describeFailure(error, "a reply");
        const wait = (failure.kind === "retry" && failure.afterMs) || SECOND / 2;
        const isSafe = failure.kind === "retry" || (failure.kind === "unknown" && edits);
        if (!this.acknowledged || !isSafe || tries === MOST_TRIES || wait > LONGEST_WAIT) throw error;
        await pause(wait, this.signal);
      }
    }
  }

  /** False if it is too late for a first response. */
  private async respond(response: APIInteractionResponse): Promise<boolean> {
    if (this.acknowledged) return false;
    try {
      await this.callBack(response);
      return true;
    } catch (error) {
      // Another replica deferred it, and leaves the answer to this one.
      if (!hasCode(error, Code.InteractionHasAlreadyBeenAcknowledged)) throw error;
      this.acknowledged = true;
      return false;
    }
  }

  private sendLate(edits: boolean, payload: Payload): Promise<void> {
    const { application_id: application, token } = this.interaction;
    const { api } = this.context;
    return edits
      ? api.reply(RequestMethod.Patch, Routes.webhookMessage(application, token), payload, this.signal)
      : api.reply(RequestMethod.Post, Routes.webhook(application, token), payload, this.signal);
  }

  /** A tip in direct messages is a scheduled post too, so `replace` leaves it in place. */
  private replaces(placement: Placement): boolean {
    const { message } = this.interaction;
    return (
      message !== undefined && (placement === "update" || (placement === "replace" && isPrivate(message)))
    );
  }

  /** If the pressed message is a post, it keeps what posting added to it. */
  private inPlaceOfPressed(body: MessageBody): MessageBody {
    const { message } = this.interaction;
    if (!message || isPrivate(message)) return body;
    const channel = interactionChannel(this.interaction);
    return keepMarker(channel ? withNoteForFollowers(body, channel) : body, message);
  }
}

function isPrivate({ flags = 0 }: Pick<APIMessage, "flags">): boolean {
  return (flags & MessageFlags.Ephemeral) !== 0;
}

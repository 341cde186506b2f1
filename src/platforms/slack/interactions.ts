import { SECOND } from "../../base/clock.js";
import { errorMessage } from "../../base/errors.js";
import type { Bot, Reply } from "../../domain/bot.js";
import { REPLY_WAIT } from "../pacing.js";
import { within } from "../waiting.js";
import { Directory } from "./directory.js";
import type { Interaction } from "./payloads.js";
import { notice, Replies } from "./replies.js";
import type { SendingServices } from "./sending.js";

/** Looking names up must not use the 3 s in which a form can be opened. */
const NAME_WAIT = 0.7 * SECOND;
const MOST_NAMES = 10;

const NO_REPLY: Reply = { kind: "none" };
const privately = (text: string): Reply => ({ kind: "message", message: notice(text), placement: "private" });
const OTHER_WORKSPACE = privately("Tipster answers only members of the workspace that it was set up for.");
const TRY_AGAIN = "Tipster cannot answer just now. Please try again in a moment.";
const UNAVAILABLE = privately(TRY_AGAIN);

/** Checks who is asking, asks the bot, and answers within Slack's deadlines. */
export class Interactions {
  readonly #underWay = new Set<Promise<void>>();
  readonly #directory: Directory;
  readonly #replies: Replies;
  #finishing = false;

  constructor(
    private readonly bot: Bot,
    private readonly services: SendingServices,
  ) {
    this.#directory = new Directory(services);
    this.#replies = new Replies(services);
  }

  async serve(interaction: Interaction): Promise<void> {
    const work = this.#answer(interaction).catch((error: unknown) => {
      this.services.logger.error({ reason: errorMessage(error) }, "A Slack interaction failed");
    });
    this.#underWay.add(work);
    await work;
    this.#underWay.delete(work);
  }

  /** Turns new interactions away, and resolves when those under way are answered. */
  async finish(): Promise<void> {
    this.#finishing = true;
    await Promise.all(this.#underWay);
  }

  async #answer(interaction: Interaction): Promise<void> {
    const { origin } = interaction;
    // Only these two can be answered inside the acknowledgement.
    const mayCarryReply = origin.kind === "command" || origin.kind === "form";
    if (!mayCarryReply) await this.#acknowledge(interaction);
    const pending = this.#askBot(interaction);
    if (mayCarryReply) {
      const early = await within(REPLY_WAIT, pending);
      // An error under a field leaves the form open, with what was typed.
      const { body, final } =
        origin.kind === "form" && early === UNAVAILABLE
          ? { body: { response_action: "errors", errors: { [origin.firstField]: TRY_AGAIN } }, final: true }
          : this.#replies.acknowledgement(interaction, early);
      if ((await this.#acknowledge(interaction, body)) && final) return;
    }
    const reply = await pending;
    await this.#replies.send(interaction, reply);

    // The button may have changed what the Home tab says, such as the subscription.
    if (
      origin.kind === "home" &&
      origin.triggerId &&
      reply.kind === "message" &&
      reply.placement === "private"
    ) {
      const { place, user, installedIn } = interaction;
      await this.#answer({
        origin: { kind: "home" },
        place,
        user,
        installedIn,
        request: () => ({ kind: "home" }),
      });
    }
  }

  async #askBot(interaction: Interaction): Promise<Reply> {
    const { origin, place, user, installedIn } = interaction;
    const onlyLooking = origin.kind === "home" && !origin.triggerId;
    if (this.#finishing) return onlyLooking ? NO_REPLY : UNAVAILABLE;
    const identity = await this.services.api.identity();
    if (!identity.ok) return UNAVAILABLE;
    const { workspace, botUserId } = identity.value;
    if (user.id === botUserId) return NO_REPLY;

    const isMember = await this.#directory.isMember(user.id, [installedIn, user.team], identity.value);
    // Forms are shown only to members, so a failed check is no reason to lose what they typed.
    if (isMember === undefined && origin.kind !== "form") return UNAVAILABLE;
    if (isMember === false) {
      this.services.logger.info(
        { workspace: user.team },
        "Turned away a person from another Slack workspace",
      );
      if (origin.kind === "message" || origin.kind === "mention") return NO_REPLY;
      // Our token is of no use in the views of another installation.
      return installedIn === workspace || "responseUrl" in origin ? OTHER_WORKSPACE : NO_REPLY;
    }

    // A press or a form may lead to a line such as "Shared by", which needs the caller's name.
    const mayCredit = origin.kind !== "command" && !onlyLooking;
    const names = await this.#lookUpNames(interaction, mayCredit, botUserId);
    return this.bot.handle({
      interactionId: interaction.id,
      caller: {
        platform: "slack",
        workspace,
        channel: place.channel,
        userId: user.id,
        userName: names.get(user.id) ?? user.handle ?? "A member",
        roleIds: [],
        mayPost: place.mayPost,
      },
      request: interaction.request(names, botUserId),
    });
  }

  async #lookUpNames(
    { user, mentioned = new Map() }: Interaction,
    withCaller: boolean,
    botUserId: string,
  ): Promise<Map<string, string>> {
    const names = new Map<string, string>();
    for (const [id, label] of mentioned) if (label) names.set(id, label);
    // A person's label is only their old-style handle.
    const unknown = [...mentioned.keys()].filter(
      (id) => id !== botUserId && (/^[UW]/.test(id) || !names.has(id)),
    );
    const lookUps = [...new Set([...(withCaller ? [user.id] : []), ...unknown.slice(0, MOST_NAMES)])].map(
      async (id) => {
        const name = await this.#directory.name(id);
        if (name) names.set(id, name);
      },
    );
    if (lookUps.length > 0) await within(NAME_WAIT, Promise.all(lookUps));
    return names;
  }

  async #acknowledge({ ack }: Interaction, body?: object): Promise<boolean> {
    try {
      await ack?.(body);
      return true;
    } catch (error) {
      this.services.logger.warn(
        { reason: errorMessage(error) },
        "A Slack interaction could not be acknowledged",
      );
      return false;
    }
  }
}

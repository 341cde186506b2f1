import type { App, BlockAction, MessageShortcut, types, ViewSubmitAction } from "@slack/bolt";
import { randomId } from "../../base/hash.js";
import { COMMAND_GROUPS, type CommandGroup, type Request } from "../../domain/bot.js";
import type { SlackServices } from "./api.js";
import { escaped, type Names, referencedIds, typedText, withoutMention } from "./escaping.js";
import { SAVE_SHORTCUT } from "./manifest.js";
import { mentionedIds, messageToMarkdown } from "./message-markdown.js";
import { commandName } from "./settings.js";
import { decodePlace, formValues, type Place } from "./views.js";

/** Where an interaction began, which decides how it can be answered. */
export type Origin = { readonly triggerId?: string } & (
  | { readonly kind: "command" | "shortcut"; readonly responseUrl: string }
  | {
      readonly kind: "button";
      readonly responseUrl: string;
      /** Whether it stands on a reply to this person alone, and not on a post. */
      readonly onReply: boolean;
      readonly metadata?: unknown;
    }
  /** A direct message or a mention. `ts` is that message's. */
  | { readonly kind: "message" | "mention"; readonly ts: string }
  /** A form's reply is shown in the form's own window, which needs no channel and never expires. */
  | {
      readonly kind: "form";
      readonly viewId: string;
      readonly waitingId: string;
      readonly firstField: string;
    }
  | { readonly kind: "modal"; readonly viewId: string }
  | { readonly kind: "home" }
);

/** One payload from Slack, in the same shape whatever its kind. */
export interface Interaction {
  readonly origin: Origin;
  readonly place: Place;
  readonly user: {
    readonly id: string;
    /** The account's old-style handle, which is all that payloads carry. */
    readonly handle?: string;
    /** In a shared channel it may not be ours. Absent where the payload leaves that in doubt. */
    readonly team?: string;
  };
  /** The workspace whose installation of the app this was sent for. */
  readonly installedIn: string;
  /** Set where the same payload can arrive twice. */
  readonly id?: string;
  /** The ids whose names `request` needs, each with the label that Slack gave it. */
  readonly mentioned?: ReadonlyMap<string, string | undefined>;
  request(names: Names, botUserId: string): Request;
  /** Absent for events, which Bolt acknowledges. */
  readonly ack?: (body?: object) => Promise<void>;
}

type Ack = NonNullable<Interaction["ack"]>;

interface Sender {
  readonly trigger_id: string;
  readonly team: { readonly id: string } | null;
  readonly user: {
    readonly id: string;
    readonly name?: string;
    readonly username?: string;
    readonly team_id?: string;
  };
}

interface EventBody {
  readonly team_id: string;
  readonly is_ext_shared_channel?: boolean;
  readonly authorizations?: readonly { readonly team_id: string | null }[];
}

/** The fields that a direct message and a mention share. */
type TypedEvent = Pick<
  types.AppMentionEvent,
  | "channel"
  | "user"
  | "ts"
  | "thread_ts"
  | "subtype"
  | "bot_id"
  | "bot_profile"
  | "team"
  | "user_team"
  | "edited"
> & { readonly text?: string };

/** Any other subtype is an edit, a deletion or a notice, and not something that a person has just said. */
const SAID_BY_A_PERSON = [undefined, "file_share", "thread_broadcast"];
const SLACKBOT = /^USLACK(BOT)?$/;

/** Turns each of Slack's payloads into an `Interaction`. */
export function listen(
  app: App,
  { settings, logger }: SlackServices,
  serve: (interaction: Interaction) => Promise<void>,
): void {
  // In HTTP mode a signature stays good for five minutes, and any replica would accept a replay.
  const replayId = (triggerId: string): string | undefined => (settings.appToken ? undefined : triggerId);
  const commands = new Map<string, CommandGroup>(
    COMMAND_GROUPS.map((group) => [commandName(settings.command, group), group]),
  );

  function readSender({ team, user, trigger_id }: Sender): Pick<Interaction, "id" | "user" | "installedIn"> {
    return {
      id: replayId(trigger_id),
      user: { id: user.id, handle: user.username ?? user.name, team: user.team_id ?? team?.id },
      installedIn: team?.id ?? user.team_id ?? "",
    };
  }

  async function serveTyped(via: "message" | "mention", event: TypedEvent, body: EventBody): Promise<void> {
    const { channel, user, ts, thread_ts: thread, text = "" } = event;
    const fromBot = event.bot_id || event.bot_profile || SLACKBOT.test(user ?? "");
    if (!user || fromBot || event.edited || !SAID_BY_A_PERSON.includes(event.subtype)) return;
    const installedIn = body.authorizations?.[0]?.team_id ?? body.team_id;
    await serve({
      origin: { kind: via, ts },
      place: { channel, mayPost: via === "mention", thread },
      user: {
        id: user,
        team: event.user_team ?? (body.is_ext_shared_channel ? undefined : (event.team ?? installedIn)),
      },
      installedIn,
      // Slack sends an event again, to any replica, when its acknowledgement is late.
      id: `${channel} ${ts}`,
      mentioned: referencedIds(text),
      request: (names, botUserId) => ({ ...textRequest("tip", withoutMention(text, botUserId), names), via }),
    });
  }

  app.command(/^/, async ({ command, ack }) => {
    const { team_id: team, text = "" } = command;
    const group = commands.get(command.command.toLowerCase());
    if (!group) {
      const fix = `Set slack.command to ${command.command.replace(/-admin$/, "")}, or rename the app's commands to ${[...commands.keys()].join(" and ")}.`;
      logger.warn({ command: command.command }, `Slack sent a command that is not Tipster's. ${fix}`);
      return ack({
        text: escaped(
          `Tipster is not set up to answer ${command.command}. Please tell whoever runs it: ${fix}`,
        ),
        mrkdwn: false,
      });
    }
    await serve({
      origin: { kind: "command", responseUrl: command.response_url, triggerId: command.trigger_id },
      // Slack offers commands only where the person can write.
      place: { channel: command.channel_id, mayPost: true },
      user: { id: command.user_id, handle: command.user_name, team },
      installedIn: team,
      id: replayId(command.trigger_id),
      mentioned: group === "tip" ? referencedIds(text) : undefined,
      request: (names) => textRequest(group, text, names),
      ack: ack as Ack,
    });
  });

  app.action<BlockAction>({ type: "block_actions" }, ({ body, action, ack }) => {
    const { channel_id: channel, message_ts: messageId } = body.container ?? {};
    const on = channel && messageId ? { on: { channel, messageId } } : {};
    return serve({
      ...readSender(body),
      ...readPress(body, "value" in action ? action.value : undefined),
      request: () => ({ kind: "button", id: action.action_id, ...on }),
      ack: ack as Ack,
    });
  });

  app.view<ViewSubmitAction>({ type: "view_submission" }, ({ body, view, ack }) => {
    const values = formValues(view);
    return serve({
      ...readSender(body),
      origin: {
        kind: "form",
        viewId: view.id,
        waitingId: randomId(),
        firstField: Object.keys(values)[0] ?? "",
      },
      place: decodePlace(view.private_metadata),
      request: () => ({ kind: "form", id: view.callback_id, values }),
      ack: ack as Ack,
    });
  });

  app.shortcut<MessageShortcut>({ type: "message_action", callback_id: SAVE_SHORTCUT }, ({ body, ack }) =>
    serve({
      ...readSender(body),
      origin: { kind: "shortcut", responseUrl: body.response_url, triggerId: body.trigger_id },
      place: { channel: body.channel.id, mayPost: false },
      mentioned: mentionedIds(body.message),
      request: (names) => ({ kind: "save", markdown: messageToMarkdown(body.message, names) }),
      ack: ack as Ack,
    }),
  );

  app.event("app_home_opened", async ({ body, event }) => {
    if (event.tab !== "home") return;
    await serve({
      origin: { kind: "home" },
      place: { channel: event.channel, mayPost: false },
      user: { id: event.user, team: body.team_id },
      installedIn: body.team_id,
      request: () => ({ kind: "home" }),
    });
  });

  app.event("app_mention", async ({ body, event }) => {
    if (!isDirect(event.channel)) await serveTyped("mention", event, body);
  });

  app.event("message", async ({ body, event }) => {
    if (event.channel_type === "im") await serveTyped("message", event as TypedEvent, body);
  });
}

function textRequest(group: CommandGroup, text: string, names: Names): Request & { readonly kind: "text" } {
  // An admin's command needs the ids themselves.
  if (group === "tip-admin") return { kind: "text", group, text: typedText(text) };
  const people = [...referencedIds(text).keys()].filter((id) => /^[UWS]/.test(id));
  const mentions = people.map((id) => typedText(`<@${id}>`, names));
  return { kind: "text", group, text: typedText(text, names), ...(mentions.length > 0 && { mentions }) };
}

/** `value` is the place that a private reply's buttons carry. Those on a post carry none. */
function readPress(body: BlockAction, value: string | undefined): Pick<Interaction, "origin" | "place"> {
  const { view, container, message, response_url: responseUrl, trigger_id: triggerId } = body;
  if (view) {
    const origin: Origin =
      view.type === "home" ? { kind: "home", triggerId } : { kind: "modal", viewId: view.id, triggerId };
    return { origin, place: decodePlace(view.private_metadata) };
  }
  const channel = body.channel?.id ?? "";
  const onReply = container?.is_ephemeral === true || (isDirect(channel) && value !== undefined);
  const carried = onReply && value ? decodePlace(value) : undefined;
  // The first message of a thread has a `thread_ts` too, which is its own.
  const thread = message?.thread_ts === message?.ts ? undefined : message?.thread_ts;
  // A private reply from release 1.0 carries no place. Its own Share still works, but not that of a reply to it.
  const mayPost = onReply && value === undefined ? undefined : false;
  return {
    origin: { kind: "button", responseUrl, triggerId, onReply, metadata: message?.metadata },
    place: carried?.channel === channel ? carried : { channel, mayPost, thread },
  };
}

function isDirect(channel: string): boolean {
  return channel.startsWith("D");
}

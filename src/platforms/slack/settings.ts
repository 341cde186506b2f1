import type { CommandGroup } from "../../domain/bot.js";
import { type IdFormat, type IdFormats, idFormat } from "../../domain/platform-ids.js";

export const DEFAULT_API_URL = "https://slack.com/api";
export const DEFAULT_COMMAND = "/tip";
/** Slack allows a workspace "several hundred" posts a minute. This is 300. */
export const DEFAULT_POSTS_PER_SECOND = 5;

export interface SlackSettings {
  readonly botToken: string;
  /** Socket Mode when set; otherwise `signingSecret` is set, for HTTP mode. */
  readonly appToken?: string;
  readonly signingSecret?: string;
  /** Ends with a slash. */
  readonly apiUrl: string;
  readonly postsPerSecond: number;
  /** With its slash. */
  readonly command: string;
}

export function commandName(command: string, group: CommandGroup): string {
  return group === "tip" ? command : `${command}-admin`;
}

/**
 * Says what is wrong if the token's prefix is that of another kind. It names prefixes without their hyphen, or
 * the log would hide them as secrets.
 */
export function wrongKindOfToken(key: "bot_token" | "app_token", token: string): string | undefined {
  if (key === "bot_token" && token.startsWith("xapp-"))
    return 'This is the app-level token. The bot token starts with "xoxb"; the two may be swapped.';
  if (key === "app_token" && /^(xoxe\.)?xox[bp]-/.test(token))
    return 'This is the bot token or a person\'s. The app-level token starts with "xapp"; the two may be swapped.';
  return undefined;
}

export const SLACK_IDS: IdFormats = {
  channel: orLink(
    /^(?:archives|messages|client\/[TE]\w+)\/(\w+)/,
    idFormat(
      /^[CGD][A-Z\d_]+$/,
      'Paste the channel\'s link ("Copy link" in its menu), or its id, which looks like C0123ABCD; a name will not do.',
    ),
  ),
  member: orLink(
    /^team\/(\w+)/,
    idFormat(
      /^[UW][A-Z\d_]+$/,
      'It looks like U012ABCDEF: open the person\'s profile and choose "Copy member ID".',
    ),
  ),
  group: idFormat(/^S[A-Z\d_]+$/, 'It looks like S0123ABCD: open the user group and choose "Copy group ID".'),
};

/** Also takes a link to Slack whose path has the id as its first group. */
function orLink(path: RegExp, format: IdFormat): IdFormat {
  return {
    advice: format.advice,
    find(typed) {
      const linked = /^<?(?:https?:\/\/)?(?:[\w-]+\.)*slack(?:-gov)?\.com\/(\S+)$/i.exec(typed)?.[1];
      return format.find(path.exec(linked ?? "")?.[1] ?? typed);
    },
  };
}

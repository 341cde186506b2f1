import { MINUTE } from "../../base/clock.js";
import { oneLine } from "../../base/text.js";
import type { CallOptions, Identity, SlackServices } from "./api.js";
import type { Outcome } from "./errors.js";

const KEPT_FOR = 10 * MINUTE;
const MOST_KEPT = 5000;
/** A reply can do without a name, so a look-up is made only if the rate limit has room now. */
const IF_FREE: CallOptions = { waitMs: 0, urgent: false };

export interface Profile {
  readonly name?: string;
  readonly timezone?: string;
  /** In an Enterprise Grid organisation, a person can belong to several. */
  readonly workspaces: readonly string[];
  readonly deactivated: boolean;
  /** Set for an app's bot user. */
  readonly appId?: string;
}

export async function fetchProfile(
  { api }: SlackServices,
  userId: string,
  options?: CallOptions,
): Promise<Outcome<Profile>> {
  const answer = await api.call("users.info", { user: userId }, options);
  if (!answer.ok) return answer;
  const { profile, real_name, tz, team_id, enterprise_user, deleted } = answer.value.user ?? {};
  const value = {
    name: oneLine(profile?.display_name || profile?.real_name || real_name || "") || undefined,
    timezone: tz || undefined,
    workspaces: [team_id ?? [], enterprise_user?.teams ?? []].flat(),
    deactivated: deleted === true,
    appId: profile?.api_app_id || undefined,
  };
  return { ok: true, value };
}

/** Who people are and what channels are called. Profiles are kept in memory for a few minutes. */
export class Directory {
  readonly #profiles = new Map<string, { readonly profile: Profile; readonly at: number }>();

  constructor(private readonly services: SlackServices) {}

  /** The name of a person or a public channel. Nothing if Slack will not say. */
  async name(id: string): Promise<string | undefined> {
    if (/^[UW]/.test(id)) {
      const found = await this.#profile(id, IF_FREE);
      return found.ok ? found.value.name : undefined;
    }
    if (!id.startsWith("C")) return undefined;
    const info = await this.services.api.call("conversations.info", { channel: id }, IF_FREE);
    return info.ok && !info.value.channel?.is_private ? info.value.channel?.name : undefined;
  }

  /**
   * Whether the person belongs to our workspace, or nothing if Slack does not answer. `teams` are the workspaces
   * that the payload names. In an Enterprise Grid organisation the person may be in ours as well, so Slack is
   * asked.
   */
  async isMember(
    userId: string,
    teams: readonly (string | undefined)[],
    { workspace, organisation }: Identity,
  ): Promise<boolean | undefined> {
    if (teams.every((team) => team === workspace)) return true;
    if (!organisation && teams.some((team) => team && team !== workspace)) return false;
    const found = await this.#profile(userId);
    if (found.ok) return found.value.workspaces.includes(workspace);
    return found.failure.kind === "refused" ? false : undefined;
  }

  async #profile(userId: string, options?: CallOptions): Promise<Outcome<Profile>> {
    const now = this.services.clock.now();
    // The oldest come first.
    for (const [id, { at }] of this.#profiles) {
      if (Math.abs(now - at) < KEPT_FOR && this.#profiles.size < MOST_KEPT) break;
      this.#profiles.delete(id);
    }
    const kept = this.#profiles.get(userId);
    if (kept) return { ok: true, value: kept.profile };
    const found = await fetchProfile(this.services, userId, options);
    if (found.ok) this.#profiles.set(userId, { profile: found.value, at: now });
    return found;
  }
}

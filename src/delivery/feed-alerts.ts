import { DAY } from "../base/clock.js";
import { shortHash } from "../base/hash.js";
import { counted } from "../base/text.js";
import { type Delivery, describeReason, type NewDelivery } from "../domain/delivery.js";
import { unusedTips } from "../domain/rotation.js";
import type { ServedTips } from "../domain/served-tips.js";
import { latestDelivery } from "../store/delivery-history.js";
import type { StoredFeed } from "../store/feeds.js";
import type { Db } from "../store/store.js";
import { type Alert, alertHint, raiseAlert } from "./notices.js";
import type { Services } from "./services.js";
import { feedPool } from "./tip-choice.js";

/** The commands that the advice mentions, spelt for the feed and tip in question. */
type Commands = Readonly<Record<"post" | "queue", string>>;

const POST_ALERTS = {
  refused: {
    title: "could not post",
    advice: ({ post }) =>
      `The feed keeps its tip and tries again at its next time. To try sooner, use ${post}.`,
  },
  "tip-refused": {
    title: "had a tip refused",
    advice: ({ queue }) =>
      `The feed goes on with another tip at its next time. Once this one is fixed, ${queue} posts it.`,
  },
  "passed-over": {
    title: "passed over a tip",
    advice: ({ queue }) =>
      `It failed at two of the feed's times, and another tip then went through. It may be too large for the service. Once it is fixed, ${queue} posts it.`,
  },
  late: { title: "is late", advice: () => "Tipster keeps trying, and will say so if it has to give up." },
  missed: { title: "missed a post", advice: ({ post }) => `No tip was used up. To post now, use ${post}.` },
  unsettled: {
    title: "may not have posted",
    advice: ({ post }) =>
      `Tipster will not send it again unless it can see that it is absent. Look in the channel; if the tip is not there, use ${post}.`,
  },
  "follow-up": {
    title: "posted, but could not finish",
    advice: () => "The tip itself is in the channel, and will not be posted again.",
  },
} satisfies Record<string, { title: string; advice(commands: Commands): string }>;

export type PostAlert = keyof typeof POST_ALERTS;

/** Tells the admins what went wrong with a post, and the reason that its row gives. */
export async function alertAboutPost(
  db: Db,
  services: Services,
  delivery: NewDelivery & Partial<Pick<Delivery, "marker">>,
  alert: PostAlert,
): Promise<void> {
  const { feed, platform, kind, target, marker } = delivery;
  const reason = describeReason(delivery) ?? "The service did not store it.";
  if (kind === "notice" || target.kind === "person") {
    // Only logged: an alert about a failed alert could go on for ever, and admins are not told of a member's closed
    // direct messages.
    services.logger.warn(
      { platform, trouble: alert, detail: reason },
      kind === "notice" ? "A notice was not delivered" : "A personal tip was not delivered",
    );
    return;
  }
  const text =
    alert === "tip-refused" || alert === "passed-over" ? `Tip #${delivery.tipNumber}: ${reason}` : reason;
  const lastPost = (await latestDelivery(db, feed, ["sent"], services.clock.now() + DAY))?.marker;
  // An alert is repeated only when one of these changes.
  const repeatsWith: Record<PostAlert, [post: string | undefined, cause: string]> = {
    refused: [lastPost, text],
    "tip-refused": [lastPost, text],
    "passed-over": [marker, ""],
    late: [lastPost, ""],
    missed: [lastPost, ""],
    unsettled: [marker, ""],
    "follow-up": ["", text],
  };
  const hint = alertHint(services);
  const commands = {
    post: hint("/tip-admin post", { feed }),
    queue: hint("/tip-admin queue", { feed, tip: String(delivery.tipNumber) }),
  };
  await raiseAlert(db, services, {
    key: `${alert}:${shortHash([feed, ...repeatsWith[alert], kind === "manual" && delivery.occurrence])}`,
    title: `Feed ${feed} ${POST_ALERTS[alert].title}`,
    text: `${sentence(text)} ${POST_ALERTS[alert].advice(commands)}`,
  });
}

/** Many feeds can meet the same problem with one tip, so it names none of them. */
export function incompletePostAlert({ platform, tipNumber }: Delivery, warning: string): Alert {
  return {
    key: `warning:${shortHash([platform, warning])}`,
    title: `A post on ${platform} was not complete`,
    text: `${tipNumber ? `Tip #${tipNumber}: ` : ""}${sentence(warning)}`,
  };
}

/** Each failed takedown is reported. Failed edits are reported once for each feed and reason. */
export function failedChangeAlert(services: Services, delivery: Delivery, reason: string): Alert {
  const { feed, tipNumber, marker, pendingChange, changeRequests } = delivery;
  return pendingChange === "delete"
    ? {
        key: `takedown:${marker}:${changeRequests}`,
        title: `Feed ${feed} could not take a post down`,
        text: `Tip #${tipNumber}: ${sentence(reason)} Delete the post by hand, or use ${alertHint(services)("/tip-admin takedown")} again.`,
      }
    : {
        key: `edit:${shortHash([feed, reason])}`,
        title: `Feed ${feed} could not edit a post`,
        text: `Tip #${tipNumber}: ${sentence(reason)} The post stays as it was.`,
      };
}

function sentence(reason: string): string {
  return /[.!?]$/.test(reason) ? reason : `${reason}.`;
}

/** One alert for all the feeds that lost posts to one period of downtime. */
export function downtimeAlert(missed: readonly NewDelivery[]): Alert {
  const feeds = [...new Set(missed.map(({ feed }) => feed))];
  const names = feeds.slice(0, 10).join(", ") + (feeds.length > 10 ? ` and ${feeds.length - 10} more` : "");
  return {
    key: `downtime:${shortHash(missed.map(({ feed, occurrence }) => [feed, occurrence]))}`,
    title: "Posts were missed while Tipster was not running",
    text: `Feeds: ${names}. Only a feed's newest post is made up for, and only within its catch_up. No tip was used up.`,
  };
}

export function unreadableScheduleAlert({ feed, origin }: StoredFeed, reason: string): Alert {
  return {
    key: `schedule:${shortHash([feed.name, reason])}`,
    title: `${origin === "subscription" ? "A subscription" : `Feed ${feed.name}`} was switched off`,
    text: `Its next time cannot be worked out: ${sentence(reason)} Set it up again, or upgrade Node.`,
  };
}

/** Comes a working week before the repeats, or later for a small pool, and once until tips are added. */
export function runningDryAlert(
  { feed, rotation, origin }: StoredFeed,
  served: ServedTips,
): Alert | undefined {
  const pool = feedPool(feed, served);
  const warnAt = Math.min(5, Math.floor(pool.length / 4));
  if (origin === "subscription" || pool.length - rotation.used.length > warnAt) return undefined;
  const left = unusedTips(rotation, pool).length;
  if (left > warnAt) return undefined;
  return {
    key: `dry:${shortHash([feed.name, pool.length])}`,
    title: `Feed ${feed.name} is about to run dry`,
    text: `It has ${counted(left, "tip")} left of ${pool.length}, and then starts to repeat them. Add tips, or widen its topics.`,
  };
}

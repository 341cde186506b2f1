import { SECOND } from "../../base/clock.js";
import { type Picture, pictureAsText } from "../../message/blocks.js";
import type { Message } from "../../message/message.js";
import { within } from "../waiting.js";
import type { SlackServices } from "./api.js";
import { type Failed, meansBadBlocks, type Outcome } from "./errors.js";
import type { PictureState, Pictures } from "./pictures.js";
import { messageBlocks, type RenderOptions, type Style } from "./render.js";

export interface SendingServices extends SlackServices {
  readonly pictures: Pictures;
}

export interface Sending<S extends Style, T> {
  /** Best first, starting with rich text. */
  readonly styles: readonly [S, ...S[]];
  readonly options?: RenderOptions;
  /** Set where the caller tries again later, so that a slow upload need not cost the picture. */
  readonly canRetry?: boolean;
  send(message: Message, style: S, options: RenderOptions): Promise<Outcome<T>>;
}

/** `warning` names the pictures that were left out. */
export type Sent<T> = Outcome<T> & { readonly warning?: string };

/** Leaves a post time for its own request. */
const UPLOAD_WAIT = 5 * SECOND;
const STILL_UPLOADING: Failed = {
  ok: false,
  failure: {
    kind: "retry",
    reason: "Its picture is still being uploaded.",
    afterMs: SECOND,
    rateLimited: true,
  },
};
const REJECTED = {
  hosted: "Slack could not fetch or show it. It must be a public PNG, JPEG or GIF.",
  stored: "Slack would not show it. Slack documents only PNG, JPEG and GIF.",
};

/**
 * Sends a message, giving up its pictures and then its formatting while Slack rejects the blocks. A rejected
 * request posts nothing, so at most one message arrives.
 */
export async function sendInBestStyle<S extends Style, T>(
  services: SendingServices,
  message: Message,
  sending: Sending<S, T>,
): Promise<Sent<T>> {
  const { logger, pictures } = services;
  const [rich, ...plainer] = sending.styles;
  const all = message.body.filter((block) => block.type === "picture");
  const states = new Map<Picture, PictureState>();
  const isShown = (picture: Picture): boolean => states.has(picture) && !states.get(picture)?.problem;

  /** Says whether all of them were ready in time. */
  async function prepare(some: readonly Picture[]): Promise<boolean> {
    if (some.length === 0) return true;
    const ready = new Map<Picture, PictureState>();
    await within(
      UPLOAD_WAIT,
      Promise.all(some.map(async (each) => ready.set(each, await pictures.prepare(each)))),
    );
    for (const picture of some) states.delete(picture);
    for (const [picture, state] of ready) states.set(picture, state);
    return ready.size === some.length;
  }

  function current(): [Message, RenderOptions] {
    const body = message.body.map((block) =>
      block.type === "picture" && !isShown(block) ? pictureAsText(block) : block,
    );
    const files = new Map<string, string>();
    for (const [{ source }, { fileId }] of states)
      if (source.kind === "stored" && fileId) files.set(source.hash, fileId);
    return [
      { ...message, body },
      { ...sending.options, files },
    ];
  }

  function send(style: S): Promise<Outcome<T>> {
    const [drawn, options] = current();
    return sending.send(drawn, style, options);
  }

  /** The pictures that Slack's details point at or, where it points at none, all that were shown. */
  function suspects({ details = "" }: Failed): Picture[] {
    const [drawn, options] = current();
    const places = messageBlocks(drawn, "rich", options).flatMap(({ type }, index) =>
      type === "image" ? index : [],
    );
    const shown = all.filter(isShown);
    const named = shown.filter((_, nth) => new RegExp(`/blocks/${places[nth]}\\b`).test(details));
    return named.length > 0 ? named : shown;
  }

  if (!(await prepare(all)) && sending.canRetry) return STILL_UPLOADING;
  let answer = await send(rich);
  if (isRejection(answer) && all.some(isShown)) {
    const doubtful = suspects(answer);
    if ((await Promise.all(doubtful.map((picture) => pictures.renew(picture)))).includes(true)) {
      if (!(await prepare(doubtful)) && sending.canRetry) return STILL_UPLOADING;
      answer = await send(rich);
    }
  }
  while (isRejection(answer) && all.some(isShown)) {
    // Noted at once: if time runs out now, the next try must not start with the same picture.
    for (const picture of suspects(answer))
      states.set(picture, { problem: pictures.leaveOut(picture, REJECTED[picture.source.kind]) });
    answer = await send(rich);
  }
  for (const style of plainer) {
    if (!isRejection(answer)) break;
    logger.warn({ code: answer.code, style }, "Slack rejected a message's blocks; sending it more plainly");
    answer = await send(style);
  }
  const problems = new Set([...states.values()].flatMap(({ problem }) => problem ?? []));
  return problems.size > 0 ? { ...answer, warning: [...problems].join("\n") } : answer;
}

function isRejection<T>(answer: Outcome<T>): answer is Failed & { readonly code: string } {
  return !answer.ok && meansBadBlocks(answer.code);
}

import { statSync } from "node:fs";
import { SECOND } from "../base/clock.js";
import { errorMessage } from "../base/errors.js";
import { envFilePath } from "../config/environment.js";
import { listTips } from "../library/listing.js";
import type { Runtime } from "./runtime.js";

const SHORTEST_PAUSE = SECOND;
const LONGEST_PAUSE = 20 * SECOND;
/** Checking for changes takes at most this share of the time, however many files there are. */
const SHARE_OF_TIME = 1 / 200;
/** An editor's save or a git checkout takes several steps, so the files must stay unchanged for this long. */
const SETTLING = SECOND / 2;

/**
 * Reloads when the config or a tip folder changes. It polls, because change events are lost
 * when a file is replaced, a mounted volume swaps its links, or the folder is on a network.
 * Gives the function that ends it.
 */
export function watchFiles(runtime: Runtime, configState: string): () => void {
  let applied = `${configState} ${runtime.fingerprint}`;
  let last = applied;
  let cost = SHORTEST_PAUSE * SHARE_OF_TIME;
  let timer: NodeJS.Timeout | undefined = setTimeout(look, SHORTEST_PAUSE);

  async function look(): Promise<void> {
    const started = performance.now();
    const state = `${stateOfConfig(runtime.settings.file)} ${orError(() => listTips(runtime.settings).fingerprint)}`;
    // One check may be slow only because the machine was busy.
    cost = Math.min(performance.now() - started, 2 * cost);
    const pause = Math.min(LONGEST_PAUSE, Math.max(SHORTEST_PAUSE, cost / SHARE_OF_TIME));
    if (state === last && (state !== applied || runtime.reloadInterrupted)) {
      applied = state;
      await runtime.reloadFiles();
    }
    const settling = state !== last;
    last = state;
    if (timer) timer = setTimeout(look, settling ? SETTLING : pause);
  }

  return () => {
    clearTimeout(timer);
    timer = undefined;
  };
}

export function stateOfConfig(file: string | undefined): string {
  return (file ? [file, envFilePath(file)] : [])
    .map((path) =>
      orError(() => {
        const { ino, size, mtimeMs, ctimeMs } = statSync(path);
        return [ino, size, mtimeMs, ctimeMs].join();
      }),
    )
    .join();
}

/** A missing file counts as a change too. The reload then says what is wrong. */
function orError(read: () => string): string {
  try {
    return read();
  } catch (error) {
    return errorMessage(error);
  }
}

import { SECOND } from "../base/clock.js";
import { type Platform, type PlatformName, REQUEST_TIMEOUT } from "../domain/platform.js";
import { type Dispatcher, dispatchByPlatform, errorReporter, MOST_IN_FLIGHT } from "./dispatcher.js";
import type { Sender } from "./sender.js";
import type { Services } from "./services.js";

/**
 * Each claim waits for the disk, so several rows are claimed together. After a crash, each claimed row has to be
 * looked for in the history, so a claim takes only as many as can start in this time.
 */
const CLAIM_AHEAD = SECOND / 10;
const LARGEST_CLAIM = 100;
/** Timers fire late. Making up for this many milliseconds keeps the pace without a burst. */
const PACE_SLACK = 40;

/** Dispatches within one process. */
export function createLocalDispatcher(services: Services, sender: Sender): Dispatcher {
  return dispatchByPlatform(services, (name) => new LocalDispatcher(name, services, sender));
}

/** Starts one platform's steps at its rate, without waiting for their answers. */
class LocalDispatcher implements Dispatcher {
  readonly #inFlight = new Set<Promise<void>>();
  readonly #report: (error: unknown) => void;
  #draining?: Promise<void>;
  #mayHaveWork = false;
  #stopped = false;
  #nextStart = 0;

  constructor(
    private readonly name: PlatformName,
    private readonly services: Services,
    private readonly sender: Sender,
  ) {
    this.#report = errorReporter(services, name, "Cannot take deliveries");
  }

  wake(): void {
    this.#mayHaveWork = true;
    this.#draining ??= this.#drain()
      .catch(this.#report)
      .finally(() => {
        this.#draining = undefined;
      });
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await this.#draining;
    await Promise.all(this.#inFlight);
  }

  async #drain(): Promise<void> {
    const { clock, platforms } = this.services;
    while (this.#mayHaveWork && !this.#stopped) {
      this.#mayHaveWork = false;
      const platform = platforms.get(this.name);
      if (!platform) return;
      const count = await this.#waitForRoom(platform);
      const due = await this.sender.due(this.name, count);
      if (due.length === 0) continue;
      await this.#waitForTurn();
      if (this.#stopped) return;
      const claimed = await this.sender.claim(due.map(({ marker }) => marker));
      this.#mayHaveWork ||= claimed.length > 0;
      for (const delivery of claimed) {
        await this.#waitForTurn();
        this.#takeTurn(platform);
        const step = this.sender.deliver(platform, delivery, () => this.wake());
        this.#inFlight.add(step);
        void step.then(() => this.#inFlight.delete(step));
      }
      // SQLite answers without ever leaving the microtask queue, which would starve the commands.
      if (due.length === count) await clock.sleep(0);
    }
  }

  /** Says how many rows to claim next. */
  async #waitForRoom({ postsPerSecond }: Platform): Promise<number> {
    const startedIn = (ms: number): number => Math.ceil((postsPerSecond * ms) / SECOND);
    // There is room for every post to hang until it times out, so that hung channels hold up no others.
    const room = Math.min(MOST_IN_FLIGHT, Math.max(LARGEST_CLAIM, startedIn(REQUEST_TIMEOUT)));
    while (this.#inFlight.size >= room) await Promise.race(this.#inFlight);
    return Math.min(LARGEST_CLAIM, startedIn(CLAIM_AHEAD), room - this.#inFlight.size);
  }

  async #waitForTurn(): Promise<void> {
    const { clock } = this.services;
    const wait = this.#nextStart - clock.now();
    if (wait >= 1) await clock.sleep(Math.min(wait, SECOND));
  }

  #takeTurn({ postsPerSecond }: Platform): void {
    const now = this.services.clock.now();
    // Bounded above as well, in case the clock was set back.
    this.#nextStart =
      Math.min(Math.max(this.#nextStart, now - PACE_SLACK), now + 1) + SECOND / postsPerSecond;
  }
}

import { type Clock, MINUTE, SECOND } from "../base/clock.js";
import { PRIORITY } from "../domain/delivery.js";
import type { PlatformName } from "../domain/platform.js";
import type { DueDelivery } from "../store/deliveries.js";
import { createQueuePool, migrateQueues, Queue, type QueuePool, Worker } from "./queue-backend.js";

/** The queue holds this much work. The rest of a backlog waits in the delivery record. */
const QUEUED_AHEAD = 3 * SECOND;
const FEWEST_QUEUED = 10;
const MOST_QUEUED = 500;
/** Few, because a worker fills every slot before it starts one, and their queries compete with commands. */
const SLOTS = 16;
/** BullMQ lets a period's jobs go in one burst, and a service would refuse a whole second's worth. */
const RATE_PERIOD = SECOND / 4;
/** A job that a dead replica held is handed out again after its lock and at most two checks. */
const JOB_LOCK = 10 * SECOND;
const STALLED_CHECK = 2 * SECOND;
/** A row whose job has not started it within this time gets a second job. */
const SECOND_JOB_AFTER = MINUTE;

interface JobData {
  readonly marker: string;
}

export interface QueueWorkerOptions {
  readonly url: string;
  readonly platform: PlatformName;
  readonly postsPerSecond: number;
  due(limit: number): Promise<DueDelivery[]>;
  /** Starts the row's next step, if it is still due. */
  handle(marker: string, priority: number): Promise<void>;
  onDrained(): void;
  onError(error: unknown): void;
}

/** One platform's BullMQ queue, and this replica's worker on it, at one rate. */
export class QueueWorker {
  readonly #pool: QueuePool;
  readonly #limiter: { readonly max: number; readonly duration: number };
  #queue?: InstanceType<typeof Queue<JobData>>;
  #worker?: InstanceType<typeof Worker<JobData>>;
  #firstOffered = new Map<string, number>();
  /** Set after an error. It takes no more jobs, and has to be replaced. */
  broken = false;

  constructor(
    private readonly clock: Clock,
    readonly options: QueueWorkerOptions,
  ) {
    this.#pool = createQueuePool(options.url);
    const max = Math.ceil((options.postsPerSecond * RATE_PERIOD) / SECOND);
    this.#limiter = { max, duration: Math.ceil((max * SECOND) / options.postsPerSecond) };
  }

  async open(): Promise<void> {
    const { url, platform, handle, onDrained, onError } = this.options;
    const [name, connection] = [`tipster-${platform}`, this.#pool];
    await migrateQueues(connection, url);
    const queue = new Queue<JobData>(name, {
      connection,
      // The delivery record has the history and the retries. A failed job's row is offered again.
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
      streams: { events: { maxLen: 1000 } },
    });
    const worker = new Worker<JobData>(name, ({ data, opts }) => handle(data.marker, opts.priority ?? 0), {
      connection,
      autorun: false,
      limiter: this.#limiter,
      concurrency: SLOTS,
      lockDuration: JOB_LOCK,
      stalledInterval: STALLED_CHECK,
      maximumRateLimitDelay: SECOND,
      runRetryDelay: SECOND,
      // In seconds: how soon it finds a job whose notification was lost.
      drainDelay: 2,
    });
    [this.#queue, this.#worker] = [queue, worker];
    const fail = (error: unknown): void => {
      if (this.broken) return;
      this.broken = true;
      // After most errors, a BullMQ worker would try again without a pause.
      void worker.close();
      onError(error);
    };
    queue.on("error", fail);
    worker.on("error", fail).on("failed", (_job, error) => fail(error));
    worker.on("drained", onDrained);
    // BullMQ remembers a first connection that failed, and a worker that ran on one would spin for ever.
    await Promise.all([queue.waitUntilReady(), worker.waitUntilReady()]);
    worker.run().catch(fail);
  }

  /** Offers the next rows once the queue runs low. Jobs that they would overtake do not count. */
  async fill(): Promise<void> {
    const { due, postsPerSecond } = this.options;
    const queue = this.#queue;
    const [first] = await due(1);
    if (!queue || !first) return;
    const size = Math.min(
      MOST_QUEUED,
      Math.max(FEWEST_QUEUED, Math.ceil((postsPerSecond * QUEUED_AHEAD) / SECOND)),
    );
    const ahead = Object.values(PRIORITY).filter((priority) => priority <= first.priority);
    const [waiting, limitedFor] = await Promise.all([
      queue.getCountsPerPriority(ahead),
      queue.getRateLimitTtl(),
    ]);
    // Only a clock that ran ahead leaves such a period, and it would hold every post until its end.
    if (limitedFor > this.#limiter.duration + 2 * SECOND) await queue.removeRateLimitKey();
    if (Object.values(waiting).reduce((sum, count) => sum + count, 0) > size / 2) return;
    const rows = await due(size);
    if (rows.length > 0) await queue.addBulk(this.#jobsFor(rows, this.clock.now()));
  }

  /** Resolves when the jobs in hand have ended. */
  async close(): Promise<void> {
    this.broken = true;
    await this.#worker?.close();
    await this.#queue?.close();
    await this.#pool.end();
  }

  /** Every replica gives a row's step the same id, so BullMQ keeps one job for it. */
  #jobsFor(
    due: readonly DueDelivery[],
    now: number,
  ): { name: string; data: JobData; opts: { jobId: string; priority: number } }[] {
    const before = this.#firstOffered;
    this.#firstOffered = new Map();
    return due.map(({ marker, claims, priority }) => {
      const step = `${marker}-${claims}`;
      const since = before.get(step) ?? now;
      this.#firstOffered.set(step, since);
      const round = Math.floor(Math.abs(now - since) / SECOND_JOB_AFTER);
      return { name: "step", data: { marker }, opts: { jobId: `${step}-${round}`, priority } };
    });
  }
}

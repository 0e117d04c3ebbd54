import { once } from 'node:events';
import { type MessagePort, Worker } from 'node:worker_threads';
import { doJob, type Job, type Outcome } from './job';

/** Does jobs in worker threads, or in this one where there is to be only one. */
export class Pool {
  private readonly workers: readonly Worker[];

  constructor(size: number, keepThisThreadFree: boolean = false) {
    // Each worker is this same command again. Only the built one can be started that way.
    const entry = require.main?.filename ?? '';
    const count = (size > 1 || keepThisThreadFree) && entry.endsWith('.js') ? size : 0;
    this.workers = Array.from({ length: count }, () => new Worker(entry, { argv: ['test', '.'] }));
  }

  /** Tells `done` of each outcome as it comes, in any order. */
  async run(jobs: readonly Job[], done: (outcome: Outcome, index: number) => void): Promise<void> {
    if (this.workers.length === 0) return jobs.forEach((job, index) => done(doJob(job), index));
    const queue = jobs.entries();
    const keepBusy = async (worker: Worker): Promise<void> => {
      for (const [index, job] of queue) {
        worker.postMessage(job);
        const [outcome] = (await once(worker, 'message')) as [Outcome];
        done(outcome, index);
      }
    };
    await Promise.all(this.workers.map(keepBusy));
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }
}

/** The life of a worker, which its pool ends. */
export function serveJobs(pool: MessagePort): Promise<never> {
  pool.on('message', (job: Job) => pool.postMessage(doJob(job)));
  return new Promise(() => undefined);
}

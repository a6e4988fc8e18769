import { setImmediate as nextTurn } from 'node:timers/promises';
import { QueryFailedError } from 'typeorm';
import { Transaction } from './connection';
import type { Engine } from './engine';
import { StoreUnavailableError } from './errors';
import type { Expected } from './read-ahead';
import { inTransaction, withLease } from './transaction';

const MAX_GROUP = 64;
const MAX_WAITING = 5000;

interface Job {
  work: (tx: Transaction) => Promise<unknown>;
  alone: boolean;
  expected: readonly Expected[];
  resolve: (value: unknown) => void;
  reject: (error: unknown) => void;
}

/**
 * Runs writes one after another, and commits those that waited together, so that they share one disk flush.
 * No job is answered before its commit. If a job fails after writing, the group is rolled back and each of
 * its jobs runs again in a transaction of its own: so a job must do nothing outside the database.
 */
export class WriteQueue {
  private readonly waiting: Job[] = [];
  private draining: Promise<void> | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly committed: (tx: Transaction) => void,
  ) {}

  get depth(): number {
    return this.waiting.length;
  }

  add<T>(
    work: (tx: Transaction) => Promise<T>,
    alone: boolean,
    expected: readonly Expected[] = [],
  ): Promise<T> {
    if (this.waiting.length >= MAX_WAITING) {
      return Promise.reject(new StoreUnavailableError('Too many writes are waiting. Try again shortly.'));
    }
    return new Promise<T>((resolve, reject) => {
      this.waiting.push({ work, alone, expected, resolve: resolve as Job['resolve'], reject });
      this.draining ??= this.drain();
    });
  }

  async idle(): Promise<void> {
    await this.draining;
  }

  private async drain(): Promise<void> {
    await nextTurn();
    while (this.waiting.length) {
      const firstAlone = this.waiting.findIndex((job) => job.alone);
      const size = firstAlone < 0 ? MAX_GROUP : Math.min(MAX_GROUP, Math.max(firstAlone, 1));
      await this.run(this.waiting.splice(0, size));
    }
    this.draining = undefined;
  }

  private async run(group: Job[]): Promise<void> {
    const { engine } = this;
    const answers: (() => void)[] = [];
    let stage = 'starting' as 'starting' | 'working' | 'committing';
    try {
      await withLease(engine, await engine.leaseWriter(), async (runner) => {
        const tx = new Transaction(runner, engine.dialect);
        await inTransaction(engine, runner, engine.beginWrite, async () => {
          stage = 'working';
          if (group.length > 1)
            await tx.readAhead.fill(
              tx,
              group.flatMap((job) => job.expected),
            );
          for (const job of group) answers.push(await this.attempt(job, tx));
          await tx.flushAll();
          stage = 'committing';
        });
        this.committed(tx);
      });
    } catch (error) {
      if (stage === 'working' && group.length > 1 && !(error instanceof StoreUnavailableError)) {
        this.waiting.unshift(...group.map((job) => ({ ...job, alone: true })));
        return;
      }
      // Those behind would each wait as long for the same answer.
      const failed = stage === 'starting' ? [...group, ...this.waiting.splice(0)] : group;
      const failure = stage === 'committing' ? inDoubt(error) : error;
      for (const job of failed) job.reject(failure);
      return;
    }
    for (const answer of answers) answer();
  }

  private async attempt(job: Job, tx: Transaction): Promise<() => void> {
    const writesBefore = tx.writeCount;
    try {
      const value = await job.work(tx);
      return () => job.resolve(value);
    } catch (error) {
      const spoiled = tx.writeCount !== writesBefore || error instanceof QueryFailedError;
      if (spoiled || this.engine.asUnavailable(error)) throw error;
      return () => job.reject(error);
    }
  }
}

function inDoubt(error: unknown): unknown {
  if (!(error instanceof StoreUnavailableError)) return error;
  return new StoreUnavailableError(
    `${error.message} The change was made whole or not at all: check before repeating it.`,
  );
}

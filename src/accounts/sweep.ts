import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { DAY, HOUR } from '../store/clock';
import type { Transaction } from '../store/connection';
import { raw, sql, type Sql } from '../store/sql';
import type { Core } from './core';
import { trimHistory } from './history/retention';
import { eraseUsers } from './users/deletion.service';

const SWEEP_INTERVAL_MS = 5 * 60_000;
/** Rows for one transaction, so that other writes get their turn. */
const BATCH = 500;
const LIMIT = raw(`LIMIT ${BATCH}`);

type Step = (tx: Transaction) => Promise<number>;

function deleting(table: string, key: string, condition: Sql): Step {
  return (tx) =>
    tx.execute(
      sql`DELETE FROM ${raw(table)} WHERE ${raw(key)} IN (SELECT ${raw(key)} FROM ${raw(table)} WHERE ${condition} ${LIMIT})`,
    );
}

/** Removes all that has outlived its time. Any number of instances may run it at once. */
export async function sweep({ store, clock, settings }: Core, signal?: AbortSignal): Promise<void> {
  const { restoreDays, historyDays } = settings;
  const steps: Step[] = [
    deleting('tokens', 'hash', sql`expires_at <= ${clock.now()}`),
    deleting('failed_attempts', 'id', sql`expires_at <= ${clock.now()}`),
    deleting('outbox', 'id', sql`due_at IS NULL AND created_at <= ${clock.inSeconds(-HOUR)}`),
    async (tx): Promise<number> => {
      const due = await tx.query<{ id: string }>(
        sql`SELECT id FROM deleted_users WHERE deleted_at <= ${clock.inSeconds(-restoreDays * DAY)} ${LIMIT}`,
      );
      await eraseUsers(
        tx,
        due.map((user) => user.id),
      );
      return due.length;
    },
  ];
  if (historyDays !== undefined)
    steps.push((tx) => trimHistory(tx, clock.inSeconds(-historyDays * DAY), BATCH));
  for (const step of steps) {
    let swept = BATCH;
    while (swept === BATCH && !signal?.aborted) swept = await store.write(step);
  }
}

/** Sweeps now and then at intervals. Returns the function that stops it. */
export function startSweeping(core: Core, log: Logger): () => Promise<void> {
  const stopping = new AbortController();
  const { signal } = stopping;
  const running = (async (): Promise<void> => {
    while (!signal.aborted) {
      await sweep(core, signal).catch((error: unknown) =>
        log.warn({ err: error }, 'Sweeping failed, and will be tried again'),
      );
      await sleep(SWEEP_INTERVAL_MS, undefined, { signal }).catch(() => undefined);
    }
  })();
  return () => {
    stopping.abort();
    return running;
  };
}

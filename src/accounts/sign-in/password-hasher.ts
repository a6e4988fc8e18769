import { randomBytes } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { performance } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { hash, verify } from '@node-rs/argon2';
import pLimit from 'p-limit';
import { rateLimited } from '../refusal';
import { normalised } from './password-rules';

/** OWASP's floor for Argon2id, which is the library's default variant. */
const COST = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };
const LIBUV_THREADS = Number(process.env.UV_THREADPOOL_SIZE) || 4;
/** Hashing shares libuv's threads with SQLite, and the cores with everything: it gets half of either at most. */
const AT_ONCE = Math.max(1, Math.floor(Math.min(8, LIBUV_THREADS, availableParallelism()) / 2));
/** With so few cores, even one hash at a time takes half of the machine from other requests. */
const SHORT_OF_CORES = availableParallelism() <= 2;
const LONGEST_REST_MS = 50;
const MAX_WAITING = 200 * AT_ONCE;

const unpadded = (bytes: number): string => randomBytes(bytes).toString('base64').replace(/=+$/, '');
/** Costs as much to check as a real hash, and no password fits it. */
const DECOY = `$argon2id$v=19$m=${COST.memoryCost},t=${COST.timeCost},p=${COST.parallelism}$${unpadded(16)}$${unpadded(32)}`;

export class PasswordHasher {
  private readonly limit = pLimit(AT_ONCE);
  private rest: Promise<void> | undefined;

  hash(password: string): Promise<string> {
    return this.inTurn(() => hash(normalised(password), COST));
  }

  /** Takes as long without a hash as with one, so the time gives no login away. */
  matches(passwordHash: string | null | undefined, password: string): Promise<boolean> {
    return this.inTurn(() => verify(passwordHash ?? DECOY, normalised(password)));
  }

  private async inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.limit.pendingCount >= MAX_WAITING) throw rateLimited('Too many passwords are being checked.', 5);
    return this.limit(() => (SHORT_OF_CORES ? this.yieldingToRequests(work) : work()));
  }

  /** The next hash waits for as long as other requests kept the process busy during this one. */
  private async yieldingToRequests<T>(work: () => Promise<T>): Promise<T> {
    await this.rest;
    const before = performance.eventLoopUtilization();
    const result = await work();
    this.rest = sleep(Math.min(performance.eventLoopUtilization(before).active, LONGEST_REST_MS));
    return result;
  }
}

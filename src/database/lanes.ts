import type { QueryRunner } from 'typeorm';
import { BY_ORGANISATION, Gate, SHORT_OF_CORES, type Asker } from '../fairness';
import type { Engine, Lease } from './engine';
import { withLease } from './lease';

/** A look-up reads a bounded number of rows by their keys. Anything else is a scan. */
export type Lane = 'lookUps' | 'scans';

/** Most statements end sooner by themselves, and on PostgreSQL an interruption costs a connection. */
const FIRST_INTERRUPT_MS = 20;

/** An interruption that arrives before its statement has begun is lost, so it is repeated until the end. */
async function interrupting<T>(asker: Asker, lease: Lease, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const interruptIn = (ms: number): void => {
    timer = setTimeout(() => {
      lease.interrupt();
      interruptIn(2 * ms);
    }, ms);
  };
  const unwatch = asker.onStop?.(() => interruptIn(FIRST_INTERRUPT_MS));
  try {
    return await work;
  } finally {
    unwatch?.();
    clearTimeout(timer);
  }
}

/** Shares out the connections that read. Look-ups have their own, and so never wait behind a scan. */
export class Lanes {
  private readonly gates: Record<Lane, Gate>;

  constructor(private readonly engine: Engine) {
    const { lookUps, scans } = engine.readers;
    const sharing = {
      ...BY_ORGANISATION,
      mostFor: ({ hasCompany }: Asker): number => (SHORT_OF_CORES && hasCompany ? 1 : Infinity),
    };
    this.gates = {
      lookUps: new Gate(lookUps, sharing),
      scans: new Gate(scans, { ...sharing, keepsLast: scans > 3 }),
    };
  }

  get waiting(): number {
    return this.gates.lookUps.waiting + this.gates.scans.waiting;
  }

  async read<T>(lane: Lane, asker: Asker, work: (runner: QueryRunner) => Promise<T>): Promise<T> {
    const { engine } = this;
    const leave = await this.gates[lane].enter(asker);
    try {
      const lease = await engine.leaseReader();
      return await withLease(engine, lease, (runner) => {
        if (asker.stopped) throw asker.stopped;
        return asker.onStop ? interrupting(asker, lease, work(runner)) : work(runner);
      });
    } catch (error) {
      throw asker.stopped ?? error;
    } finally {
      leave();
    }
  }
}

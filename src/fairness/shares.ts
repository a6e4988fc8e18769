import { LRUCache } from 'lru-cache';
import { BY_ORGANISATION, Gate, type Leave } from './gate';
import { Pacer } from './pacer';
import type { Party } from './party';
import { Tally } from './tally';

/** As many as commit together. One user gets half of them. */
const RUNNING_EACH = 64;
const LARGE_AT_ONCE = 3;
const LARGE_UNDELIVERED_EACH = 4;
/** Forgetting a share only gives its organisation a fresh one. */
const MAX_SHARES = 2000;
const COMPANY_MS = 1000;

/** What one organisation's requests have of this process. */
export interface Share {
  running: Gate;
  /** Held by a large request until its reply has left, so a client that does not read holds up only its own. */
  undelivered: Gate;
  pacer: Pacer;
}

/** Divides the process's memory and event loop among organisations. */
export class Shares {
  /** Held by a large request while it works. */
  readonly large = new Gate(LARGE_AT_ONCE, { ...BY_ORGANISATION, keepsLast: true, mostFor: () => 1 });
  private readonly shares = new LRUCache<string, Share>({ max: MAX_SHARES });
  private readonly running = new Tally();
  private latest: Share | undefined;
  private mixedAt = -Infinity;

  /** Whether more than one organisation is here, or has been just now. */
  get mixed(): boolean {
    return this.running.names > 1 || performance.now() - this.mixedAt < COMPANY_MS;
  }

  /** Counts a request as running, until `leave` is called. */
  join({ organisation = '' }: Party): { share: Share; leave: Leave } {
    this.running.add(organisation, 1);
    const leave = (): void => {
      if (this.running.names > 1) this.mixedAt = performance.now();
      this.running.add(organisation, -1);
    };
    return { share: this.of(organisation), leave };
  }

  private of(organisation: string): Share {
    let share = this.shares.get(organisation);
    if (!share) {
      share = {
        running: new Gate(RUNNING_EACH, { holderOf: (party) => party.userId }),
        undelivered: new Gate(LARGE_UNDELIVERED_EACH),
        pacer: new Pacer({
          isAbout: () => this.mixed,
          isWaiting: () => this.running.names > Math.sign(this.running.of(organisation)),
        }),
      };
      this.shares.set(organisation, share);
    }
    if (this.latest && this.latest !== share) this.mixedAt = performance.now();
    return (this.latest = share);
  }
}

import { isDeepStrictEqual } from 'node:util';
import type { Transaction } from '../../database';
import { blankQuota, distinct, isOwnQuota, MAX_QUOTAS, type Quota, type QuotaUpdate } from '../../model';
import { quotasByKeys, storeQuotas, tenantsWithTooManyQuotas } from '../../store/queries/quota.queries';
import { ErrorCode, refusal, type FieldPath, type Refusal } from '../refusal';

/** How many sums one change may touch, so that it holds the write lock briefly. */
export const MAX_SUMS = 10_000;

function tooManySums(field: FieldPath): Refusal {
  return refusal(
    ErrorCode.INVALID_INPUT,
    field,
    `This would change more than ${MAX_SUMS} sums of usage, one for each name in each tenant concerned. Do it in parts.`,
  );
}

export function tooManyQuotas(tenant: string): string {
  return `The tenant ${tenant} would have more than ${MAX_QUOTAS} quotas. To free a name, remove its limit and report 0 for it.`;
}

export type Entry = [before: Quota, after: Quota];

/** The names that are wanted in each of these tenants. */
export type Wanted = [tenantIds: readonly string[], names: readonly string[]];

const keyOf = (tenantId: string, name: string): string => `${tenantId} ${name}`;

/** Some quotas, read together, changed in memory and stored together. Every tenant's row holds the sum of its subtree. */
export class Ledger {
  private constructor(
    private readonly tx: Transaction,
    private readonly field: FieldPath,
    private readonly entries: Map<string, Entry>,
  ) {}

  /** `field` is blamed for a change that is too large. */
  static async open(tx: Transaction, field: FieldPath, wanted: Iterable<Wanted>): Promise<Ledger> {
    const blanks = new Map<string, Quota>();
    for (const [tenantIds, names] of wanted) {
      for (const id of tenantIds) {
        for (const name of names) blanks.set(keyOf(id, name), blankQuota(id, name));
        if (blanks.size > MAX_SUMS && !tx.mayTakeLong) throw tooManySums(field);
      }
    }
    const stored = blanks.size ? await quotasByKeys(tx, [...blanks.values()]) : [];
    const all = [...blanks.values(), ...stored];
    return new Ledger(
      tx,
      field,
      new Map(all.map((quota) => [keyOf(quota.tenantId, quota.name), [quota, { ...quota }]])),
    );
  }

  /** Change `own` and `total` only through the methods below. */
  quota(tenantId: string, name: string): Quota {
    const [, after] = this.entries.get(keyOf(tenantId, name)) ?? [];
    if (!after) throw new Error('A quota was used that the ledger has not read.');
    return after;
  }

  add(tenantIds: readonly string[], name: string, amount: bigint): void {
    for (const id of tenantIds) this.quota(id, name).total += amount;
  }

  /** Sets what the last tenant on `path` has of its own, and passes the difference up. */
  setOwn(path: readonly string[], given: QuotaUpdate): void {
    const quota = this.quota(path.at(-1) ?? '', given.name);
    this.add(path, given.name, BigInt(given.own ?? quota.own) - BigInt(quota.own));
    Object.assign(quota, given);
  }

  /** Returns the entries that changed. */
  async save(): Promise<Entry[]> {
    const changed = [...this.entries.values()].filter(
      ([before, after]) => before.total !== after.total || !isDeepStrictEqual(before, after),
    );
    await storeQuotas(
      this.tx,
      changed.map(([, after]) => after),
    );
    const grown = changed.flatMap(([before, after]) =>
      isOwnQuota(after) && !isOwnQuota(before) ? after.tenantId : [],
    );
    const [full] = grown.length ? await tenantsWithTooManyQuotas(this.tx, distinct(grown)) : [];
    if (!full) return changed;
    throw refusal(ErrorCode.INVALID_INPUT, this.field, tooManyQuotas(full));
  }
}

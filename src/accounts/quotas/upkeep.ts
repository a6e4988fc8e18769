import type { Transaction } from '../../database';
import { blankQuota, idsOnPath, ownPartOf, type OwnQuota, type QuotaUpdate } from '../../model';
import { ownQuotasOf, usedQuotasOf } from '../../store/queries/quota.queries';
import { tenantsByIds } from '../../store/queries/tenant.queries';
import type { Act } from '../history/record';
import type { FieldPath } from '../refusal';
import { Ledger, MAX_SUMS, type Entry, type Wanted } from './ledger';
import { tellOfOveruse } from './overuse';

// Keeps the sums right as tenants and users come, move and go.

const namesOf = (quotas: readonly { name: string }[]): string[] => quotas.map(({ name }) => name);

/** Sets the given quotas of each tenant, as they were somewhere else. It checks no rights and tells nobody. */
export async function putQuotas(
  tx: Transaction,
  field: FieldPath,
  given: ReadonlyMap<string, readonly QuotaUpdate[]>,
): Promise<Entry[]> {
  const tenants = given.size ? await tenantsByIds(tx, [...given.keys()]) : [];
  const wanted = tenants.map(({ id, path }): Wanted => [idsOnPath(path), namesOf(given.get(id) ?? [])]);
  const ledger = await Ledger.open(tx, field, wanted);
  for (const { id, path } of tenants)
    for (const quota of given.get(id) ?? []) ledger.setOwn(idsOnPath(path), quota);
  return ledger.save();
}

/** Call it before tenants with no children go. Returns what each had. */
export async function removeQuotas(
  tx: Transaction,
  field: FieldPath,
  tenantIds: readonly string[],
): Promise<Map<string, OwnQuota[]>> {
  // One past the limit, which the ledger then refuses.
  const held = await ownQuotasOf(tx, tenantIds, MAX_SUMS + 1);
  const blanks = [...held].map(
    ([id, quotas]) => [id, quotas.map(({ name }) => ownPartOf(blankQuota(id, name)))] as const,
  );
  await putQuotas(tx, field, new Map(blanks));
  return held;
}

/** Takes the usage of a tenant's subtree from under one parent's path to another's. */
export async function moveUsage(
  act: Act,
  field: FieldPath,
  tenantId: string,
  fromPath: string,
  toPath: string,
): Promise<void> {
  const [from, to] = [idsOnPath(fromPath), idsOnPath(toPath)];
  const [left, joined] = [from.filter((id) => !to.includes(id)), to.filter((id) => !from.includes(id))];
  const used = await usedQuotasOf(act.tx, tenantId, MAX_SUMS + 1);
  const ledger = await Ledger.open(act.tx, field, [[[...left, ...joined], namesOf(used)]]);
  for (const { name, total } of used) {
    ledger.add(left, name, -total);
    ledger.add(joined, name, total);
  }
  await tellOfOveruse(act, await ledger.save());
}

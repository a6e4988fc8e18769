import { asId } from '../accounts/input/field-rules';
import type { Reader } from '../store/connection';
import { OperatorError } from '../store/errors';
import { personalTenantsUnder, tenantsUnder, usersUnder } from '../store/import/export.queries';
import { policiesOfUsers, type AccessPolicy } from '../store/queries/policy.queries';
import { rootTenant, tenantById } from '../store/queries/tenant.queries';
import type { Store } from '../store/store';
import { CSV_HEADER, csvRows } from './csv/write-csv';
import { tenantToWire, userToWire, type WireTenant, type WireUser } from './wire-format';

export interface ExportOptions {
  tenantId?: string;
  format?: 'jsonl' | 'csv';
}

async function* recordsUnder(db: Reader, path: string): AsyncGenerator<(WireTenant | WireUser)[]> {
  for (const pages of [tenantsUnder(db, path), personalTenantsUnder(db, path)])
    for await (const tenants of pages) yield tenants.map((tenant) => tenantToWire(tenant));
  for await (const users of usersUnder(db, path)) {
    const policies = new Map(users.map(({ id }) => [id, [] as AccessPolicy[]]));
    for (const policy of await policiesOfUsers(db, [...policies.keys()]))
      policies.get(policy.trusteeId)?.push(policy);
    yield users.map((user) => userToWire(user, policies.get(user.id)));
  }
}

function jsonLines(records: object[]): string {
  return records.map((record) => `${JSON.stringify(record)}\n`).join('');
}

/** Writes a subtree as it was at one moment. `write` resolves when it can take more. */
export function runExport(
  store: Store,
  { tenantId, format }: ExportOptions,
  write: (text: string) => Promise<void>,
): Promise<void> {
  return store.snapshot(async (db) => {
    const top = await (tenantId === undefined ? rootTenant(db) : tenantById(db, asId(tenantId) ?? ''));
    if (tenantId !== undefined && (!top || top.ownerId))
      throw new OperatorError(
        `--tenant: no tenant that can hold users has the id ${JSON.stringify(tenantId)}.`,
      );
    if (format === 'csv') await write(CSV_HEADER);
    if (!top) return;
    for await (const records of recordsUnder(db, top.path))
      await write(format === 'csv' ? csvRows(records) : jsonLines(records));
  });
}

import { stringify } from 'csv-stringify/sync';
import type { WireTenant, WireUser } from '../wire-format';
import { EXPORTED_COLUMNS, guard, type Field } from './columns';

type Row = Partial<Record<Field, string | number | boolean | null>>;

/** The mark tells Excel that the file is UTF-8. */
export const CSV_HEADER = `\ufeff${EXPORTED_COLUMNS.join(',')}\r\n`;

function userRow({ contact, notifications, business_types, access_policies = [], ...user }: WireUser): Row {
  const policies = access_policies.map(({ role_id, tenant_id, id, issuer_id, created_at }) => ({
    role_id,
    tenant_id,
    id,
    issuer_id,
    created_at,
  }));
  const row: Row = {
    notifications: notifications.join(' '),
    business_types: business_types.join(' '),
    access_policies: JSON.stringify(policies),
    ...user,
    ...contact,
  };
  row.empty_fields = EXPORTED_COLUMNS.filter((column) => row[column] === '').join(' ');
  return row;
}

export function csvRows(records: (WireUser | WireTenant)[]): string {
  const rows = records.map((record) => {
    const row: Row =
      'login' in record ? userRow(record) : { tenant_name: record.name, tenant_kind: record.kind, ...record };
    return EXPORTED_COLUMNS.map((column) => guard(String(row[column] ?? '')));
  });
  // Where Excel splits at semicolons, an unquoted one would start a cell, and so could start a formula.
  return stringify(rows, { record_delimiter: 'windows', quoted_match: /;|^\s|\s$/ });
}

// What a copy needs from each database's own catalogue.
import type { Reader, Transaction } from '../connection';
import { exists } from '../queries/projection';
import { raw, sql } from '../sql';

const HISTORY_SEQUENCE = raw(`pg_get_serial_sequence('audit_events', 'seq')`);
const TABLE_NAMES = {
  sqlite: `SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT GLOB 'sqlite_*'`,
  postgres: 'SELECT tablename AS name FROM pg_tables WHERE schemaname = current_schema()',
};
/** The `migrate` command writes to these, and still leaves the store empty. */
const BOOKKEEPING = ['migrations', 'meta'];

/** The first table that holds data, be it ours or another application's. */
export async function tableWithData(db: Reader): Promise<string | undefined> {
  for (const { name } of await db.query<{ name: string }>(raw(TABLE_NAMES[db.dialect.name]))) {
    if (!BOOKKEEPING.includes(name) && (await exists(db, raw(`"${name.replaceAll('"', '""')}"`))))
      return name;
  }
  return undefined;
}

/** The last number that an event was given. It is above all that are left if history has been trimmed away. */
export async function historyCounter(db: Reader): Promise<number> {
  const [row] = await db.query<{ seq: number | null }>(
    db.dialect.name === 'sqlite'
      ? raw(`SELECT seq FROM sqlite_sequence WHERE name = 'audit_events'`)
      : sql`SELECT last_value AS seq FROM pg_sequences
          WHERE format('%I.%I', schemaname, sequencename) = ${HISTORY_SEQUENCE}`,
  );
  return row?.seq ?? 0;
}

export async function setHistoryCounter(tx: Transaction, seq: number): Promise<void> {
  if (tx.dialect.name === 'postgres') {
    await tx.execute(sql`SELECT setval(${HISTORY_SEQUENCE}, ${Math.max(seq, 1)})`);
  } else {
    await tx.execute(raw(`DELETE FROM sqlite_sequence WHERE name = 'audit_events'`));
    await tx.execute(sql`INSERT INTO sqlite_sequence (name, seq) VALUES ('audit_events', ${seq})`);
  }
}

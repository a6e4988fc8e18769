import type { Transaction } from '../connection';
import { count } from '../queries/projection';
import { raw, sql } from '../sql';

const LARGE = 5000;
const TABLES = ['users', 'access_policies'];

interface Part {
  remove: string;
  restore: string;
}

/** Readers see the indexes of their own snapshot, so they notice nothing. */
function sqliteParts(tx: Transaction): Promise<Part[]> {
  return tx.query(
    sql`SELECT 'DROP INDEX "' || name || '"' AS remove, sql AS restore FROM sqlite_schema
      WHERE type = 'index' AND sql IS NOT NULL AND ${tx.dialect.among('tbl_name', TABLES)}`,
  );
}

function postgresParts(tx: Transaction): Promise<Part[]> {
  const owned = sql`(SELECT oid FROM pg_class WHERE ${tx.dialect.among('relname::text', TABLES)}
    AND pg_table_is_visible(oid) AND pg_has_role(relowner, 'USAGE'))`;
  return tx.query(
    sql`SELECT 'DROP INDEX ' || indexrelid::regclass AS remove, pg_get_indexdef(indexrelid) AS restore
      FROM pg_index WHERE indrelid IN ${owned} AND indexrelid NOT IN (SELECT conindid FROM pg_constraint)
      UNION ALL
      SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname),
        format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid))
      FROM pg_constraint WHERE contype = 'f' AND conrelid IN ${owned}`,
  );
}

async function partsToRebuild(tx: Transaction, newUsers: number): Promise<Part[]> {
  const stored = await count(tx, raw('users'));
  if (tx.dialect.name === 'sqlite') return stored < newUsers ? sqliteParts(tx) : [];
  // On PostgreSQL this shuts readers out, so it is only for a store without users, which no server has served.
  return stored ? [] : postgresParts(tx);
}

/**
 * Runs `load`, which adds `newUsers` users and must look none up but by id. Building an index afterwards is one
 * sort, while keeping it up row by row slows down as it outgrows the cache. All of it is part of the transaction.
 */
export async function withLargeLoad(
  tx: Transaction,
  newUsers: number,
  load: () => Promise<void>,
): Promise<void> {
  if (newUsers < LARGE) return load();
  const parts = await partsToRebuild(tx, newUsers);
  for (const { remove } of parts) await tx.execute(raw(remove));
  await load();
  // Lets SQLite sort on more than one core.
  if (tx.dialect.name === 'sqlite') await tx.query(raw('PRAGMA threads = 2'));
  for (const { restore } of parts) await tx.execute(raw(restore));
  if (tx.dialect.name === 'postgres')
    await tx.execute(raw(`ANALYZE tenants, user_words, ${TABLES.join(', ')}`));
}

import type { ObjectLiteral } from 'typeorm';
import type { Connection, Entity, Transaction } from '../connection';
import { UserRow, type UserWordRow } from '../entities';
import type { Credentials } from '../queries/user.queries';
import { raw, sql, type Sql } from '../sql';

export type UserColumns = Omit<UserRow, keyof Credentials>;
/** A row as the database takes it. Staged like this, it needs no more work under the write lock. */
export type Cells = unknown[];

/** A table's columns in one order, but for those in `omitted`. */
export class Layout<Row extends ObjectLiteral> {
  readonly names: string[];
  private readonly table: string;
  private readonly types: string[];
  private readonly readers: ((row: Row) => unknown)[];

  constructor(db: Connection, entity: Entity<Row>, omitted: readonly string[] = []) {
    const { connection } = db.runner;
    const { driver } = connection;
    const metadata = connection.getMetadata(entity);
    const columns = metadata.columns.filter((column) => !omitted.includes(column.propertyName));
    this.table = metadata.tableName;
    this.names = columns.map((column) => column.databaseName);
    this.types = columns.map((column) => driver.normalizeType(column));
    this.readers = columns.map((column) => (row: Row): unknown => {
      const value: unknown = column.getEntityValue(row);
      return typeof value === 'object' ? driver.preparePersistentValue(value, column) : value;
    });
  }

  cellsOf(row: Row): Cells {
    return this.readers.map((read) => read(row));
  }

  source(tx: Transaction, rows: readonly Cells[]): Sql {
    return tx.dialect.rowSource(this.types, rows);
  }

  async insert(tx: Transaction, rows: readonly Cells[]): Promise<void> {
    const target = raw(`${this.table} (${this.names.join(', ')})`);
    if (rows.length) await tx.execute(sql`INSERT INTO ${target} ${this.source(tx, rows)}`);
  }
}

const KEPT_COLUMNS = ['tenantId', 'passwordHash', 'totpSecret', 'totpStep', 'recoveryCodeHashes'];

/** Overwrites all but the users' tenants and secrets, in one statement. */
export async function overwriteUsers(tx: Transaction, rows: readonly UserColumns[]): Promise<void> {
  const layout = new Layout<UserColumns>(tx, UserRow, KEPT_COLUMNS);
  const cells = rows.map((row) => layout.cellsOf(row));
  const assignments = layout.names.filter((name) => name !== 'id').map((name) => `${name} = given.${name}`);
  await tx.execute(
    sql`WITH given (${raw(layout.names.join(', '))}) AS (${layout.source(tx, cells)})
      UPDATE users SET ${raw(assignments.join(', '))} FROM given WHERE users.id = given.id`,
  );
}

/** Each row starts with a word and a user's id. */
export async function insertWords(tx: Transaction, rows: readonly Cells[]): Promise<void> {
  await tx.execute(
    sql`INSERT INTO user_words (word, user_id) ${tx.dialect.rowSource(['text', 'text'], rows)}`,
  );
}

export async function deletePoliciesOf(tx: Transaction, userIds: readonly string[]): Promise<void> {
  if (userIds.length)
    await tx.execute(sql`DELETE FROM access_policies WHERE ${tx.dialect.among('trustee_id', userIds)}`);
}

export async function deleteWords(tx: Transaction, rows: readonly UserWordRow[]): Promise<void> {
  if (!rows.length) return;
  const source = tx.dialect.rowSource(
    ['text', 'text'],
    rows.map(({ word, userId }) => [word, userId]),
  );
  await tx.execute(sql`DELETE FROM user_words WHERE (word, user_id) IN (${source})`);
}

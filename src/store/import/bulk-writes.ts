import type { Transaction } from '../connection';
import { UserRow, type UserWordRow } from '../entities';
import type { Credentials } from '../queries/user.queries';
import { raw, sql } from '../sql';

export type UserColumns = Omit<UserRow, keyof Credentials>;

const KEPT_COLUMNS = ['tenantId', 'passwordHash', 'totpSecret', 'totpStep', 'recoveryCodeHashes'];

/** Overwrites all but the users' tenants and secrets, in one statement. */
export async function overwriteUsers(tx: Transaction, rows: readonly UserColumns[]): Promise<void> {
  if (!rows.length) return;
  const { connection } = tx.runner;
  const { driver } = connection;
  const columns = connection
    .getMetadata(UserRow)
    .columns.filter((column) => !KEPT_COLUMNS.includes(column.propertyName));
  const names = columns.map((column) => column.databaseName);
  const source = tx.dialect.rowSource(
    columns.map((column) => driver.normalizeType(column)),
    rows.map((row) =>
      columns.map((column): unknown => driver.preparePersistentValue(column.getEntityValue(row), column)),
    ),
  );
  const assignments = names.filter((name) => name !== 'id').map((name) => `${name} = given.${name}`);
  await tx.execute(
    sql`WITH given (${raw(names.join(', '))}) AS (${source})
      UPDATE users SET ${raw(assignments.join(', '))} FROM given WHERE users.id = given.id`,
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

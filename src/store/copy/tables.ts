import type { EntityMetadata } from 'typeorm';
import type { Connection, Transaction } from '../connection';
import { ENTITIES, TenantRow } from '../entities';
import { inOrder, orderAndLimit, windowConditions, type Key } from '../queries/keyset';
import { selectAll } from '../queries/projection';
import { allOf, raw, sql } from '../sql';

const BATCH_ROWS = 1000;

/** A row's cells in the order of its table's columns, the same from either database. */
export type Cells = (string | number | boolean | null)[];

export interface Table {
  name: string;
  columns: string[];
  types: string[];
  /** The columns of a total order in which each row comes after the rows that it refers to. */
  order: string[];
}

/** The store's tables, each after those that it refers to. */
export function tablesOf({ runner: { connection } }: Connection): Table[] {
  const names = (columns: EntityMetadata['columns']): string[] =>
    columns.map((column) => column.databaseName);
  return ENTITIES.map((entity) => {
    const { tableName, columns, primaryColumns } = connection.getMetadata(entity);
    return {
      name: tableName,
      columns: names(columns),
      types: columns.map((column) => connection.driver.normalizeType(column)),
      // A parent's path begins its children's.
      order: entity === TenantRow ? ['path', 'id'] : names(primaryColumns),
    };
  });
}

/** All of a table's rows, a batch at a time, so that memory does not grow with the store. */
export async function* batchesOf(db: Connection, table: Table): AsyncGenerator<Cells[]> {
  const { name, columns, types, order } = table;
  const projection = {
    expressions: columns,
    decode: (cells: Cells): Cells =>
      cells.map((cell, index) => (types[index] === 'boolean' && cell !== null ? !!cell : cell)),
  };
  const places = order.map((column) => columns.indexOf(column));
  const keyOf = (cells: Cells): Key => places.map((place) => cells[place] as Key[number]);
  let after: Key | undefined;
  for (;;) {
    const window = { after, backward: false, limit: BATCH_ROWS };
    const where = allOf(windowConditions(order, false, window));
    const page = sql`(SELECT * FROM ${raw(name)} WHERE ${where} ${orderAndLimit(order, false, window)}) AS page`;
    const rows = await selectAll(db, projection, page);
    const batch = inOrder(rows, { name, columns: order, types: [], descending: false, keyOf });
    const last = batch.at(-1);
    if (!last) return;
    yield batch;
    after = keyOf(last);
  }
}

export async function insertBatch(tx: Transaction, table: Table, batch: Cells[]): Promise<void> {
  const into = raw(`${table.name} (${table.columns.join(', ')})`);
  await tx.execute(sql`INSERT INTO ${into} ${tx.dialect.rowSource(table.types, batch)}`);
}

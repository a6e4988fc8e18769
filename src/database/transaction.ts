import type { FindOptionsWhere, ObjectLiteral } from 'typeorm';
import { Connection, type Reader } from './connection';
import { requireDefined, type Cells, type Entity, type Layout } from './layout';
import { ReadAhead, type Lookup, type RowChange } from './read-ahead';
import type { Sql } from './sql';

const ROWS_A_STATEMENT = 2000;

/**
 * Thrown by a write that has too much to clear away in one go. It is undone, `step` is run in short writes
 * for as long as it returns true, and then it runs again. The store must be right after each step.
 */
export class Backlog extends Error {
  constructor(readonly step: (tx: Transaction) => Promise<boolean>) {
    super('There is too much to do in one write.');
  }
}

interface Batch {
  layout: Layout<ObjectLiteral>;
  /** Given, the rows are changes to these columns. Else they are new. */
  names?: string[];
  rows: Cells[];
}

/**
 * A connection that holds the write lock. It takes one statement at a time, and each sees all that was written
 * before it: no caller needs to know that new rows and changes are gathered, or that look-ups are read ahead.
 */
export class Transaction extends Connection {
  /** Rises with each write, so the queue can tell whether a failed job left anything to undo. */
  writeCount = 0;
  /** Rows written or about to be, by which the queue tells that a group has held the lock long enough. */
  rowCount = 0;
  /** True in an operator's command, which needs no `Backlog`. */
  mayTakeLong = false;
  readonly readAhead = new ReadAhead();
  readonly insertedInto = new Set<Entity<unknown>>();
  private unwritten: Batch[] = [];

  override async query<Row>(statement: Sql): Promise<Row[]> {
    await this.catchUpWith(statement.text);
    return super.query(statement);
  }

  override async find<Row extends ObjectLiteral>(
    entity: Entity<Row>,
    where: FindOptionsWhere<Row>,
  ): Promise<Row[]> {
    await this.catchUpWith(this.layoutOf(entity).table);
    return super.find(entity, where);
  }

  /** The rows go in before the first statement that could tell, together with those of other jobs. */
  insert<Row extends ObjectLiteral>(entity: Entity<Row>, rows: readonly Row[]): void {
    if (!rows.length) return;
    const layout = this.layoutOf<ObjectLiteral>(entity);
    const batch = this.batchFor(layout);
    for (const row of rows) {
      batch.rows.push(layout.cellsOf(row));
      this.readAhead.forget({ table: layout.table, id: row.id, isNew: true, values: row });
    }
    this.insertedInto.add(entity);
    this.writeCount++;
    this.rowCount += rows.length;
  }

  /** Gathered as new rows are. Only for a row that was read ahead and is still as it was read. */
  updateKnown<Row extends ObjectLiteral>(entity: Entity<Row>, values: Partial<Row> & { id: string }): void {
    const layout = this.layoutOf<ObjectLiteral>(entity);
    const { names, cells } = layout.partOf(values);
    this.batchFor(layout, names).rows.push(cells);
    this.readAhead.forget({ table: layout.table, id: values.id, values });
    this.writeCount++;
    this.rowCount++;
  }

  /** Changes the rows that have the values of `where`, and meet `condition`. Returns how many. */
  update<Row extends ObjectLiteral>(
    entity: Entity<Row>,
    where: Partial<Row>,
    values: Partial<Row>,
    condition?: Sql,
  ): Promise<number> {
    const layout = this.layoutOf(entity);
    const change = {
      table: layout.table,
      id: 'id' in values ? undefined : (where as ObjectLiteral).id,
      values,
    };
    return this.write(layout.updating(where, values, condition), change);
  }

  /** Returns how many rows that was. */
  async delete<Row extends ObjectLiteral>(
    entity: Entity<Row>,
    where: FindOptionsWhere<Row>,
  ): Promise<number> {
    const { table, standsAlone } = this.layoutOf(entity);
    requireDefined(table, where);
    await this.catchUpWith(table);
    this.writeCount++;
    // It may cascade to other tables.
    this.readAhead.forget(standsAlone ? { table, values: {} } : undefined);
    return (await this.manager.delete(entity, where)).affected ?? 0;
  }

  /** For a statement that writes many rows in its own way. Returns how many it changed. */
  execute(statement: Sql): Promise<number> {
    return this.write(statement);
  }

  /** Writes the gathered rows now, which frees their memory. */
  flush(): Promise<void> {
    return this.writeBatches(this.unwritten.splice(0));
  }

  /** Tables that refer to each other keep the order of their rows. */
  private batchFor(layout: Layout<ObjectLiteral>, names?: string[]): Batch {
    let batch = this.unwritten.findLast((other) =>
      layout.standsAlone ? other.layout === layout : !other.layout.standsAlone,
    );
    if (batch?.layout !== layout || batch.names?.join() !== names?.join())
      this.unwritten.push((batch = { layout, names, rows: [] }));
    return batch;
  }

  private async write(statement: Sql, change?: RowChange): Promise<number> {
    await this.catchUpWith(statement.text);
    this.writeCount++;
    this.readAhead.forget(change);
    const affected = await this.run(statement);
    this.rowCount += affected;
    return affected;
  }

  /** Rows of a table that stands alone can wait, unless the statement names it. */
  private catchUpWith(text: string): Promise<void> | undefined {
    const isDue = ({ layout }: Batch): boolean => !layout.standsAlone || text.includes(layout.table);
    const due = this.unwritten.filter(isDue);
    if (!due.length) return undefined;
    this.unwritten = this.unwritten.filter((batch) => !isDue(batch));
    return this.writeBatches(due);
  }

  private async writeBatches(batches: readonly Batch[]): Promise<void> {
    for (const { layout, names, rows } of batches) {
      for (let start = 0; start < rows.length; start += ROWS_A_STATEMENT) {
        const some = rows.slice(start, start + ROWS_A_STATEMENT);
        await this.run(names ? layout.overwriting(some, names) : layout.inserting(some));
      }
    }
  }

  private async run({ text, values }: Sql): Promise<number> {
    return (await this.runner.query(this.dialect.placeholders(text), [...values], true)).affected ?? 0;
  }
}

export async function lookUp<Item>(db: Reader, lookup: Lookup<Item>, key: string): Promise<Item | undefined> {
  const known = db instanceof Transaction ? db.readAhead.of(lookup) : undefined;
  return known?.has(key) ? known.get(key) : (await lookup.fetch(db, [key]))[0];
}

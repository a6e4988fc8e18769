import type { DataSource, ObjectLiteral } from 'typeorm';
import type { Dialect } from './engine';
import { raw, sql, type Sql } from './sql';

export type Entity<Row> = new () => Row;
/** A row as the database takes it. */
export type Cells = unknown[];

/** A table's columns in one order, but for those in `omitted`: for statements that take many rows as one value. */
export class Layout<Row extends ObjectLiteral> {
  readonly names: string[];
  private readonly target: Sql;
  private readonly types: string[];
  private readonly readers: ((row: Row) => unknown)[];

  constructor(
    source: DataSource,
    private readonly dialect: Dialect,
    entity: Entity<Row>,
    omitted: readonly string[] = [],
  ) {
    const { driver } = source;
    const metadata = source.getMetadata(entity);
    const columns = metadata.columns.filter((column) => !omitted.includes(column.propertyName));
    this.names = columns.map((column) => column.databaseName);
    this.target = raw(`${metadata.tableName} (${this.names.join(', ')})`);
    this.types = columns.map((column) => driver.normalizeType(column));
    this.readers = columns.map((column) => (row: Row): unknown => {
      const value: unknown = column.embeddedMetadata ? column.getEntityValue(row) : row[column.propertyName];
      return typeof value === 'object' ? driver.preparePersistentValue(value, column) : value;
    });
  }

  cellsOf(row: Row): Cells {
    return this.readers.map((read) => read(row));
  }

  selecting(rows: readonly Cells[]): Sql {
    return this.dialect.rowSource(this.types, rows);
  }

  inserting(rows: readonly Cells[]): Sql {
    return sql`INSERT INTO ${this.target} ${this.selecting(rows)}`;
  }
}

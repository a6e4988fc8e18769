import type { EntityManager, FindOptionsWhere, ObjectLiteral, QueryRunner } from 'typeorm';
import type { Dialect } from './dialect';
import { Layout, type Entity } from './layout';
import type { Sql } from './sql';

/** What one statement of look-ups may give, so that it stays short whatever the data. */
export const MAX_ROWS = 3000;

/** What a query needs. The store, a snapshot and a transaction all are one. */
export interface Reader {
  readonly dialect: Dialect;
  query<Row>(statement: Sql): Promise<Row[]>;
  find<Row extends ObjectLiteral>(entity: Entity<Row>, where: FindOptionsWhere<Row>): Promise<Row[]>;
}

const layouts = new WeakMap<object, unknown>();

export class Connection implements Reader {
  constructor(
    readonly runner: QueryRunner,
    readonly dialect: Dialect,
  ) {}

  get manager(): EntityManager {
    return this.runner.manager;
  }

  layoutOf<Row extends ObjectLiteral>(entity: Entity<Row>, omitted?: readonly string[]): Layout<Row> {
    const { connection } = this.runner;
    if (omitted) return new Layout(connection, this.dialect, entity, omitted);
    const metadata = connection.getMetadata(entity);
    if (!layouts.has(metadata)) layouts.set(metadata, new Layout(connection, this.dialect, entity));
    return layouts.get(metadata) as Layout<Row>;
  }

  query<Row>(statement: Sql): Promise<Row[]> {
    return this.runner.query(this.dialect.placeholders(statement.text), [...statement.values]);
  }

  find<Row extends ObjectLiteral>(entity: Entity<Row>, where: FindOptionsWhere<Row>): Promise<Row[]> {
    return this.manager.findBy(entity, where);
  }
}

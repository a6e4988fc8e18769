import type {
  EntityManager,
  FindOptionsWhere,
  ObjectLiteral,
  QueryDeepPartialEntity,
  QueryRunner,
} from 'typeorm';
import type { Dialect } from './engine';
import { raw, sql, type Sql } from './sql';

export type Entity<Row> = new () => Row;

/** What a query needs. The store, a snapshot and a transaction all are one. */
export interface Reader {
  readonly dialect: Dialect;
  query<Row>(statement: Sql): Promise<Row[]>;
  find<Row extends ObjectLiteral>(entity: Entity<Row>, where: FindOptionsWhere<Row>): Promise<Row[]>;
}

export class Connection implements Reader {
  constructor(
    readonly runner: QueryRunner,
    readonly dialect: Dialect,
  ) {}

  get manager(): EntityManager {
    return this.runner.manager;
  }

  query<Row>(statement: Sql): Promise<Row[]> {
    return this.runner.query(this.dialect.placeholders(statement.text), [...statement.values]);
  }

  find<Row extends ObjectLiteral>(entity: Entity<Row>, where: FindOptionsWhere<Row>): Promise<Row[]> {
    return this.manager.findBy(entity, where);
  }
}

const ROWS_PER_INSERT = 2000;

/** A connection that holds the write lock. */
export class Transaction extends Connection {
  /** Rises with each write, so the queue can tell whether a failed job left anything to undo. */
  writeCount = 0;
  readonly insertedInto = new Set<Entity<unknown>>();
  private readonly appended = new Map<Entity<ObjectLiteral>, ObjectLiteral[]>();

  /** Any number of rows. Generated keys are left to the database unless the rows bring their own. */
  async insert<Row extends ObjectLiteral>(entity: Entity<Row>, rows: readonly Row[]): Promise<void> {
    const [first] = rows;
    if (!first) return;
    this.insertedInto.add(entity);
    const { connection } = this.runner;
    const table = connection.getMetadata(entity);
    const columns = table.columns.filter((column) => !column.isGenerated || column.getEntityValue(first));
    const target = raw(`${table.tableName} (${columns.map((column) => column.databaseName).join(', ')})`);
    const types = columns.map((column) => connection.driver.normalizeType(column));
    for (let start = 0; start < rows.length; start += ROWS_PER_INSERT) {
      const cells = rows
        .slice(start, start + ROWS_PER_INSERT)
        .map((row) =>
          columns.map((column): unknown =>
            connection.driver.preparePersistentValue(column.getEntityValue(row), column),
          ),
        );
      await this.execute(sql`INSERT INTO ${target} ${this.dialect.rowSource(types, cells)}`);
    }
  }

  /**
   * Inserts just before the commit, in one statement with what other jobs append.
   * `update` and `delete` see such rows; queries do not.
   */
  append<Row extends ObjectLiteral>(entity: Entity<Row>, rows: readonly Row[]): void {
    this.writeCount++;
    const waiting = this.appended.get(entity) ?? [];
    for (const row of rows) waiting.push(row);
    this.appended.set(entity, waiting);
  }

  /** Returns the number of rows changed. */
  async update<Row extends ObjectLiteral>(
    entity: Entity<Row>,
    where: FindOptionsWhere<Row>,
    values: QueryDeepPartialEntity<Row>,
  ): Promise<number> {
    await this.flush(entity);
    this.writeCount++;
    return (await this.manager.update(entity, where, values)).affected ?? 0;
  }

  async delete<Row extends ObjectLiteral>(
    entity: Entity<Row>,
    where: FindOptionsWhere<Row>,
  ): Promise<number> {
    await this.flush(entity);
    this.writeCount++;
    return (await this.manager.delete(entity, where)).affected ?? 0;
  }

  /** Runs a statement that writes, and returns the number of rows changed. */
  async execute(statement: Sql): Promise<number> {
    this.writeCount++;
    const result = await this.runner.query(
      this.dialect.placeholders(statement.text),
      [...statement.values],
      true,
    );
    return result.affected ?? 0;
  }

  async flushAll(): Promise<void> {
    for (const entity of [...this.appended.keys()]) await this.flush(entity);
  }

  private async flush(entity: Entity<ObjectLiteral>): Promise<void> {
    const rows = this.appended.get(entity);
    this.appended.delete(entity);
    if (rows) await this.insert(entity, rows);
  }
}

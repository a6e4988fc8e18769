import type { FindOptionsWhere, ObjectLiteral } from 'typeorm';
import { Connection, type Entity, type Reader, type Transaction } from './connection';
import type { DatabaseTarget, Dialect, Engine, EngineOptions, PoolStatus } from './engine';
import { StoreUnavailableError } from './errors';
import { isUpToDate, migrate } from './migrate';
import { openEngine, withEngine } from './open-engine';
import type { Expected } from './read-ahead';
import type { Sql } from './sql';
import { inTransaction, withLease } from './transaction';
import { WriteQueue } from './write-queue';

export { describeTarget } from './open-engine';

export class Store implements Reader {
  readonly dialect: Dialect;
  /** Told of each read or write that fails because the database cannot answer just now. */
  onUnavailable: ((error: StoreUnavailableError) => void) | undefined;
  private readonly queue: WriteQueue;
  private readonly watchers = new Set<{ entity: Entity<unknown>; notify: () => void }>();

  private constructor(
    private readonly engine: Engine,
    /** The migrations that opening this store ran. */
    readonly migrationsRun: string[],
  ) {
    this.dialect = engine.dialect;
    this.queue = new WriteQueue(engine, (tx) => {
      for (const { entity, notify } of this.watchers) if (tx.insertedInto.has(entity)) notify();
    });
  }

  /** Connects and migrates. */
  static async open(target: DatabaseTarget, options: EngineOptions = {}): Promise<Store> {
    const engine = await openEngine(target, options);
    try {
      return new Store(engine, (await isUpToDate(engine)) ? [] : await withEngine(target, migrate));
    } catch (error) {
      await engine.close();
      throw error;
    }
  }

  query<Row>(statement: Sql): Promise<Row[]> {
    return this.read((connection) => connection.query(statement));
  }

  find<Row extends ObjectLiteral>(entity: Entity<Row>, where: FindOptionsWhere<Row>): Promise<Row[]> {
    return this.read((connection) => connection.find(entity, where));
  }

  /** Every read in `work` sees the store as it was at one moment. Writers are not held up. */
  snapshot<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    const { engine } = this;
    return this.read((connection) =>
      inTransaction(engine, connection.runner, engine.beginSnapshot, () => work(connection)),
    );
  }

  /**
   * Runs `work` under the write lock, all or nothing, and resolves once it is on disk. It may run twice.
   * `expected` names look-ups that it will make, so that they can be read ahead for a whole group.
   */
  write<T>(work: (tx: Transaction) => Promise<T>, expected: readonly Expected[] = []): Promise<T> {
    return this.queue.add(work, false, expected).catch(this.reportAndThrow);
  }

  /** As `write`, in a transaction of its own and at most once: for long work, or work with side effects. */
  writeAlone<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
    return this.queue.add(work, true).catch(this.reportAndThrow);
  }

  /** Calls `notify` after this process commits new rows of `entity`. Returns the function that stops it. */
  onInsert(entity: Entity<unknown>, notify: () => void): () => void {
    const watcher = { entity, notify };
    this.watchers.add(watcher);
    return () => void this.watchers.delete(watcher);
  }

  status(): { waitingWrites: number; pool: PoolStatus } {
    return { waitingWrites: this.queue.depth, pool: this.engine.poolStatus() };
  }

  async close(): Promise<void> {
    await this.queue.idle();
    await this.engine.close();
  }

  private async read<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    const { engine } = this;
    try {
      return await withLease(engine, await engine.leaseReader(), (runner) =>
        work(new Connection(runner, this.dialect)),
      );
    } catch (error) {
      return this.reportAndThrow(error);
    }
  }

  private readonly reportAndThrow = (error: unknown): never => {
    if (error instanceof StoreUnavailableError) this.onUnavailable?.(error);
    throw error;
  };
}

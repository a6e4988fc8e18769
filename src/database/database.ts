import { QueryFailedError, type FindOptionsWhere, type ObjectLiteral } from 'typeorm';
import { StoreUnavailableError } from '../errors';
import { SERVICE, type Asker, type Effort, type Party } from '../fairness';
import { BriefReads } from './brief-reads';
import { Connection, type Reader } from './connection';
import type { Dialect } from './dialect';
import type { DatabaseTarget, Engine, EngineOptions, PoolStatus } from './engine';
import { Lanes, type Lane } from './lanes';
import type { Entity } from './layout';
import { inTransaction } from './lease';
import { asIfMigrated, isUpToDate, migrate } from './migrate';
import { openEngine, withEngine } from './open-engine';
import type { Expected } from './read-ahead';
import { RequestReader } from './request-reader';
import type { Sql } from './sql';
import { Backlog, type Transaction } from './transaction';
import { WriteQueue } from './write-queue';

export class Database implements Reader {
  readonly dialect: Dialect;
  /** Told of each read or write that fails because the database cannot answer just now. */
  onUnavailable: ((error: StoreUnavailableError) => void) | undefined;
  private readonly queue: WriteQueue;
  private readonly lanes: Lanes;
  private readonly briefReads: BriefReads;
  private readonly watchers = new Set<{ entity: Entity<unknown>; notify: () => void }>();

  private constructor(
    private readonly engine: Engine,
    /** The migrations that opening this store ran. */
    readonly migrationsRun: string[],
    /** Its tables are of an earlier release, or not there. */
    private readonly outdated: boolean,
  ) {
    this.dialect = engine.dialect;
    this.lanes = new Lanes(engine);
    this.briefReads = new BriefReads(
      engine.dialect,
      (statement, lane, asker) => this.read((connection) => connection.query(statement), lane, asker),
      Math.max(1, engine.readers.lookUps >> 1),
    );
    this.queue = new WriteQueue(engine, (tx) => {
      for (const { entity, notify } of this.watchers) if (tx.insertedInto.has(entity)) notify();
    });
  }

  /** Connects and migrates. If it is to stay `untouched`, only `snapshot` is sure to work, and may run its work twice. */
  static async open(target: DatabaseTarget, options: EngineOptions): Promise<Database> {
    const { schema, untouched } = options;
    const engine = await openEngine(target, options);
    try {
      const outdated = !(await isUpToDate(engine));
      const ran = outdated && !untouched ? await withEngine(target, { schema }, migrate) : [];
      return new Database(engine, ran, outdated && !!untouched);
    } catch (error) {
      await engine.close();
      throw error;
    }
  }

  /** `guard` reads by `selectAll` under the write lock before each group of writes, and may refuse them all. */
  guardWrites(guard: (db: Reader) => Promise<void>): void {
    this.queue.guard = guard;
  }

  /** For look-ups. What a request scans goes through `readerFor`. */
  query<Row>(statement: Sql): Promise<Row[]> {
    return this.read((connection) => connection.query(statement));
  }

  find<Row extends ObjectLiteral>(entity: Entity<Row>, where: FindOptionsWhere<Row>): Promise<Row[]> {
    return this.read((connection) => connection.find(entity, where));
  }

  readerFor(effort: Effort, lane: Lane = 'scans'): Reader {
    return new RequestReader(this.dialect, effort, (work) => this.read(work, lane, effort));
  }

  /** Only for statements of `selectAll` that read at most `BRIEF_ROWS` rows, by an index. They wait for no scan. */
  briefReaderFor(effort: Effort): Reader {
    const { dialect } = this;
    const query = <Row>(statement: Sql): Promise<Row[]> =>
      this.briefReads.query(effort, statement) as Promise<Row[]>;
    return new RequestReader(dialect, effort, (work) => work({ dialect, query, find: this.find.bind(this) }));
  }

  /** For scans that outlive a request, or belong to none. Whoever asks must bound what they read. */
  scanning(party: Party): Reader {
    const asker = { party };
    return {
      dialect: this.dialect,
      query: (statement) => this.read((connection) => connection.query(statement), 'scans', asker),
      find: (entity, where) => this.read((connection) => connection.find(entity, where), 'scans', asker),
    };
  }

  /** Every read in `work` sees the store as it was at one moment. Writers are not held up. */
  snapshot<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    const { engine } = this;
    return this.read(
      (connection) => inTransaction(engine, connection.runner, engine.beginSnapshot, () => work(connection)),
      'scans',
    ).catch((error: unknown) => {
      if (!this.outdated || !(error instanceof QueryFailedError)) throw error;
      // A rehearsal holds the write lock, so it is only for work that needs what the tables lack.
      return asIfMigrated(engine, (runner) => work(new Connection(runner, this.dialect)));
    });
  }

  /**
   * Runs `work` under the write lock, all or nothing, and resolves once it is on disk. It may run twice.
   * It must be short, and is dropped if `asker` stops before its turn.
   * `expected` names look-ups that it will make, so that they can be read ahead for a whole group.
   */
  async write<T>(
    work: (tx: Transaction) => Promise<T>,
    asker: Asker = SERVICE,
    expected: readonly Expected[] = [],
  ): Promise<T> {
    try {
      return await this.queue.add({ work, asker, expected, long: false });
    } catch (error) {
      if (!(error instanceof Backlog)) return this.reportAndThrow(error);
      // Once begun, it is finished whether or not anybody waits.
      const steadfast = { party: asker.party };
      while (await this.write(error.step, steadfast));
      return this.write(work, steadfast, expected);
    }
  }

  /** As `write`, in a transaction of its own and at most once: for long work, or work with side effects. */
  writeAlone<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
    return this.queue.add({ work, asker: SERVICE, expected: [], long: true }).catch(this.reportAndThrow);
  }

  /** Calls `notify` after this process commits new rows of `entity`. */
  onInsert(entity: Entity<unknown>, notify: () => void): void {
    this.watchers.add({ entity, notify });
  }

  status(): { waitingWrites: number; pool: PoolStatus } {
    const pool = this.engine.poolStatus();
    return { waitingWrites: this.queue.depth, pool: { ...pool, waiting: pool.waiting + this.lanes.waiting } };
  }

  async close(): Promise<void> {
    await this.queue.idle();
    await this.engine.close();
  }

  private read<T>(
    work: (connection: Connection) => Promise<T>,
    lane: Lane = 'lookUps',
    asker = SERVICE,
  ): Promise<T> {
    return this.lanes
      .read(lane, asker, (runner) => work(new Connection(runner, this.dialect)))
      .catch(this.reportAndThrow);
  }

  private readonly reportAndThrow = (error: unknown): never => {
    if (error instanceof StoreUnavailableError) this.onUnavailable?.(error);
    throw error;
  };
}

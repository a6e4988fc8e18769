import { Connection } from '../connection';
import { createDataSource } from '../data-source';
import { messageOf, OperatorError } from '../errors';
import { raw, sql, type Sql } from '../sql';
import { sqliteDialect } from '../sqlite/dialect';

type Run = <Row>(statement: Sql) => Promise<Row[]>;

/** Keyed items on disk. Items must survive JSON. */
export class Pile<Item> {
  size = 0;
  private waiting: [string | number, Item][] = [];
  private writing: Promise<unknown> = Promise.resolve();
  private indexed = false;

  constructor(
    private readonly run: Run,
    private readonly name: string,
    private readonly batchSize: number,
  ) {}

  /** Call `spill` between runs of these, or they stay in memory. */
  add(key: string | number, item: Item): void {
    this.size++;
    this.waiting.push([key, item]);
  }

  /** Starts to write what has been added, and lets the caller work on meanwhile. */
  async spill(): Promise<void> {
    if (this.waiting.length >= this.batchSize) await this.write();
  }

  /** Does the slow part of reading in order ahead of time. Nothing may be added after it. */
  async sort(): Promise<void> {
    await this.settle();
    const { name } = this;
    await this.run(
      raw(`CREATE TEMP TABLE IF NOT EXISTS ${name}_sorted AS SELECT item FROM ${name} ORDER BY key`),
    );
  }

  /** In the order of their keys, or else as they were added. */
  async *batches({ sorted = false } = {}): AsyncGenerator<Item[]> {
    await (sorted ? this.sort() : this.settle());
    const table = raw(sorted ? `${this.name}_sorted` : this.name);
    const read = (start: number): Promise<Item[]> =>
      inBackground(this.select(sql`${table} WHERE rowid > ${start} AND rowid <= ${start + this.batchSize}`));
    let next = read(0);
    for (let start = 0; start < this.size; start += this.batchSize) {
      const batch = await next;
      next = read(start + this.batchSize);
      yield batch;
    }
    await next;
  }

  async withKeys(keys: readonly string[]): Promise<Item[]> {
    if (!this.size || !keys.length) return [];
    await this.settle();
    if (!this.indexed) await this.run(raw(`CREATE INDEX ${this.name}_keys ON ${this.name} (key)`));
    this.indexed = true;
    return this.select(sql`${raw(this.name)} WHERE ${sqliteDialect.among('key', keys)}`);
  }

  /** The items of each key that was added more than once. */
  async repeats(): Promise<Item[][]> {
    await this.settle();
    return this.select<Item[]>(
      raw(
        `(SELECT '[' || group_concat(item) || ']' AS item FROM ${this.name} GROUP BY key HAVING count(*) > 1)`,
      ),
    );
  }

  private async select<Selected = Item>(source: Sql): Promise<Selected[]> {
    const [row] = await this.run<{ list: string | null }>(
      sql`SELECT group_concat(item) AS list FROM ${source}`,
    );
    return JSON.parse(`[${row?.list ?? ''}]`) as Selected[];
  }

  private async write(): Promise<void> {
    const rows = JSON.stringify(this.waiting);
    this.waiting = [];
    await this.writing;
    this.writing = inBackground(
      this.run(sql`INSERT INTO ${raw(this.name)} SELECT value ->> 0, value -> 1 FROM jsonb_each(${rows})`),
    );
  }

  private async settle(): Promise<void> {
    if (this.waiting.length) await this.write();
    await this.writing;
  }
}

/** For a promise that is awaited later: failing before then must not end the process. */
export function inBackground<T>(work: Promise<T>): Promise<T> {
  work.catch(() => undefined);
  return work;
}

export interface Scratch {
  pile<Item>(batchSize?: number): Promise<Pile<Item>>;
}

/**
 * Room on disk for more than fits in memory. SQLite unlinks its temporary files as it opens them,
 * so not even a killed process leaves anybody's data behind.
 */
export async function withScratch<T>(work: (scratch: Scratch) => Promise<T>): Promise<T> {
  const source = await createDataSource({ type: 'sqlite', path: ':memory:' }).initialize();
  const connection = new Connection(source.createQueryRunner(), sqliteDialect);
  let last: Promise<unknown> = Promise.resolve();
  const run: Run = <Row>(statement: Sql) => {
    const result = last.then(() => connection.query<Row>(statement));
    last = result.catch(() => undefined);
    return result.catch((error: unknown) => {
      throw new OperatorError(
        `Cannot use temporary files (${messageOf(error)}). Set TMPDIR to a folder with room.`,
      );
    });
  };
  let count = 0;
  try {
    for (const pragma of ['temp_store = FILE', 'temp.journal_mode = OFF', 'temp.secure_delete = OFF'])
      await run(raw(`PRAGMA ${pragma}`));
    return await work({
      async pile<Item>(batchSize = 1000) {
        const name = `pile_${++count}`;
        await run(raw(`CREATE TEMP TABLE ${name} (key, item)`));
        return new Pile<Item>(run, name, batchSize);
      },
    });
  } finally {
    await last;
    await source.destroy();
  }
}

import DataLoader from 'dataloader';
import type { Reader } from './connection';
import type { ListRow } from './projection';
import { join, raw, sql, type Sql } from './sql';

/** How to find any number of records by one of their keys, in one statement of `selectAll`. */
export interface Lookup<Item> {
  fetch(db: Reader, keys: readonly string[]): Promise<Item[]>;
  keyOf(item: Item): string;
  /**
   * Lets an answer outlive changes to the table's other rows. `keyIn` is the property that holds the key, if one does.
   * Left out, a write to any table that the statement names outdates all its answers.
   */
  dependsOnOneRow?: { table: string; idOf(item: Item): string | null; keyIn?: string };
}

/** A look-up that a write is going to make. It is only a hint: the write is the same without it. */
export type Expected = readonly [lookup: Lookup<unknown>, key: string | undefined];

/** `id` is there if it concerns one row. */
export interface RowChange {
  table: string;
  id?: unknown;
  isNew?: boolean;
  values: Readonly<Record<string, unknown>>;
}

interface Answers {
  statement: string;
  /** A key that was looked for and not found is there, with no item. */
  found: Map<string, unknown>;
}

/**
 * What a group of writes is going to look up, read for all of them at once. It is read under the write lock,
 * so only the transaction's own writes can outdate it, and it is told of each.
 */
export class ReadAhead {
  private readonly answers = new Map<Lookup<unknown>, Answers>();

  async fill(db: Reader, expected: readonly Expected[]): Promise<void> {
    const lookups = [...new Set(expected.map(([lookup]) => lookup))];
    await Promise.all(lookups.map((lookup) => this.read(db, lookup, expected)));
  }

  of<Item>(lookup: Lookup<Item>): ReadonlyMap<string, Item | undefined> | undefined {
    return this.answers.get(lookup)?.found as Map<string, Item | undefined> | undefined;
  }

  /** Forgets all that `change` may have outdated; without one, everything. */
  forget(change?: RowChange): void {
    for (const [{ dependsOnOneRow: row }, { statement, found }] of this.answers) {
      if (change && !statement.includes(change.table)) continue;
      if (change?.id === undefined || row?.table !== change.table) {
        found.clear();
        continue;
      }
      if (row.keyIn) found.delete(change.values[row.keyIn] as string);
      if (row.keyIn && change.isNew) continue;
      for (const [key, item] of found)
        if (item ? row.idOf(item) === change.id : !row.keyIn) found.delete(key);
    }
  }

  private async read(db: Reader, lookup: Lookup<unknown>, expected: readonly Expected[]): Promise<void> {
    const answers: Answers = { statement: '', found: new Map() };
    const watched: Reader = {
      dialect: db.dialect,
      query: (statement) => ((answers.statement += statement.text), db.query(statement)),
      find: db.find,
    };
    for (const [wanted, key] of expected) if (wanted === lookup && key) answers.found.set(key, undefined);
    for (const item of await lookup.fetch(watched, [...answers.found.keys()]))
      answers.found.set(lookup.keyOf(item), item);
    this.answers.set(lookup, answers);
  }
}

/** The statements of `selectAll` that it is given at once go to the database as one. */
export function inOneTrip(db: Reader): Reader {
  const loader = new DataLoader<Sql, ListRow[]>(
    async (statements) => {
      const cells = statements.map((statement, index) => sql`(${statement}) AS ${raw(`list${index}`)}`);
      const [row = {}] = await db.query<Record<string, string | null>>(sql`SELECT ${join(cells, ', ')}`);
      return statements.map((_, index) => [{ list: row[`list${index}`] ?? null }]);
    },
    { cache: false },
  );
  return {
    dialect: db.dialect,
    query: <Row>(statement: Sql) => loader.load(statement) as Promise<Row[]>,
    find: () => Promise.reject(new Error('A look-up must be written in SQL, which shows its tables.')),
  };
}

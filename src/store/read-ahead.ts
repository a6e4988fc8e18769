import type { Reader } from './connection';

/** How to find any number of records by one of their keys, in one statement. */
export interface Lookup<Item> {
  fetch(db: Reader, keys: readonly string[]): Promise<Item[]>;
  keyOf(item: Item): string;
}

/** A look-up that a write is going to make. It is only a hint: the write is the same without it. */
export type Expected = readonly [lookup: Lookup<unknown>, key: string | undefined];

/**
 * What a group of writes is going to look up, read for all of them at once. It is read under the write lock,
 * so only the transaction's own writes can outdate it, and each of those makes it forget what they may change.
 */
export class ReadAhead {
  private readonly answers = new Map<Lookup<unknown>, Map<string, unknown>>();

  async fill(db: Reader, expected: readonly Expected[]): Promise<void> {
    for (const lookup of new Set(expected.map(([lookup]) => lookup))) {
      const found = new Map<string, unknown>();
      for (const [wanted, key] of expected) if (wanted === lookup && key) found.set(key, undefined);
      for (const item of await lookup.fetch(db, [...found.keys()])) found.set(lookup.keyOf(item), item);
      this.answers.set(lookup, found);
    }
  }

  /** A key that was looked for and not found is there, with no item. */
  of<Item>(lookup: Lookup<Item>): ReadonlyMap<string, Item | undefined> | undefined {
    return this.answers.get(lookup) as Map<string, Item | undefined> | undefined;
  }

  /** Without `keys`, everything. */
  forget(keys?: readonly (string | null)[]): void {
    if (!keys) return this.answers.clear();
    for (const found of this.answers.values()) for (const key of keys) if (key) found.delete(key);
  }
}

export async function lookUp<Item>(db: Reader, lookup: Lookup<Item>, key: string): Promise<Item | undefined> {
  const known = db.readAhead?.of(lookup);
  return known?.has(key) ? known.get(key) : (await lookup.fetch(db, [key]))[0];
}

import type { FindOptionsWhere, ObjectLiteral } from 'typeorm';
import { CHARACTERS_AN_OBJECT, type Effort } from '../fairness';
import type { Reader } from './connection';
import type { Dialect } from './dialect';
import type { Entity } from './layout';
import type { Sql } from './sql';

type Read = <T>(work: (connection: Reader) => Promise<T>) => Promise<T>;

/** Lists come as one text, so this is nearly all of what any statement gives. */
function charactersIn(rows: readonly unknown[]): number {
  let characters = 0;
  for (const row of rows)
    for (const cell of Object.values(row as object)) characters += typeof cell === 'string' ? cell.length : 8;
  return characters;
}

/** Reads for one request, and counts what it reads. A statement that is under way is not asked again. */
export class RequestReader implements Reader {
  constructor(
    readonly dialect: Dialect,
    private readonly effort: Effort,
    private readonly read: Read,
  ) {}

  query<Row>(statement: Sql): Promise<Row[]> {
    const { memory } = this.effort;
    const key = JSON.stringify(statement.values) + statement.text;
    const underWay = memory.get(key) as Promise<Row[]> | undefined;
    if (underWay) return underWay.then((rows) => this.countedAgain(rows));
    const rows = this.counted<Row>(statement).finally(() => memory.delete(key));
    memory.set(key, rows);
    return rows;
  }

  find<Row extends ObjectLiteral>(entity: Entity<Row>, where: FindOptionsWhere<Row>): Promise<Row[]> {
    return this.read((connection) => connection.find(entity, where));
  }

  /** Each who shares a statement decodes a copy of their own. */
  private async countedAgain<Row>(rows: Row[]): Promise<Row[]> {
    const { effort } = this;
    const characters = charactersIn(rows);
    while (!effort.keepRead(characters) && !effort.stopped) await effort.waiting;
    await effort.pace(characters / CHARACTERS_AN_OBJECT);
    if (effort.stopped) throw effort.stopped;
    return rows;
  }

  /** A request that must wait for room holds no rows meanwhile: it reads them again. */
  private async counted<Row>(statement: Sql): Promise<Row[]> {
    const { effort } = this;
    let characters = 0;
    const attempt = async (connection: Reader): Promise<Row[] | undefined> => {
      const rows = effort.waiting ? undefined : await connection.query<Row>(statement);
      return rows && effort.keepRead((characters = charactersIn(rows))) ? rows : undefined;
    };
    for (;;) {
      const rows = await this.read(attempt);
      // Decoding rows is work for the event loop.
      await effort.pace(rows ? characters / CHARACTERS_AN_OBJECT : 0);
      if (effort.stopped) throw effort.stopped;
      if (rows) return rows;
    }
  }
}

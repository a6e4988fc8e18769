import { QueryFailedError } from 'typeorm';
import { FairQueue, SERVICE, type Asker } from '../fairness';
import { MAX_ROWS } from './connection';
import type { Dialect } from './dialect';
import type { Lane } from './lanes';
import type { ListRow } from './projection';
import { raw, sql, type Sql } from './sql';

/** A page of the largest size, and the row that tells whether another follows. */
export const BRIEF_ROWS = 201;
const MAX_TOGETHER = Math.floor(MAX_ROWS / BRIEF_ROWS);
/** A longer list among the values would be parsed again for each row. */
const MAX_CHARACTERS = 2000;
const MAX_TRIP_MS = 250;

type Run = <Row>(statement: Sql, lane: Lane, asker: Asker) => Promise<Row[]>;

interface Ask {
  asker: Asker;
  statement: Sql;
  resolve: (rows: ListRow[]) => void;
  reject: (error: unknown) => void;
}

function hasBriefValues({ values }: Sql): boolean {
  let characters = 0;
  for (const value of values) characters += typeof value === 'string' ? value.length : Infinity;
  return characters <= MAX_CHARACTERS;
}

/** A trip belongs to no one request, and so has a time limit of its own. */
class Trip implements Asker {
  readonly party = SERVICE.party;
  stopped: Error | undefined;

  onStop(react: () => void): () => void {
    const timer = setTimeout(() => {
      this.stopped = new Error('A shared statement took too long.');
      react();
    }, MAX_TRIP_MS);
    return () => clearTimeout(timer);
  }
}

/**
 * Runs the statements of `selectAll` that read at most `BRIEF_ROWS` rows by an index. A trip to the database costs
 * more than such a statement, so those that wait with the same text share one, each with its own values.
 */
export class BriefReads {
  private readonly waiting = new FairQueue<Ask>();

  constructor(
    private readonly dialect: Dialect,
    private readonly run: Run,
    private freeTrips: number,
  ) {}

  query(asker: Asker, statement: Sql): Promise<ListRow[]> {
    if (!hasBriefValues(statement)) return this.run(statement, 'scans', asker);
    return new Promise((resolve, reject) => {
      this.waiting.add(asker.party.path, { asker, statement, resolve, reject });
      if (this.waiting.size === 1) setImmediate(() => this.start());
    });
  }

  private start(): void {
    while (this.freeTrips && this.waiting.size) {
      const asks = this.nextTrip();
      if (!asks.length) return;
      this.freeTrips--;
      void this.answer(asks).then(() => {
        this.freeTrips++;
        this.start();
      });
    }
  }

  /** Whoever's turn it is, and then in their turns those who can come along. */
  private nextTrip(): Ask[] {
    const asks: Ask[] = [];
    const fits = ({ asker, statement }: Ask): boolean =>
      !asks[0] || !!asker.stopped || statement.text === asks[0].statement.text;
    for (let ask; asks.length < MAX_TOGETHER && (ask = this.waiting.take(fits));) {
      if (ask.asker.stopped) ask.reject(ask.asker.stopped);
      else asks.push(ask);
    }
    return asks;
  }

  private async answer(asks: readonly Ask[]): Promise<void> {
    const trip = new Trip();
    try {
      const rows = await this.run<ListRow & { place: number }>(this.together(asks), 'lookUps', trip);
      // The next trip leaves first, and the database works while these are decoded.
      setImmediate(() => rows.forEach(({ place, list }) => asks[place]?.resolve([{ list }])));
    } catch (error) {
      // One's values must neither fail the others nor hold them up, so each tries again in its own turn.
      const mayBeOnesFault = !!trip.stopped || error instanceof QueryFailedError;
      for (const { statement, asker, resolve, reject } of asks) {
        if (mayBeOnesFault) this.run<ListRow>(statement, 'scans', asker).then(resolve, reject);
        else reject(error);
      }
    }
  }

  private together(asks: readonly Ask[]): Sql {
    const columns: string[] = [];
    const text = (asks[0] as Ask).statement.text.replace(/\?/g, () => {
      columns.push(`value${columns.length}`);
      return `ask.${columns.at(-1)}`;
    });
    const given = this.dialect.rowSource(
      ['integer', ...columns.map(() => 'text')],
      asks.map(({ statement }, place) => [place, ...statement.values]),
    );
    return sql`WITH ask (${raw(['place', ...columns].join(', '))}) AS MATERIALIZED (${given})
      SELECT place, (${raw(text)}) AS list FROM ask`;
  }
}

import { Client } from 'pg';

/** The server keeps a plan for each, until the connection closes. Statements past this many are planned every time. */
const MAX_PREPARED = 200;

/** Names its statements, so that PostgreSQL plans each once: planning a look-up takes longer than running it. */
export class PreparingClient extends Client {
  private readonly names = new Map<string, string>();

  override query(text: unknown, values?: unknown, callback?: unknown): never {
    const preparable = typeof text === 'string' && Array.isArray(values) && values.length > 0;
    const statement = preparable ? { text, name: this.nameOf(text) } : text;
    return super.query(statement as never, values as never, callback as never) as never;
  }

  private nameOf(text: string): string | undefined {
    const { names } = this;
    if (!names.has(text) && names.size < MAX_PREPARED) names.set(text, `statement_${names.size}`);
    return names.get(text);
  }
}

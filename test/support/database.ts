import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client } from 'pg';

/** A server on which the tests may create and drop databases. Unset, they run on SQLite. */
export const POSTGRES_URL = process.env.TEST_DATABASE_URL;
export const onPostgres = !!POSTGRES_URL;

export const ADMIN_PASSWORD = 'correct horse battery';

async function administer(statement: string) {
  const client = new Client(POSTGRES_URL);
  await client.connect();
  await client.query(statement).finally(() => client.end());
}

export interface Place {
  /** The settings that make a service or a command use this place. */
  env: Record<string, string>;
  folder: string;
  remove(): Promise<void>;
}

/** An empty data folder and database, of the kind under test unless `kind` says otherwise. */
export async function createPlace(
  kind: 'sqlite' | 'postgres' = onPostgres ? 'postgres' : 'sqlite',
): Promise<Place> {
  const folder = mkdtempSync(join(tmpdir(), 'users-gateway-test-'));
  const name = `users_gateway_test_${randomBytes(6).toString('hex')}`;
  const env: Record<string, string> = { DATA_DIR: folder, PORT: '0', ADMIN_PASSWORD };
  if (kind === 'postgres') {
    await administer(`CREATE DATABASE ${name}`);
    env.DATABASE_URL = Object.assign(new URL(POSTGRES_URL!), { pathname: `/${name}` }).href;
  }
  const remove = async () => {
    if (kind === 'postgres') await administer(`DROP DATABASE ${name} WITH (FORCE)`);
    rmSync(folder, { recursive: true, force: true });
  };
  return { env, folder, remove };
}

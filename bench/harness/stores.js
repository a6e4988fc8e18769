const { hash } = require('node:crypto');
const fs = require('node:fs');
const { dirname, join } = require('node:path');
const { Readable } = require('node:stream');
const { finished, pipeline } = require('node:stream/promises');
const { Client } = require('pg');
const { records } = require('./organisation');
const { runToEnd } = require('./processes');
const { COMMAND, DATA_FOLDER, PASSWORD, POSTGRES_URL } = require('./settings');

async function administer(statement, url = POSTGRES_URL) {
  const client = new Client(url);
  await client.connect();
  return (await client.query(statement).finally(() => client.end())).rows;
}

function storeCalled(database, label) {
  const name = `users_gateway_bench_${database.toLowerCase()}_${label}`;
  const folder = join(DATA_FOLDER, name);
  const file = join(folder, 'store.sqlite');
  const postgres = database === 'PostgreSQL';
  const url = postgres ? Object.assign(new URL(POSTGRES_URL), { pathname: name }).href : `sqlite:${file}`;
  const env = {
    DATA_DIR: folder,
    DATABASE_URL: url,
    SECRET_KEY: 'a key for the benchmark and nothing else',
    ADMIN_LOGIN: 'a.root',
    ADMIN_PASSWORD: PASSWORD,
  };
  const remove = async () => {
    fs.rmSync(folder, { recursive: true, force: true });
    if (postgres) await administer(`DROP DATABASE IF EXISTS ${name} WITH (FORCE)`);
  };
  return { name, folder, file, postgres, env, remove, stamp: join(folder, 'seeded-from') };
}

async function emptyStore(database, label) {
  const store = storeCalled(database, label);
  await store.remove();
  fs.mkdirSync(store.folder, { recursive: true });
  if (store.postgres) await administer(`CREATE DATABASE ${store.name}`);
  return store;
}

/** A seeded store is kept for as long as the data and the tables stay the same. */
function fingerprint() {
  const migrations = join(dirname(COMMAND), '../store/migrations');
  const files = fs.readdirSync(migrations).filter((name) => name.endsWith('.js'));
  const sources = [require.resolve('./organisation'), ...files.map((name) => join(migrations, name))];
  return hash('sha256', sources.map((path) => fs.readFileSync(path)).join());
}

/** Fills a new store through the `import` command, and returns what that cost. */
async function seed(database, users) {
  console.error(`Importing ${users.toLocaleString('en')} users into ${database}…`);
  const store = await emptyStore(database, users);
  const file = join(store.folder, 'users.jsonl');
  const lines = Readable.from(records(users)).map((record) => `${JSON.stringify(record)}\n`);
  await pipeline(lines, fs.createWriteStream(file));
  const result = await runToEnd([COMMAND, 'import', file], store.env);
  fs.rmSync(file);
  if (result.status !== 0) throw new Error(`The import failed:\n${result.output}`);
  // Autovacuum would do this within minutes, in the middle of a measurement.
  if (store.postgres) await administer('VACUUM ANALYZE', store.env.DATABASE_URL);
  fs.writeFileSync(store.stamp, fingerprint());
  return result;
}

/** For reading only: it is kept from one run to the next. */
async function seededStore(database, users) {
  const store = storeCalled(database, users);
  const isCurrent =
    fs.existsSync(store.stamp) &&
    fs.readFileSync(store.stamp, 'utf8') === fingerprint() &&
    (!store.postgres || (await administer(`SELECT FROM pg_database WHERE datname = '${store.name}'`)).length);
  if (!isCurrent) await seed(database, users);
  return store;
}

async function copyOfSeeded(database, users, label) {
  const original = await seededStore(database, users);
  const copy = storeCalled(database, label);
  await copy.remove();
  fs.cpSync(original.folder, copy.folder, { recursive: true });
  if (copy.postgres) await administer(`CREATE DATABASE ${copy.name} TEMPLATE ${original.name}`);
  return copy;
}

/** A store in service is in the system's file cache. One that was kept from an earlier run may not be. */
async function readIntoFileCache({ postgres, file, env }) {
  if (!postgres) return finished(fs.createReadStream(file, { highWaterMark: 2 ** 22 }).resume());
  await administer(
    `CREATE EXTENSION IF NOT EXISTS pg_prewarm;
    SELECT pg_prewarm(oid, 'read') FROM pg_class WHERE relnamespace = 'public'::regnamespace AND relkind IN ('r', 'i')`,
    env.DATABASE_URL,
  ).catch((error) => console.error(`Reads may wait for the disk, as pg_prewarm failed: ${error.message}`));
}

module.exports = { administer, copyOfSeeded, emptyStore, readIntoFileCache, seed, seededStore };

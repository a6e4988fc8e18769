import { randomBytes, randomUUID } from 'node:crypto';
import { access, constants, link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { MIN_KEY_LENGTH, type Settings } from './settings';
import { codeOf, messageOf, OperatorError } from './store/errors';

export function keyFileOf(settings: Settings): string {
  return join(settings.DATA_DIR, 'secret.key');
}

async function ensureFolder(folder: string, setting: string): Promise<void> {
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await access(folder, constants.W_OK);
  } catch (error) {
    throw new OperatorError(
      `Cannot write to ${folder} (${codeOf(error) ?? messageOf(error)}). Set ${setting} to a place that this user can write to.`,
    );
  }
}

/** An instance on PostgreSQL that has a key and an SMTP server needs no folder at all. */
export async function prepareFolders(settings: Settings): Promise<void> {
  const { database, DATABASE_URL, DATA_DIR, SECRET_KEY, SMTP_URL } = settings;
  if (!DATABASE_URL || !SECRET_KEY || !SMTP_URL) await ensureFolder(DATA_DIR, 'DATA_DIR');
  if (DATABASE_URL && database.type === 'sqlite') await ensureFolder(dirname(database.path), 'DATABASE_URL');
}

/** Linking publishes the file whole or not at all, so processes that start together all read the first one's key. */
async function generateKeyFile(file: string): Promise<void> {
  const draft = `${file}.${randomUUID()}`;
  try {
    await writeFile(draft, `${randomBytes(32).toString('hex')}\n`, { mode: 0o600, flush: true });
    await link(draft, file);
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw new OperatorError(`Cannot write ${file}: ${messageOf(error)}`);
  } finally {
    await rm(draft, { force: true });
  }
}

/** A store that is `bound` to a key gets no new one, which would only be mistaken for the right one. */
export async function secretKeyOf(settings: Settings, bound: boolean): Promise<string> {
  if (settings.SECRET_KEY) return settings.SECRET_KEY;
  const file = keyFileOf(settings);
  await access(file).catch(() => {
    if (!bound) return generateKeyFile(file);
    throw new OperatorError(
      `This store needs the secret key that it was created with. Set SECRET_KEY, or bring back ${file}.`,
    );
  });
  const key = (await readFile(file, 'utf8')).trim();
  if (key.length < MIN_KEY_LENGTH)
    throw new OperatorError(`${file} does not hold a key. Bring it back from a backup, or set SECRET_KEY.`);
  return key;
}

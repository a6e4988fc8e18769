import { resolve } from 'node:path';
import { Command } from 'commander';
import { readSettings } from '../settings';
import { backUp } from '../store/copy/back-up';
import { OperatorError } from '../store/errors';
import { keyReminder } from './key-reminder';
import { requireStore } from './with-accounts';

async function backup(name: string): Promise<void> {
  const settings = readSettings(process.env);
  const { database } = settings;
  if (database.type !== 'sqlite') {
    throw new OperatorError(
      '"backup" is for SQLite. Back PostgreSQL up with pg_dump, or with "copy --to sqlite:<file>".',
    );
  }
  requireStore(settings);
  const file = resolve(name);
  await backUp(database.path, file);
  console.log(`Backed ${database.path} up to ${file}.`);
  console.log(keyReminder(settings));
}

export function backupCommand(): Command {
  return new Command('backup')
    .description('write a consistent copy of a SQLite store, which may be in use')
    .argument('<file>', 'a file that does not exist yet')
    .action(backup);
}

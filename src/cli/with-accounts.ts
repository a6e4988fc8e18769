import { existsSync } from 'node:fs';
import type { Accounts } from '../accounts/accounts';
import { openAccounts } from '../open-accounts';
import { readSettings, type Settings } from '../settings';
import { OperatorError } from '../store/errors';

/** So that a command run from the wrong folder says so, rather than starting an empty store there. */
export function requireStore({ database }: Settings): void {
  if (database.type === 'sqlite' && !existsSync(database.path)) {
    throw new OperatorError(
      `There is no store at ${database.path}. Set DATA_DIR or DATABASE_URL, or run "serve" to make one.`,
    );
  }
}

/** Runs a command's work on the configured store, beside any live server. */
export async function withAccounts<T>(
  work: (accounts: Accounts, settings: Settings) => Promise<T>,
  { create = false } = {},
): Promise<T> {
  const settings = readSettings(process.env);
  if (!create) requireStore(settings);
  const accounts = await openAccounts(settings);
  try {
    return await work(accounts, settings);
  } finally {
    await accounts.core.store.close();
  }
}

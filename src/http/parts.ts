import type { Logger } from 'pino';
import type { Accounts } from '../accounts/accounts';
import type { Settings } from '../settings';

/** What each group of routes is built from. */
export interface HttpParts {
  accounts: Accounts;
  settings: Settings;
  log: Logger;
  /** In a demo, the access token that the explorers start with. */
  demoToken: string | undefined;
}

import type { FastifyInstance } from 'fastify';
import type { Logger } from 'pino';
import type { Accounts } from '../accounts/accounts';
import type { Settings } from '../settings';

export async function restRoutes(
  _app: FastifyInstance,
  _parts: { accounts: Accounts; settings: Settings; log: Logger },
): Promise<void> {}

import type { DataSourceOptions } from 'typeorm';
import type { EngineOptions } from '../engine';
import { PreparingClient } from './preparing-client';

const CONNECT_TIMEOUT_MS = 3000;

export function postgresOptions(
  url: string,
  { statementTimeoutMs, poolSize }: EngineOptions,
): DataSourceOptions {
  const timeouts = statementTimeoutMs && {
    statement_timeout: statementTimeoutMs,
    // The server's own timeout cannot reach us over a connection that has gone silent.
    query_timeout: statementTimeoutMs + 500,
    // An instance that freezes must not keep the write lock from the others.
    idle_in_transaction_session_timeout: statementTimeoutMs,
  };
  return {
    type: 'postgres',
    url,
    applicationName: 'users-gateway',
    poolSize,
    connectTimeoutMS: CONNECT_TIMEOUT_MS,
    installExtensions: false,
    parseInt8: true,
    // The pool drops an idle connection that fails, and opens another when it needs one.
    poolErrorHandler: (): void => {},
    extra: {
      Client: PreparingClient,
      // PostgreSQL's JIT takes seconds to compile a list query that runs in milliseconds.
      onConnect: (client: PreparingClient) => client.query('SET jit = off'),
      keepAlive: true,
      // Commands have no timeouts: this is how they learn that the other end has gone.
      keepAliveInitialDelayMillis: 10_000,
      // A goodbye that a silent server never answers must not keep the process from ending.
      allowExitOnIdle: true,
      ...timeouts,
    },
  };
}

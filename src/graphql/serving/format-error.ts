import { randomUUID } from 'node:crypto';
import { GraphQLError, type GraphQLFormattedError } from 'graphql';
import type { Logger } from 'pino';
import { ErrorCode, Refusal, UnauthenticatedError } from '../../accounts/refusal';
import { StoreUnavailableError } from '../../store/errors';
import { redacted } from './redact';

function rootCause(error: unknown): unknown {
  return error instanceof GraphQLError && error.originalError ? rootCause(error.originalError) : error;
}

export function isUnavailable(error: unknown): boolean {
  return rootCause(error) instanceof StoreUnavailableError;
}

/** What a client is told of a top-level error. One that nobody foresaw is masked, and logged under an id. */
export function formatError(
  log: Logger,
  formatted: GraphQLFormattedError,
  error: unknown,
): GraphQLFormattedError {
  const cause = rootCause(error);
  const { locations, path } = formatted;
  const told = (message: string, extensions: Record<string, unknown>): GraphQLFormattedError => ({
    message,
    locations,
    path,
    extensions,
  });

  if (cause instanceof UnauthenticatedError) return told(cause.message, { code: 'UNAUTHENTICATED' });
  if (cause instanceof StoreUnavailableError)
    return told(cause.message, { code: 'SERVICE_UNAVAILABLE', retryable: true });
  if (cause instanceof Refusal) {
    const code = cause.code === ErrorCode.INVALID_INPUT ? 'BAD_USER_INPUT' : cause.code;
    return told(cause.message, { code, field: cause.problems[0].field });
  }
  if (cause instanceof GraphQLError)
    return { ...formatted, message: redacted(formatted.message, cause.message) };

  const errorId = randomUUID();
  log.error({ errorId, err: cause, path }, 'Unexpected error');
  return told(`Something went wrong on our side. The log has it under ${errorId}.`, {
    code: 'INTERNAL_SERVER_ERROR',
    errorId,
  });
}

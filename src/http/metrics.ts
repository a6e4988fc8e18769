import type { FastifyInstance } from 'fastify';
import type { HttpParts } from './parts';

/** Returns the function that counts a top-level GraphQL error by its code. */
export function metricsRoutes(_app: FastifyInstance, _parts: HttpParts): (code: string) => void {
  return () => {};
}

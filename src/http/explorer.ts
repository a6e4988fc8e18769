import type { FastifyInstance } from 'fastify';
import type { HttpParts } from './parts';

export async function explorerRoutes(_app: FastifyInstance, _parts: HttpParts): Promise<void> {}

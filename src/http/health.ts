import type { FastifyInstance } from 'fastify';
import { raw } from '../store/sql';
import type { HttpParts } from './parts';

export function healthRoutes(app: FastifyInstance, { accounts }: HttpParts): void {
  app.get('/healthz', async () => ({ status: 'ok' }));

  app.get('/readyz', async (_request, reply) => {
    try {
      await accounts.core.store.query(raw('SELECT 1 FROM meta LIMIT 1'));
      return { status: 'ready' };
    } catch {
      return reply.code(503).send({ status: 'unavailable' });
    }
  });
}

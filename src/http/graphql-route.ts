import { fastifyApolloHandler } from '@as-integrations/fastify';
import type { FastifyInstance } from 'fastify';
import { createContext } from '../graphql/context';
import { createSchema } from '../graphql/schema';
import { createApollo } from '../graphql/serving/apollo';
import type { HttpParts } from './parts';

export async function graphqlRoute(
  app: FastifyInstance,
  { accounts, settings, log }: HttpParts,
): Promise<void> {
  const apollo = createApollo(createSchema(), { introspection: settings.INTROSPECTION, log, plugins: [] });
  await apollo.start();
  app.addHook('onClose', () => apollo.stop());
  app.route({
    url: '/graphql',
    method: ['GET', 'POST'],
    handler: fastifyApolloHandler(apollo, {
      context: async (request) =>
        createContext(
          accounts,
          await accounts.sessions.authenticateHeader(request.headers.authorization),
          request.ip,
        ),
    }),
  });
}

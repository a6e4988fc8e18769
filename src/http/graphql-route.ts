import { fastifyApolloHandler } from '@as-integrations/fastify';
import type { FastifyInstance } from 'fastify';
import { createContext } from '../graphql/context';
import { asSubgraph } from '../graphql/federation';
import { createSchema } from '../graphql/schema';
import { createApollo } from '../graphql/serving/apollo';
import type { HttpParts } from './parts';
import { landingPage } from './sandbox';

export async function graphqlRoute(
  app: FastifyInstance,
  parts: HttpParts,
  _countError: (code: string) => void,
): Promise<void> {
  const { accounts, settings, log } = parts;
  const schema = settings.FEDERATION ? await asSubgraph(createSchema()) : createSchema();
  const apollo = createApollo(schema, {
    introspection: settings.INTROSPECTION,
    log,
    plugins: [landingPage(parts)],
  });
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

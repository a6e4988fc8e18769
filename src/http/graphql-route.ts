import { HeaderMap, type HTTPGraphQLRequest } from '@apollo/server';
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { GraphQLError, type FormattedExecutionResult } from 'graphql';
import { createContext, type Context } from '../graphql/context';
import { asSubgraph } from '../graphql/federation';
import { createSchema } from '../graphql/schema';
import { createApollo } from '../graphql/serving/apollo';
import { Deadline } from '../graphql/serving/deadline';
import { Executor } from '../graphql/serving/executor';
import { badRequest, errorFormatter, isUnavailable } from '../graphql/serving/format-error';
import { limitExceeded, type Limits } from '../graphql/serving/limits';
import { createSocketServer } from '../graphql/serving/socket-operations';
import type { HttpParts } from './parts';
import { landingPage } from './sandbox';
import { serveWebSockets } from './websocket';

const RETRY_AFTER_SECONDS = 1;
/** All that Apollo Server reads. */
const HEADERS = ['content-type', 'accept', 'apollo-require-preflight', 'x-apollo-operation-name'];

function forApollo({ method, headers, url, body }: FastifyRequest): HTTPGraphQLRequest {
  const passed = new HeaderMap();
  for (const name of HEADERS) {
    const value = headers[name];
    // To accept anything is the same as to say nothing, which needs no parsing.
    if (typeof value === 'string' && !(name === 'accept' && value === '*/*')) passed.set(name, value);
  }
  const mark = url.indexOf('?');
  return { method, headers: passed, search: mark < 0 ? '' : url.slice(mark), body };
}

/** The document that Apollo Server is about to parse. A persisted one was screened as it was stored. */
function sourceOf({ method, search, body }: HTTPGraphQLRequest): unknown {
  if (method === 'GET') return new URLSearchParams(search).get('query');
  return (body as { query?: unknown } | null | undefined)?.query;
}

/** Fastify's own messages may quote the request. */
function explained(limits: Limits, error: FastifyError): Error {
  const { statusCode = 500 } = error;
  if (statusCode === 413) return limitExceeded(limits, 'MAX_BODY_BYTES');
  if (statusCode === 415) return badRequest('Send the request with "Content-Type: application/json".', 415);
  return statusCode < 500 ? badRequest('The body is not valid JSON.') : error;
}

function statusOf(error: Error): number {
  if (isUnavailable(error)) return 503;
  return (error instanceof GraphQLError && (error.extensions.http as { status?: number })?.status) || 500;
}

function setStatus(reply: FastifyReply, status: number): FastifyReply {
  if (status === 503) reply.header('retry-after', RETRY_AFTER_SECONDS);
  return reply.code(status);
}

/**
 * Apollo Server knows an outage while authenticating only as a 500. And a client that reads plain JSON is
 * owed a 200 for any well-formed request, since it cannot tell our 400 from a proxy's.
 */
function corrected(status: number, type: string | undefined, body: string): number {
  if (status !== 400 && status !== 500) return status;
  const code = (JSON.parse(body) as FormattedExecutionResult).errors?.[0]?.extensions?.code;
  if (code === 'SERVICE_UNAVAILABLE') return 503;
  return status === 400 && code !== 'BAD_REQUEST' && type?.startsWith('application/json') ? 200 : status;
}

export async function graphqlRoute(
  app: FastifyInstance,
  parts: HttpParts,
  countError: (code: string) => void,
): Promise<void> {
  const { accounts, settings, log } = parts;
  const schema = settings.FEDERATION ? await asSubgraph(createSchema()) : createSchema();
  const executor = new Executor(schema, settings);
  const formatError = errorFormatter(log, countError);
  const serving = { executor, formatError, introspection: settings.INTROSPECTION, log };
  const apollo = createApollo(serving, [landingPage(parts)]);
  await apollo.start();
  app.addHook('onClose', () => apollo.stop());
  serveWebSockets(app, parts, createSocketServer(serving, accounts));

  app.setErrorHandler((thrown: FastifyError, _request, reply) => {
    const error = explained(settings, thrown);
    return setStatus(reply, statusOf(error)).send({ errors: [formatError(error)] });
  });

  app.route({
    url: '/graphql',
    // OPTIONS belongs to CORS.
    method: app.supportedMethods.filter((method) => method !== 'OPTIONS'),
    async handler(request, reply) {
      if (request.method !== 'POST') reply.header('cache-control', 'no-store');
      if (request.method !== 'POST' && request.method !== 'GET') {
        reply.header('allow', 'GET, POST');
        throw badRequest('Send GraphQL with POST, or a query with GET.', 405);
      }
      const httpGraphQLRequest = forApollo(request);
      const deadline = new Deadline(settings);
      const context = async (): Promise<Context> => {
        const source = sourceOf(httpGraphQLRequest);
        if (typeof source === 'string') executor.screen(source);
        const bearer = await accounts.sessions.authenticateHeader(request.headers.authorization);
        return createContext(accounts, bearer, request.ip, deadline);
      };
      const {
        status = 200,
        headers,
        body,
      } = await deadline.race(apollo.executeHTTPGraphQLRequest({ httpGraphQLRequest, context }));
      if (body.kind !== 'complete') throw new Error('Apollo Server answered in parts.');
      for (const [name, value] of headers) reply.header(name, value);
      setStatus(reply, corrected(status, headers.get('content-type'), body.string));
      return body.string;
    },
  });
}

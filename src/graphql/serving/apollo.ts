import { ApolloServer, type ApolloServerOptionsWithGateway, type ApolloServerPlugin } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import type { DocumentNode } from 'graphql';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import type { Context } from '../context';
import { noSuchOperation, type Executor } from './executor';
import { badRequest, isUnavailable, type ErrorFormatter } from './format-error';

// Both are in characters of source. A parsed document takes up to a few hundred bytes for each.
const DOCUMENT_CACHE_SIZE = 200_000;
const PERSISTED_CACHE_SIZE = 5_000_000;
const MAX_CACHE_ENTRIES = 5000;

/** What both transports are built from. */
export interface Serving {
  executor: Executor;
  formatError: ErrorFormatter;
  introspection: boolean;
  log: Logger;
}

interface Cache<Value> {
  get(key: string): Promise<Value | undefined>;
  set(key: string, value: Value): Promise<void>;
  delete(key: string): Promise<boolean>;
}

function boundedCache<Value extends object | string>(
  maxSize: number,
  sizeCalculation: (value: Value) => number,
): Cache<Value> {
  const cache = new LRUCache<string, Value>({ max: MAX_CACHE_ENTRIES, maxSize, sizeCalculation });
  return {
    get: async (key) => cache.get(key),
    set: async (key, value) => void cache.set(key, value),
    delete: async (key) => cache.delete(key),
  };
}

/** A gateway is the only way that Apollo Server lets another executor in. This one has a single local schema. */
function asGateway(executor: Executor): ApolloServerOptionsWithGateway<Context>['gateway'] {
  return {
    onSchemaLoadOrUpdate(listener) {
      listener({ apiSchema: executor.schema, coreSupergraphSdl: '' });
      return () => {};
    },
    load: async () => ({
      async executor({ document, operation, request, response, context }) {
        if (!operation) return { errors: [noSuchOperation(request.operationName)] };
        if (operation.operation === 'subscription')
          return { errors: [badRequest('Subscribe over WebSocket, with graphql-ws, at this same address.')] };
        const variables = request.variables ?? {};
        const result = await executor.execute({
          document,
          operation,
          variables,
          context: context as Context,
        });
        const outage = result.errors?.find(isUnavailable);
        // A mutation that has a result was carried out, and must not be sent again.
        if (!outage || (operation.operation === 'mutation' && result.data)) return result;
        if (response?.http) response.http.status = 503;
        return { errors: [outage] };
      },
    }),
    stop: async () => {},
  };
}

export function createApollo(
  { executor, formatError, introspection, log }: Serving,
  plugins: ApolloServerPlugin<Context>[],
): ApolloServer<Context> {
  return new ApolloServer<Context>({
    gateway: asGateway(executor),
    introspection,
    logger: log,
    documentStore: boundedCache<DocumentNode>(DOCUMENT_CACHE_SIZE, ({ loc }) => loc?.end ?? 1),
    persistedQueries: { cache: boundedCache<string>(PERSISTED_CACHE_SIZE, (source) => source.length) },
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    formatError: (_formatted, error) => formatError(error),
    stringifyResult: (result) => JSON.stringify(result),
    // No plugin that is left listens to requests: each would add a dozen promises to every one.
    plugins: [
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginInlineTraceDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
      ...plugins,
    ],
  });
}

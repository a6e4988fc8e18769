import { ApolloServer, type ApolloServerPlugin } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import type { GraphQLSchema } from 'graphql';
import type { Logger } from 'pino';
import type { Context } from '../context';
import { formatError } from './format-error';

export interface ServingOptions {
  introspection: boolean;
  log: Logger;
  plugins: ApolloServerPlugin<Context>[];
}

export function createApollo(
  schema: GraphQLSchema,
  { introspection, log, plugins }: ServingOptions,
): ApolloServer<Context> {
  return new ApolloServer<Context>({
    schema,
    introspection,
    logger: log,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    formatError: (formatted, error) => formatError(log, formatted, error),
    plugins: [
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
      ...plugins,
    ],
  });
}

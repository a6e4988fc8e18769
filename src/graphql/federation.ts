import type { GraphQLSchema } from 'graphql';

export async function asSubgraph(schema: GraphQLSchema): Promise<GraphQLSchema> {
  return schema;
}

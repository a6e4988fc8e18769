import { isObjectType, type GraphQLSchema } from 'graphql';
import { getMetadataStorage } from 'type-graphql';
import type { Context } from './context';

type Relations = Record<string, (root: unknown, context: Context) => unknown>;

/**
 * TypeGraphQL sorts and maps a resolver's parameters on every call, which a page makes hundreds of times.
 * A method that takes only `@Root()`, or that and `@Ctx()`, and has no middleware, needs none of that.
 */
export function callRelationsDirectly(schema: GraphQLSchema): void {
  const { fieldResolvers, objectTypes } = getMetadataStorage();
  for (const { target, methodName, schemaName, getObjectType, params = [], middlewares } of fieldResolvers) {
    const kinds = params.toSorted((left, right) => left.index - right.index).map(({ kind }) => kind);
    if (!['root', 'root,context'].includes(kinds.join()) || middlewares?.length) continue;
    const owner = objectTypes.find((type) => type.target === getObjectType?.());
    const type = schema.getType(owner?.name ?? '');
    const field = isObjectType(type) ? type.getFields()[schemaName] : undefined;
    const resolver = new (target as new () => Relations)();
    const method = resolver[methodName]?.bind(resolver);
    if (field && method) field.resolve = (root, _args, context: Context): unknown => method(root, context);
  }
}

import {
  getNamedType,
  isAbstractType,
  isNonNullType,
  Kind,
  parse,
  TypeInfo,
  visit,
  visitWithTypeInfo,
  type DocumentNode,
  type GraphQLSchema,
  type OperationDefinitionNode,
} from 'graphql';
import { compileQuery, isCompiledQuery, type CompiledQuery } from 'graphql-jit';
import { LRUCache } from 'lru-cache';

// graphql-js works out how to resolve each field anew for every object of every request. graphql-jit does
// that once, and writes a function. Compiling takes milliseconds and its code takes memory, so it is kept
// for small queries that come again. What it would run differently from graphql-js is not compiled.

const MAX_FIELDS = 300;
const MAX_CACHED_FIELDS = 10_000;
const MAX_CACHED_QUERIES = 500;

function runsTheSame(schema: GraphQLSchema, document: DocumentNode): boolean {
  const types = new TypeInfo(schema);
  const optionalVariables = new Set<string>();
  const requiredVariables = new Set<string>();
  let same = true;
  const visitor = visitWithTypeInfo(types, {
    // Names become properties of plain objects. Introspection is rare, and not worth the room.
    Name({ value }) {
      if (value in Object.prototype || (value.startsWith('__') && value !== '__typename')) same = false;
    },
    // TypeGraphQL resolves an interface with a promise, which compiled code does not wait for.
    Field() {
      if (isAbstractType(getNamedType(types.getType()))) same = false;
    },
    VariableDefinition({ variable, type }) {
      if (type.kind !== Kind.NON_NULL_TYPE) optionalVariables.add(variable.name.value);
      return false;
    },
    // A default lets an optional variable stand where null may not, and compiled code lets that null through.
    Variable({ name }) {
      if (isNonNullType(types.getInputType())) requiredVariables.add(name.value);
    },
  });
  visit(document, visitor);
  return same && ![...requiredVariables].some((name) => optionalVariables.has(name));
}

export class CompiledQueries {
  /** A query is here as `seen` after its first request. */
  private readonly cache = new LRUCache<OperationDefinitionNode, CompiledQuery | 'seen' | 'unfit'>({
    max: MAX_CACHED_QUERIES,
    maxSize: MAX_CACHED_FIELDS,
  });

  constructor(private readonly schema: GraphQLSchema) {}

  /** `fields` counts the operation's selections with its fragments written out. */
  find(
    document: DocumentNode,
    operation: OperationDefinitionNode,
    fields: number,
  ): CompiledQuery | undefined {
    // Mutations must run strictly one after another, each with all its fields: `Context.viewer` relies on it.
    if (operation.operation !== 'query' || fields > MAX_FIELDS) return undefined;
    let entry = this.cache.get(operation);
    if (entry === undefined || entry === 'seen') {
      entry = entry ? this.compile(document, operation) : 'seen';
      // An entry also keeps its document alive.
      const size = fields + Math.ceil((document.loc?.end ?? 0) / 20);
      this.cache.set(operation, entry, { size });
    }
    return typeof entry === 'string' ? undefined : entry;
  }

  private compile(document: DocumentNode, { name }: OperationDefinitionNode): CompiledQuery | 'unfit' {
    if (!document.loc || !runsTheSame(this.schema, document)) return 'unfit';
    // graphql-jit writes notes on the nodes, so it gets a copy of its own.
    const compiled = compileQuery(this.schema, parse(document.loc.source), name?.value, {
      useExperimentalPathBasedSkipInclude: true,
    });
    return isCompiledQuery(compiled) ? compiled : 'unfit';
  }
}

import {
  execute,
  getVariableValues,
  GraphQLError,
  subscribe,
  type DocumentNode,
  type ExecutionArgs,
  type ExecutionResult,
  type GraphQLSchema,
  type OperationDefinitionNode,
} from 'graphql';
import { LRUCache } from 'lru-cache';
import type { Context } from '../context';
import { CompiledQueries } from './compiled';
import { costOf, priceOf, type Variables } from './cost';
import { checkDocument } from './document-limits';
import { isUnavailable, withCode } from './format-error';
import { checkVariables, limitExceeded, type Limits } from './limits';

/** Each of these quotes the whole variable before it is redacted. */
const MAX_VARIABLE_ERRORS = 10;

/** A valid document, and what to run of it. */
export interface Operation {
  document: DocumentNode;
  operation: OperationDefinitionNode;
  variables: Variables;
  context: Context;
}

/** Holds operations to the limits and runs them, whichever way they came. */
export class Executor {
  private readonly screened = new LRUCache<string, true>({
    max: 2000,
    maxSize: 2_000_000,
    sizeCalculation: (_, source) => source.length + 1,
  });
  private readonly prices = new WeakMap<OperationDefinitionNode, ReturnType<typeof priceOf>>();
  private readonly compiled: CompiledQueries;

  constructor(
    readonly schema: GraphQLSchema,
    readonly limits: Limits,
  ) {
    this.compiled = new CompiledQueries(schema);
  }

  /** Call it before a document is parsed. It throws for one that is past a limit. */
  screen(source: string): void {
    if (this.screened.get(source)) return;
    checkDocument(this.limits, source);
    this.screened.set(source, true);
  }

  async execute(request: Operation): Promise<ExecutionResult> {
    const { errors, coerced } = this.admit(request);
    if (errors) return { errors };
    const compiled = this.compiled.find(request, this.priced(request).selections, coerced);
    if (compiled) {
      const result = await compiled.query(undefined, request.context, coerced);
      // The two differ in which errors they keep. A query changes nothing, so graphql-js can have the last word.
      if (!result.errors || result.errors.some(isUnavailable)) return result;
    }
    return execute(this.argumentsOf(request));
  }

  async subscribe(request: Operation): ReturnType<typeof subscribe> {
    const { errors } = this.admit(request);
    return errors ? { errors } : subscribe(this.argumentsOf(request));
  }

  /** The limits that depend on variables. */
  private admit(request: Operation): ReturnType<typeof getVariableValues> {
    const { operation, variables } = request;
    try {
      checkVariables(this.limits, variables);
    } catch (error) {
      return { errors: [error as GraphQLError] };
    }
    const { coerced, errors } = getVariableValues(
      this.schema,
      operation.variableDefinitions ?? [],
      variables,
      {
        maxErrors: MAX_VARIABLE_ERRORS,
      },
    );
    if (errors) return { errors: errors.map((error) => withCode('BAD_USER_INPUT', error)) };
    const cost = costOf(this.priced(request).price, coerced);
    if (cost <= this.limits.MAX_COST) return { coerced };
    const advice = `It costs ${cost}: ask for smaller pages, or for less.`;
    return { errors: [limitExceeded(this.limits, 'MAX_COST', advice)] };
  }

  private priced({ document, operation }: Operation): ReturnType<typeof priceOf> {
    let priced = this.prices.get(operation);
    if (!priced) this.prices.set(operation, (priced = priceOf(this.schema, document, operation)));
    return priced;
  }

  private argumentsOf({ document, operation, variables, context }: Operation): ExecutionArgs {
    const operationName = operation.name?.value;
    return { schema: this.schema, document, operationName, variableValues: variables, contextValue: context };
  }
}

/** For a request that does not single out one of its document's operations. */
export function noSuchOperation(name: string | null | undefined): GraphQLError {
  const message =
    name == null
      ? 'The document has several operations. Name one in operationName.'
      : `The document has no operation named "${name}".`;
  return withCode('OPERATION_RESOLUTION_FAILURE', new GraphQLError(message));
}

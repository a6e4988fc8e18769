import { GraphQLError } from 'graphql';

/** What each limit's refusal says, by the name of its setting. */
const REFUSALS = {
  MAX_BODY_BYTES: (max) => `The request is larger than ${max} bytes`,
  MAX_DOCUMENT_LENGTH: (max) => `The document is longer than ${max} characters`,
  MAX_TOKENS: (max) => `The request has more than ${max} tokens, lines or values in its variables`,
  MAX_EXPANDED_TOKENS: (max) => `With its fragments written out, the document has more than ${max} tokens`,
  MAX_OVERLAPS: (max) => `The document repeats fields or fragments in more than ${max} overlaps`,
  MAX_DEPTH: (max) => `The request is nested more than ${max} deep`,
  MAX_ALIASES: (max) => `The operation has more than ${max} aliases`,
  MAX_LIST_ITEMS: (max) => `A list has more than ${max} items`,
  MAX_COST: (max) => `The operation costs more than ${max}`,
  MAX_SUBSCRIPTIONS: (max) => `This connection already has ${max} operations running`,
  REQUEST_TIMEOUT_MS: (max) => `The request took longer than ${max} ms`,
} satisfies Record<string, (max: number) => string>;

export type LimitName = keyof typeof REFUSALS;
export type Limits = Readonly<Record<LimitName, number>>;

const STATUSES: Partial<Record<LimitName, number>> = { MAX_BODY_BYTES: 413, REQUEST_TIMEOUT_MS: 504 };

export function limitExceeded(limits: Limits, limit: LimitName, advice = ''): GraphQLError {
  const max = limits[limit];
  return new GraphQLError(`${REFUSALS[limit](max)}, the limit set by ${limit}. ${advice}`.trimEnd(), {
    extensions: { code: 'LIMIT_EXCEEDED', limit, max, http: { status: STATUSES[limit] ?? 400 } },
  });
}

export function enforce(limits: Limits, limit: LimitName, amount: number): void {
  if (amount > limits[limit]) throw limitExceeded(limits, limit);
}

/** Checks variables as they were sent, before anything recursive or quoting looks at them. */
export function checkVariables(limits: Limits, variables: object): void {
  let values = 0;
  const check = (container: object, depth: number): void => {
    enforce(limits, 'MAX_DEPTH', depth);
    if (Array.isArray(container)) enforce(limits, 'MAX_LIST_ITEMS', container.length);
    const keys = Object.keys(container);
    enforce(limits, 'MAX_TOKENS', (values += keys.length));
    for (const key of keys) {
      const value = (container as Record<string, unknown>)[key];
      if (value && typeof value === 'object') check(value, depth + 1);
    }
  };
  check(variables, 0);
}

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { getOperationAST, Kind, parse, visit } from 'graphql';

const FOLDER = join(__dirname, '../../examples/operations');

export interface Example {
  name: string;
  query: string;
  /** What the person has to fill in. */
  blanks: Record<string, string>;
  /** The aliases in its result. Each is the name of a later example's variable. */
  gives: string[];
}

/** In the order in which to run them. For someone who is signed in already, signing in comes last. */
export function readExamples({ signedIn }: { signedIn: boolean }): Example[] {
  const given = new Set<string>();
  const examples = readdirSync(FOLDER)
    .filter((file) => file.endsWith('.graphql'))
    .sort()
    .map((file): Example => {
      const query = readFileSync(join(FOLDER, file), 'utf8');
      const document = parse(query);
      const { name, variableDefinitions = [] } = getOperationAST(document) ?? {};
      const blanks = variableDefinitions
        .filter(({ type, defaultValue }) => type.kind === Kind.NON_NULL_TYPE && !defaultValue)
        .map(({ variable }) => variable.name.value)
        .filter((variable) => !given.has(variable));
      const gives: string[] = [];
      visit(document, { Field: ({ alias }) => void (alias && gives.push(alias.value)) });
      for (const alias of gives) given.add(alias);
      return {
        name: name?.value ?? file,
        query,
        blanks: Object.fromEntries(blanks.map((variable) => [variable, ''])),
        gives,
      };
    });
  return signedIn ? [...examples.slice(1), ...examples.slice(0, 1)] : examples;
}

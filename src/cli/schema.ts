import { Command } from 'commander';
import { printedSchema } from '../graphql/schema';

export function schemaCommand(): Command {
  return new Command('schema')
    .description('print the GraphQL schema')
    .action(() => void process.stdout.write(printedSchema()));
}

import { Command } from 'commander';

export function copyCommand(): Command {
  return new Command('copy');
}

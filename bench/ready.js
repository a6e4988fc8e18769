// Installs and builds the service and the yardsticks, where they are out of date.
const { execFileSync } = require('node:child_process');
const { existsSync, readFileSync, writeFileSync } = require('node:fs');

const STAMP = 'node_modules/.installed-from';
const run = (command, ...args) => execFileSync(command, args, { stdio: ['ignore', 2, 2] });

process.chdir(__dirname);
run(process.execPath, '../scripts/ready.js');
const lock = readFileSync('package-lock.json', 'utf8');
if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== lock) {
  run('npm', 'ci', '--no-audit', '--no-fund');
  writeFileSync(STAMP, lock);
}
run(process.execPath, '../node_modules/typescript/bin/tsc');

// Loaded into the import command, to stop it in the middle of its transaction whatever the machine's speed.
const { writeSync } = require('node:fs');

process.stderr.isTTY = true;
process.stderr.write = (text) => {
  if (!/Writing .* [5-9]\d%/.test(text)) return true;
  writeSync(2, 'frozen\n');
  return process.kill(process.pid, 'SIGSTOP');
};

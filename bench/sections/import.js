const { match, notEqual } = require('node:assert/strict');
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { runToEnd } = require('../harness/processes');
const { against, decimal, printTable, times, whole } = require('../harness/report');
const { COMMAND, DATABASES, LARGE, SMALL } = require('../harness/settings');
const { emptyStore, seed } = require('../harness/stores');

const record = (login, extra) =>
  `{"login":"${login}","contact":{"email":"a@example.com"},"extra":${extra}}\n`;
const BAD_RECORDS = {
  'a record of 50 MB': () => record('large', `"${'x'.repeat(50e6)}"`),
  'a record nested 100,000 deep': () => record('deep', '['.repeat(1e5) + ']'.repeat(1e5)),
};

async function refusal(database, badRecord) {
  const store = await emptyStore(database, 'refusal');
  const file = join(store.folder, 'users.jsonl');
  writeFileSync(file, record('fine', 'null') + badRecord);
  const result = await runToEnd([COMMAND, 'import', file], store.env);
  await store.remove();
  notEqual(result.status, 0);
  match(result.output, /line 2\b/i);
  return result;
}

module.exports = async function importing() {
  const rows = [];
  for (const database of DATABASES) {
    const [small, large] = [await seed(database, SMALL), await seed(database, LARGE)];
    const growth = large.seconds / small.seconds;
    rows.push(
      [
        `${database}, 100,000 users`,
        against(decimal(small.seconds), small.seconds < 20),
        whole(small.peakMb),
      ],
      [
        `${database}, 1,000,000 users`,
        against(`${decimal(large.seconds)}, or ${times(growth)}`, growth <= 12),
        against(whole(large.peakMb), large.peakMb < 500),
      ],
    );
    for (const [name, make] of Object.entries(BAD_RECORDS)) {
      const { seconds, peakMb } = await refusal(database, make());
      rows.push([`${database}, refusing ${name}`, decimal(seconds), whole(peakMb)]);
    }
  }
  printTable('Import from JSON Lines', ['Import', 'Seconds', 'Peak MB'], rows);
};

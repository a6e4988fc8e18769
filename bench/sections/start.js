const { rootAdministrator } = require('../harness/callers');
const { against, decimal, printTable } = require('../harness/report');
const { median } = require('../harness/rounds');
const { startGateway } = require('../harness/servers');
const { DATABASES, LARGE, ROUNDS, SMALL } = require('../harness/settings');
const { seededStore } = require('../harness/stores');
const { oneUser } = require('../harness/workloads');

async function secondsToFirstAnswer(database, users) {
  const store = await seededStore(database, users);
  const earlier = await startGateway(store, users);
  const next = oneUser(earlier, await rootAdministrator(earlier));
  await earlier.stop();
  const seconds = [];
  for (let round = 0; round < ROUNDS; round++) {
    const { body, token, check } = next();
    const started = performance.now();
    const server = await startGateway(store, users);
    check(await server.ask(body, token));
    seconds.push((performance.now() - started) / 1000);
    await server.stop();
  }
  return median(seconds);
}

module.exports = async function start() {
  const rows = [];
  for (const database of DATABASES) {
    const figures = [
      await secondsToFirstAnswer(database, SMALL),
      await secondsToFirstAnswer(database, LARGE),
    ];
    rows.push([database, ...figures.map((seconds) => against(decimal(seconds, 2), seconds < 2))]);
  }
  printTable(
    'Seconds from start to first answer (under 2)',
    ['Database', '100,000 users', '1,000,000 users'],
    rows,
  );
};

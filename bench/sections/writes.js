const { rootAdministrator } = require('../harness/callers');
const { against, printTable, times, whole } = require('../harness/report');
const { compare } = require('../harness/rounds');
const { startOnCopy } = require('../harness/servers');
const { CONNECTIONS, DATABASES } = require('../harness/settings');
const { create, update } = require('../harness/workloads');

module.exports = async function writes() {
  const rows = [];
  for (const database of DATABASES) {
    const server = await startOnCopy(database);
    const caller = await rootAdministrator(server);
    for (const workload of [update, create]) {
      const next = workload(server, caller);
      const [many, one] = await compare(
        [CONNECTIONS, 1].map((connections) => ({ server, next, connections })),
      );
      const gain = many.rate / one.rate;
      rows.push([
        `${database}, ${workload.name}`,
        whole(one.rate),
        whole(many.rate),
        against(times(gain), gain >= 3),
      ]);
    }
    await server.stop();
  }
  printTable(
    'Durable writes a second',
    ['Write', '1 connection', `${CONNECTIONS} connections`, 'Gain (3× or more)'],
    rows,
  );
};

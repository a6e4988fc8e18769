const { anyone, customerAdministrators, rootAdministrator } = require('../harness/callers');
const { decimal, printTable, times, whole } = require('../harness/report');
const { compare } = require('../harness/rounds');
const { startOnCopy, startYardstick } = require('../harness/servers');
const { DATABASES } = require('../harness/settings');
const { create, mix, oneUser, page, search, update } = require('../harness/workloads');

/** Creation comes last, so that the others meet the store at its stated size. */
const WORKLOADS = {
  'One user': oneUser,
  'Page of 50': page,
  Search: search,
  Update: update,
  Mix: mix,
  Create: create,
};

module.exports = async function throughput() {
  const [plain, mercurius] = [await startYardstick('plain'), await startYardstick('mercurius')];
  const entrants = [
    { name: 'Plain stack', server: plain, caller: anyone(plain) },
    { name: 'Mercurius', server: mercurius, caller: anyone(mercurius) },
  ];
  for (const database of DATABASES) {
    const server = await startOnCopy(database);
    entrants.push(
      { name: `${database}, root`, server, caller: await rootAdministrator(server) },
      { name: `${database}, customer`, server, caller: await customerAdministrators(server) },
    );
  }

  for (const [title, workload] of Object.entries(WORKLOADS)) {
    const results = await compare(
      entrants.map(({ server, caller }) => ({ server, next: workload(server, caller) })),
    );
    printTable(
      title,
      ['Server', 'Requests/s', 'To plain', 'To Mercurius', 'p99 ms', 'CPU µs', 'Resident MB'],
      results.map(({ rate, p99, cpuMs }, index) => [
        entrants[index].name,
        whole(rate),
        times(rate / results[0].rate),
        times(rate / results[1].rate),
        decimal(p99),
        whole(cpuMs * 1000),
        whole(entrants[index].server.residentMb()),
      ]),
    );
  }
  for (const server of new Set(entrants.map(({ server }) => server))) await server.stop();
};

const { rootAdministrator } = require('../harness/callers');
const { load } = require('../harness/load');
const { against, printTable, whole } = require('../harness/report');
const { checkAnswers } = require('../harness/rounds');
const { startOnCopy } = require('../harness/servers');
const { DATABASES, MINUTES } = require('../harness/settings');
const { mix } = require('../harness/workloads');

const SAMPLES = 10;

async function watch(server) {
  const next = mix(server, await rootAdministrator(server));
  await checkAnswers(server, next);
  const samples = [];
  let requests = 0;
  while (samples.length < SAMPLES) {
    requests += (await load(server, next, (MINUTES * 60) / SAMPLES)).requests;
    samples.push(whole(server.residentMb()));
  }
  const peak = server.peakMb();
  await server.stop();
  return [whole(requests), samples.join(', '), against(whole(peak), peak < 250)];
}

/** The servers run side by side, since speed is not what is measured. */
module.exports = async function memory() {
  const servers = [];
  for (const database of DATABASES) servers.push(await startOnCopy(database));
  const results = await Promise.all(servers.map(watch));
  printTable(
    `Resident memory over ${MINUTES} minutes of the mix, in MB`,
    ['Database', 'Requests', 'After each tenth of the run', 'Peak (under 250)'],
    results.map((cells, index) => [DATABASES[index], ...cells]),
  );
};

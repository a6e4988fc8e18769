const { below, customerAdministrators, rootAdministrator, signInRequest } = require('../harness/callers');
const { load } = require('../harness/load');
const { loginOf } = require('../harness/organisation');
const { against, printTable, whole } = require('../harness/report');
const { checkAnswers, medians } = require('../harness/rounds');
const { startOnCopy } = require('../harness/servers');
const { DATABASES, ROUNDS, SECONDS } = require('../harness/settings');
const { oneUser } = require('../harness/workloads');

const ACCOUNTS = 20;

/** The passwords are right: wrong ones would soon be throttled, and then cost no hashing. */
const signIns = () => signInRequest(loginOf(below(ACCOUNTS)));

module.exports = async function flood() {
  const rows = [];
  for (const database of DATABASES) {
    const server = await startOnCopy(database);
    await customerAdministrators(server, ACCOUNTS);
    const reads = oneUser(server, await rootAdministrator(server));
    await checkAnswers(server, reads);
    await load(server, reads, SECONDS);
    const rounds = [];
    for (let round = 0; round < ROUNDS; round++) {
      const usual = await load(server, reads, SECONDS);
      const [flooded, signedIn] = await Promise.all(
        [reads, signIns].map((next) => load(server, next, SECONDS)),
      );
      rounds.push({ usual: usual.rate, flooded: flooded.rate, signedIn: signedIn.rate });
    }
    const { usual, flooded, signedIn } = medians(rounds);
    const kept = against(`${whole((100 * flooded) / usual)}%`, flooded >= usual / 2);
    rows.push([database, whole(usual), whole(flooded), kept, whole(signedIn)]);
    await server.stop();
  }
  printTable(
    'Reads a second while 32 more connections sign in',
    ['Database', 'Usual', 'In the flood', 'Kept (50% or more)', 'Sign-ins/s'],
    rows,
  );
};

const { deepEqual } = require('node:assert/strict');
const { partnerAdministrator, rootAdministrator } = require('../harness/callers');
const { loginOf } = require('../harness/organisation');
const { against, decimal, printTable, times } = require('../harness/report');
const { compare } = require('../harness/rounds');
const { startGateway } = require('../harness/servers');
const { DATABASES, LARGE, SECONDS, SMALL } = require('../harness/settings');
const { readIntoFileCache, seededStore } = require('../harness/stores');
const { oneUser, operation, page, PAGE, search, USER } = require('../harness/workloads');

/** The page at one `end` of all the users that the caller sees. */
function endPage(end, expected, caller) {
  const request = {
    token: caller().token,
    body: operation(`{ users(${end}: ${PAGE}) { nodes { ${USER} } } }`)({}),
    marker: expected.at(-1),
    check: ({ users }) =>
      deepEqual(
        users.nodes.map(({ login }) => login),
        expected,
      ),
  };
  return () => request;
}

async function prepare(database, users) {
  const store = await seededStore(database, users);
  await readIntoFileCache(store);
  const server = await startGateway(store, users);
  const [root, partner] = [await rootAdministrator(server), await partnerAdministrator(server)];
  const logins = Array.from({ length: users }, (_, user) => loginOf(user)).sort();
  const startingWith = (...staff) => [...staff, ...logins.slice(0, PAGE - staff.length)];
  const workloads = {
    'look-up': oneUser(server, root),
    'first page': endPage('first', startingWith('a.partner', 'a.root'), root),
    'last page': endPage('last', logins.slice(-PAGE), root),
    "a tenant's page": page(server, root),
    "a partner's page": endPage('first', startingWith('a.partner'), partner),
    'selective search': search(server, root),
  };
  return { server, workloads };
}

module.exports = async function scale() {
  const rows = [];
  for (const database of DATABASES) {
    const sizes = [await prepare(database, SMALL), await prepare(database, LARGE)];
    for (const name of Object.keys(sizes[0].workloads)) {
      const entrants = sizes.map(({ server, workloads }) => ({ server, next: workloads[name] }));
      const [small, large] = await compare(entrants, SECONDS / 2);
      const growth = large.p50 / small.p50;
      rows.push([
        `${database}, ${name}`,
        decimal(small.p50),
        decimal(large.p50),
        against(times(growth), growth <= 1.5),
      ]);
    }
    for (const { server } of sizes) await server.stop();
  }
  printTable(
    'Median time of a request, in ms',
    ['Request', '100,000 users', '1,000,000 users', 'Growth (1.5× or less)'],
    rows,
  );
};

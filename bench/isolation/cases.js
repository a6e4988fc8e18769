// What the noisy customer does. `run` takes its client and the mail server, and may return a remark for the report.
// `caller` is 'root' or one of PEOPLE, by default the manager. The store is not used again after a case that `writes`,
// and `recipe` names another one than that of the two customers.
const { PARTNER_ID, ROOT_ID } = require('../harness/organisation');
const { decimal } = require('../harness/report');
const { scim, scimTokenFor } = require('../harness/scim');
const { CONNECTIONS, PASSWORD } = require('../harness/settings');
const DOCUMENTS = require('../hostile-documents');
const {
  BUYER_ID,
  LEAVERS_UNIT_ID,
  NOISY_ID,
  NOISY_USERS,
  noisyUser,
  PEOPLE,
  range,
  ROLES_UNIT_ID,
  WIDE_USERS,
} = require('./customers');
const { aliases, graphql, mutation, rest, setPolicies } = require('./requests');

const plainUserId = (number) => noisyUser(WIDE_USERS + number).id;

/** The requests take turns. */
const repeating = (name, connections, ...requests) => ({
  name: connections > 1 ? `${name}, from ${connections} connections` : name,
  run: (client) => client.repeat(connections, (number) => requests[number % requests.length]),
});
const aloneAndAtOnce = (name, request) => [1, CONNECTIONS].map((count) => repeating(name, count, request));
const writing = (name, run, caller) => ({ name, run, caller, writes: true });

const policiesWithin = (count) =>
  graphql(`{ me { accessPolicies { tenant { parent { users(first: 1) { nodes { accessPolicies {
    ${aliases(count, () => 'tenant { id name }')} } } } } } } } }`);
const counts = (count, filter) =>
  graphql(`{ ${aliases(count, (index) => `users(first: 1, filter: { ${filter(index)} }) { totalCount }`)} }`);

/** Each finds every user, by other beginnings of the words of their addresses. */
const BROAD_SEARCHES = ['example', 'com', 'user', 'noisy'].reduce(
  (searches, word) =>
    searches.flatMap((search) => range(word.length - 1, (cut) => `${search} ${word.slice(0, cut + 2)}`)),
  [''],
);
const DIFFERENT_SEARCHES = counts(100, (index) => `search: "${BROAD_SEARCHES[index].trim()}"`);
const SCANNING_FILTERS = [
  'mfaStatus: ENABLED',
  'notification: BACKUP_INFO',
  'roleId: "unit_admin"',
  'activated: true',
  'updatedSince: "2000-01-01T00:00:00Z"',
];
const REASSIGNMENTS = `filter: { subjectId: "${PEOPLE.reassigned.id}" }`;
const SLOW_TO_VALIDATE = DOCUMENTS.filter(({ refusedBy }) => !refusedBy)
  .map(({ body }) => JSON.parse(body))
  .filter(({ variables }) => !variables);

const READS = [
  { name: 'nothing', run() {} },
  ...aloneAndAtOnce('policies within policies, 100 aliases', policiesWithin(100)),
  ...aloneAndAtOnce(
    'a count under each of 200 users',
    graphql('{ users(first: 200) { nodes { login tenant { name users { totalCount } } } } }'),
  ),
  ...aloneAndAtOnce(
    'one search counted 100 times',
    counts(100, () => 'search: "example com user"'),
  ),
  repeating('100 different searches counted', 1, DIFFERENT_SEARCHES),
  repeating('searches that hang up after 100 ms', 8, { ...DIFFERENT_SEARCHES, hangUpMs: 100 }),
  repeating('filters that scan', CONNECTIONS, ...SCANNING_FILTERS.map((filter) => counts(1, () => filter))),
  {
    ...repeating(
      'lists for a manager of 200 units',
      CONNECTIONS,
      graphql(`
        {
          users {
            totalCount
          }
          auditEvents(last: 50) {
            nodes {
              id
            }
          }
          tenants(first: 200, filter: { search: "unit" }) {
            totalCount
            nodes {
              children(first: 1) {
                totalCount
              }
              users(first: 1) {
                totalCount
              }
            }
          }
        }
      `),
    ),
    caller: 'unitManager',
  },
  {
    ...repeating(
      '100 different counts for a manager of 200 units',
      8,
      counts(100, (index) => `search: "user${index}"`),
    ),
    caller: 'unitManager',
  },
  repeating(
    '50 users with 200 policies and their tenants',
    CONNECTIONS,
    graphql('{ users(first: 50) { nodes { accessPolicies { tenant { id name } } } } }'),
  ),
  repeating(
    'an alias of 45 kB under a page',
    4,
    ...[`${'x'.repeat(45_000)}: id`, `accessPolicies { ${'x'.repeat(45_000)}: id }`].map((field) =>
      graphql(`{ users(first: 200) { nodes { ${field} } } }`),
    ),
  ),
  repeating(
    '1,000 ids, 15 aliases',
    8,
    graphql(`query ($ids: [ID!]!) { ${aliases(15, () => 'nodes(ids: $ids) { id }')} }`, {
      ids: range(1000, plainUserId),
    }),
  ),
  repeating(
    'history of 200-policy changes, 50 aliases',
    4,
    graphql(
      `{ auditEvents(first: 200, ${REASSIGNMENTS}) { nodes { changes { ${aliases(50, () => 'to')} } } } }`,
    ),
    graphql(
      `{ ${aliases(50, (index) => `auditEvents(first: ${200 - index}, ${REASSIGNMENTS}) { nodes { id } }`)} }`,
    ),
  ),
  {
    name: '200 subscriptions that replay that history',
    async run(client) {
      const { auditEvents } = await client.ask(
        graphql(`{ auditEvents(last: 200, ${REASSIGNMENTS}) { pageInfo { startCursor } } }`),
      );
      const query = `subscription { auditEventAdded(after: "${auditEvents.pageInfo.startCursor}") { node { changes { from to } } } }`;
      await Promise.all(range(4, () => client.subscribe(50, query)));
    },
  },
  repeating(
    'REST pages of 10,000',
    8,
    rest('/users?limit=10000'),
    rest(`/tenants?parent_id=${NOISY_ID}&limit=10000`),
  ),
  repeating('REST pages of 10,000 with policies', 1, rest('/users?limit=10000&with_access_policies=true')),
  {
    name: `the last SCIM page of a 50-term filter, from ${CONNECTIONS} connections`,
    async run(client) {
      client.token = await scimTokenFor(client.server, client.token, NOISY_ID);
      // Only the last term holds, so all are tried on every user: for the page, and again for the count.
      const terms = (number) => range(49, (term) => `emails.value ew "${number} ${term}"`);
      await client.repeat(CONNECTIONS, (number) => {
        const filter = [...terms(number), 'userName pr'].join(' or ');
        return scim('/Users/.search', { filter, startIndex: NOISY_USERS - 199, count: 200 });
      });
    },
  },
  repeating(
    'REST ids, search and 2FA status',
    CONNECTIONS,
    ...['users', 'children', 'mfa/status'].map((part) => rest(`/tenants/${NOISY_ID}/${part}`)),
    rest('/search?text=example+com+user&limit=300'),
  ),
  {
    name: `new documents that are slow to validate, from ${CONNECTIONS} connections`,
    run: (client) =>
      client.repeat(CONNECTIONS, (number) =>
        graphql(`${SLOW_TO_VALIDATE[number % SLOW_TO_VALIDATE.length].query} # ${number}`),
      ),
  },
];

const deleteUnit = (id) => (client) => client.send(mutation(`deleteTenant(id: "${id}", version: 1)`));

async function inviteThenReset(client, mail) {
  await Promise.all(
    range(150, (number) => client.send(mutation(`sendActivationEmail(userId: "${plainUserId(number)}")`))),
  );
  const { login } = PEOPLE.quiet;
  const [started, arrival] = [performance.now(), mail.arrivalFor(login)];
  await client.server.ask(mutation(`requestPasswordReset(login: "${login}")`).body);
  const outcome = (await arrival) ? 'took' : 'had not come after';
  return `the quiet customer's reset mail ${outcome} ${decimal((performance.now() - started) / 1000)} s`;
}

const scripter = (client) =>
  client
    .ask(graphql(`{ user(id: "${PEOPLE.scripter.id}") { id version apiClients { id } } }`))
    .then(({ user }) => user);

const createUsers = (number) =>
  graphql(
    'mutation ($inputs: [CreateUserInput!]!) { createUsers(inputs: $inputs) { userErrors { code } } }',
    {
      inputs: range(200, (index) => ({
        tenantId: NOISY_ID,
        login: `new${number}.${index}`,
        contact: { email: `new${index}@noisy.example.com` },
      })),
    },
  );

/** In turn, reports take 1,000 subscribed users past their soft limits, past their hard ones, and back. */
async function crossLimits(client) {
  const ids = range(1000, plainUserId);
  const { nodes } = await client.ask(
    graphql('query ($ids: [ID!]!) { nodes(ids: $ids) { ... on User { personalTenantId } } }', { ids }),
  );
  const tenantIds = nodes.map(({ personalTenantId }) => personalTenantId);
  const setLimit = (id) =>
    `setQuotas(tenantId: "${id}", quotas: { name: "storage", value: 1, overage: 1 }) { userErrors { code } }`;
  for (let first = 0; first < ids.length; first += 50)
    await client.ask(graphql(`mutation { ${aliases(50, (index) => setLimit(tenantIds[first + index]))} }`));
  client.restart();
  await client.repeat(1, (number) =>
    graphql('mutation ($items: [UsageInput!]!) { reportUsage(items: $items) { userErrors { code } } }', {
      items: tenantIds.map((tenantId) => ({ tenantId, name: 'storage', value: [2, 3, 0][number % 3] })),
    }),
  );
}

const WRITES = [
  writing('deleting a unit on which 10,000 users hold a role', deleteUnit(ROLES_UNIT_ID)),
  writing('deleting a unit with 3,000 deleted users', deleteUnit(LEAVERS_UNIT_ID)),
  writing('disabling a user with 20,000 tokens', async (client) => {
    const { id, version } = await scripter(client);
    await client.send(mutation(`updateUser(id: "${id}", version: ${version}, input: { enabled: false })`));
  }),
  writing('deleting a client with 20,000 tokens', async (client) => {
    const { apiClients } = await scripter(client);
    await client.send(mutation(`deleteApiClient(id: "${apiClients[0].id}")`));
  }),
  writing(
    'disabling a customer and switching its 2FA, over 10,000 units',
    (client) => {
      const inputs = ['enabled: false', 'enabled: true', 'mfaEnabled: true', 'mfaEnabled: false'];
      return client.repeat(1, (number) =>
        mutation(
          `updateTenant(id: "${NOISY_ID}", version: ${number + 1}, input: { ${inputs[number % inputs.length]} })`,
        ),
      );
    },
    'partner',
  ),
  writing('setting 200 policies, from 64 connections', (client) =>
    client.repeat(64, (number) => setPolicies(plainUserId(number), number)),
  ),
  writing('setting passwords, from 64 connections', (client) =>
    client.repeat(64, (number) =>
      mutation(`setUserPassword(userId: "${plainUserId(number)}", password: "${PASSWORD}")`),
    ),
  ),
  writing('150 invitations, with mail that takes 200 ms', inviteThenReset),
  writing('creating 200 users at once, from 8 connections', (client) => client.repeat(8, createUsers)),
  {
    ...writing(
      'moving a partner with 1,000 customers and 100,000 users',
      (client) =>
        client.repeat(1, (number) =>
          mutation(
            `moveTenant(id: "${PARTNER_ID}", version: ${number + 1}, parentId: "${number % 2 ? ROOT_ID : BUYER_ID}")`,
          ),
        ),
      'root',
    ),
    recipe: 'largePartner',
  },
  writing('reports of 1,000 figures that all cross limits', crossLimits),
];

module.exports = [...READS, ...WRITES];

// Mercurius with its JIT and its batching loaders, on prepared SQL through better-sqlite3, with no access checks.
const { randomUUID } = require('node:crypto');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const fastify = require('fastify');
const mercurius = require('mercurius');
const statements = require('./statements');

const NO_CONTACT = { email: null, firstname: null, lastname: null, phone: null };
const written = (contact) => ({ ...NO_CONTACT, ...contact, now: new Date().toISOString() });
const list = (text) => (text ? text.split(',') : []);

const resolvers = {
  Query: {
    user: (_, { id }) => statements.user.get(id),
    users(_, { filter: { tenantId, search }, first }) {
      const word = search?.toLowerCase();
      const found = word
        ? statements.usersWithWord.all(word, `${word}~`, first + 1)
        : statements.usersOfTenant.all(tenantId, first + 1);
      return { nodes: found.slice(0, first), pageInfo: { hasNextPage: found.length > first } };
    },
  },
  Mutation: {
    createUser(_, { input: { tenantId, login, contact } }) {
      const ids = { id: randomUUID(), personalTenantId: randomUUID() };
      return {
        user: statements.insertUser.get({ ...ids, tenantId, login, ...written(contact) }),
        userErrors: [],
      };
    },
    updateUser(_, { id, version, input }) {
      const user = statements.updateUser.get({ id, version, ...written(input.contact) });
      return { user, userErrors: user ? [] : [{ code: 'VERSION_CONFLICT' }] };
    },
  },
  User: {
    contact: (user) => user,
    notifications: (user) => list(user.notifications),
    businessTypes: (user) => list(user.businessTypes),
  },
};

// The loaders' cache serialises every parent object to make its key, which costs more than it saves.
const uncached = (loader) => ({ loader, opts: { cache: false } });

const loaders = {
  User: {
    tenant: uncached(async (queries) => {
      const ids = queries.map(({ obj }) => obj.tenantId);
      const tenants = statements.tenants.all(JSON.stringify([...new Set(ids)]));
      const byId = new Map(tenants.map((tenant) => [tenant.id, tenant]));
      return ids.map((id) => byId.get(id));
    }),
    accessPolicies: uncached(async (queries) => {
      const byUser = new Map(queries.map(({ obj }) => [obj.id, []]));
      for (const policy of statements.policies.all(JSON.stringify([...byUser.keys()]))) {
        byUser.get(policy.trusteeId).push(policy);
      }
      return queries.map(({ obj }) => byUser.get(obj.id));
    }),
  },
};

const schema = readFileSync(join(__dirname, 'schema.graphql'), 'utf8');
fastify()
  .register(mercurius, { schema, resolvers, loaders, jit: 1 })
  .listen({ host: '127.0.0.1', port: Number(process.env.PORT) });

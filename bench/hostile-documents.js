// Requests that are made to stall a GraphQL server or to exhaust it, sized for the default limits.
// `body` is the JSON text to POST. `refusedBy` is the setting that the refusal must name, or null for a
// request that stays just under the limits: that one must be answered, with data or with errors.

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join(' ');
const nested = (depth, open, core, close) => open.repeat(depth) + core + close.repeat(depth);
const ids = (count) => Array.from({ length: count }, (_, index) => String(index));
const keys = (count) => Object.fromEntries(ids(count).map((id) => [`key${id}`, 1]));

const doubling = (levels, type, leaf) =>
  `${times(levels, (n) => `fragment f${n} on ${type} { ...f${n + 1} ...f${n + 1} }`)}
   fragment f${levels} on ${type} { ${leaf} }`;
const fragments = (count) =>
  `{ me { ${times(count, (n) => `...f${n}`)} } } ${times(count, (n) => `fragment f${n} on User { id }`)}`;
const chain = (length) =>
  `{ me { ...f0 } } ${times(length, (n) => `fragment f${n} on User { ...f${n + 1} }`)}
   fragment f${length} on User { id }`;
const signIns = (count) =>
  `mutation { ${times(count, (n) => `a${n}: signIn(login: "nobody${n}", password: "wrong") { accessToken }`)} }`;
const schemaCopies = (count) =>
  `{ ${times(count, (n) => `a${n}: __schema { ...all }`)} }
   fragment all on __Schema { types { name description fields { name description
     args { name description type { name kind ofType { name kind } } } type { name kind ofType { name kind } } } } }`;

const BY_IDS = 'query ($ids: [ID!]!) { nodes(ids: $ids) { id } }';
const BY_FILTER = 'query ($filter: UserFilter) { users(filter: $filter) { nodes { id } } }';
const PAGES =
  '{ tenants(first: $n) { nodes { users(first: $n) { nodes { tenant { users(first: $n) { nodes { id } } } } } } } }';

const request = (name, refusedBy, query, variables) => ({
  name,
  refusedBy,
  body: JSON.stringify({ query, variables }),
});

module.exports = [
  request('a body of 1.5 MB', 'MAX_BODY_BYTES', BY_IDS, { ids: ['x'.repeat(1_500_000)] }),
  request('300,000 comments', 'MAX_DOCUMENT_LENGTH', `${'#\n'.repeat(300_000)}{ me { id } }`),
  request(
    '90,000 blank lines before 100 errors',
    'MAX_TOKENS',
    `${'\n'.repeat(90_000)}{ ${times(100, (n) => `no${n}`)} }`,
  ),
  request('one field 30,000 times', 'MAX_TOKENS', `{ me { ${'id '.repeat(30_000)} } }`),
  request('20,000 directives', 'MAX_TOKENS', `{ me ${'@a '.repeat(20_000)} { id } }`),
  request('one field 4,900 times', 'MAX_OVERLAPS', `{ me { ${'id '.repeat(4900)} } }`),
  request(
    'one field 40 times in each of 100 copies',
    'MAX_OVERLAPS',
    `{ ${`me { ${'id '.repeat(40)} } `.repeat(100)} }`,
  ),
  request(
    'a field with a long argument 50 times',
    'MAX_OVERLAPS',
    `{ ${`nodes(ids: [${ids(80)}]) { id } `.repeat(50)} }`,
  ),
  request(
    'repeats within 80 inline fragments',
    'MAX_OVERLAPS',
    `{ me { ${nested(80, '... { ', 'id '.repeat(150), ' }')} } }`,
  ),
  request('500 fragments side by side', 'MAX_OVERLAPS', fragments(500)),
  request('a chain of 500 fragments', 'MAX_OVERLAPS', chain(500)),
  request('fragments that double 40 times', 'MAX_OVERLAPS', `{ me { ...f0 } } ${doubling(40, 'User', 'id')}`),
  request('unused fragments that double', 'MAX_OVERLAPS', `{ me { id } } ${doubling(40, 'User', 'id')}`),
  request(
    'introspection that doubles',
    'MAX_OVERLAPS',
    `{ __schema { ...f0 } } ${doubling(40, '__Schema', 'description')}`,
  ),
  request(
    'fragments that double through two relations',
    'MAX_EXPANDED_TOKENS',
    `{ me { ...f0 } } fragment f14 on User { id } ${times(14, (n) => `fragment f${n} on User { tenant { owner { ...f${n + 1} } } personalTenant { owner { ...f${n + 1} } } }`)}`,
  ),
  request(
    '200 operations that share 900 uses of a variable',
    'MAX_EXPANDED_TOKENS',
    `${times(200, (n) => `query q${n}($a: ID!) { ...f }`)} fragment f on Query { nodes(ids: [${'$a '.repeat(900)}]) { id } }`,
  ),
  request('selections 20,000 deep', 'MAX_DEPTH', nested(20_000, '{a', '', '}')),
  request('a literal 40,000 deep', 'MAX_DEPTH', `{ nodes(ids: ${nested(40_000, '[', '', ']')}) { id } }`),
  request('parents 40 deep', 'MAX_DEPTH', `{ me { tenant { ${nested(40, 'parent { ', 'id', ' }')} } } }`),
  {
    name: 'a variable 100,000 deep',
    refusedBy: 'MAX_DEPTH',
    body: `{"query":"${BY_IDS}","variables":{"ids":${nested(100_000, '[', '', ']')}}}`,
  },
  request('500 aliases', 'MAX_ALIASES', `{ ${times(500, (n) => `a${n}: me { id }`)} }`),
  request('2,000 ids in a literal', 'MAX_LIST_ITEMS', `{ nodes(ids: [${ids(2000)}]) { id } }`),
  request('100,000 ids in a variable', 'MAX_LIST_ITEMS', BY_IDS, { ids: ids(100_000) }),
  request('50,000 unknown input fields', 'MAX_TOKENS', BY_FILTER, { filter: keys(50_000) }),
  request('pages within pages', 'MAX_COST', PAGES.replaceAll('$n', '200')),
  request('pages within pages, sized by a variable', 'MAX_COST', `query ($n: Int) ${PAGES}`, { n: 200 }),
  request('pages within pages, sized by a default', 'MAX_COST', `query ($n: Int = 200) ${PAGES}`),
  request(
    'a count for each of 1,000 ids, 10 times',
    'MAX_COST',
    `query ($ids: [ID!]!) { ${times(10, (n) => `a${n}: nodes(ids: $ids) { ... on Tenant { users { totalCount } } }`)} }`,
    { ids: ids(1000) },
  ),
  request(
    'a cursor of 900 kB, 100 times',
    'MAX_COST',
    `query ($s: String) { ${times(100, (n) => `a${n}: users(after: $s) { totalCount }`)} }`,
    { s: 'W1tb'.repeat(225_000) },
  ),
  request('50 sign-ins', 'MAX_COST', signIns(50)),
  request('the schema 100 times', 'MAX_COST', schemaCopies(100)),

  request('one field 195 times', null, `{ me { ${'id '.repeat(195)} } }`),
  request(
    'a field with a long argument 20 times',
    null,
    `{ ${`nodes(ids: [${ids(80)}]) { id } `.repeat(20)} }`,
  ),
  request('140 fragments side by side', null, fragments(140)),
  request('a chain of 45 fragments', null, chain(45)),
  request(
    'fields that conflict in 2,500 pairs',
    null,
    `{ me { ${'a: id '.repeat(50)} } me { ${'a: login '.repeat(50)} } }`,
  ),
  request('4,900 unknown fields', null, `{ me { ${times(4900, (n) => `no${n}`)} } }`),
  request('4,900 unknown input fields', null, BY_FILTER, { filter: keys(4900) }),
  request('an enum value of 900 kB', null, BY_FILTER, { filter: { mfaStatus: 'x'.repeat(900_000) } }),
  request('an unknown field with a name of 99 kB', null, `{ me { ${'x'.repeat(99_000)} } }`),
  request(
    '1,000 ids, 18 times',
    null,
    `query ($ids: [ID!]!) { ${times(18, (n) => `a${n}: nodes(ids: $ids) { id }`)} }`,
    { ids: ids(1000).map((id) => `00000000-0000-4000-8000-${id.padStart(12, '0')}`) },
  ),
  request('a cursor of 900 kB', null, 'query ($s: String) { users(after: $s) { totalCount } }', {
    s: 'W1tb'.repeat(225_000),
  }),
  request('the schema 30 times', null, schemaCopies(30)),
];

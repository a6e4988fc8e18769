import { useGateway } from '../../support/gateway';

const gateway = useGateway();

const CREATE = `mutation ($parentId: ID!, $name: String! = "Unnamed", $kind: TenantKind! = FOLDER, $quiet: Boolean! = true) {
  createTenant(input: { parentId: $parentId, name: $name, kind: $kind }) { tenant { name kind @skip(if: $quiet) } } }`;

test.each([
  [{}, { name: 'Unnamed' }],
  [
    { name: 'Given', kind: 'PARTNER', quiet: false },
    { name: 'Given', kind: 'PARTNER' },
  ],
])("a mutation's variables %j reach arguments and directives, with their defaults", async (given, tenant) => {
  expect(await gateway.admin.query(CREATE, { parentId: gateway.rootId, ...given })).toEqual({
    createTenant: { tenant },
  });
});

test.each([{ name: null }, { kind: 'folder' }, { quiet: 'no' }])(
  'a mutation with the variables %j is refused',
  async (given) => {
    const { errors } = await gateway.admin.send(CREATE, { parentId: gateway.rootId, ...given });
    expect(errors.map(({ extensions }) => extensions.code)).toEqual(['BAD_USER_INPUT']);
  },
);

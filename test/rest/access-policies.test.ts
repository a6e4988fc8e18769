import { useGateway } from '../support/gateway';
import { restOf, ZERO_ID, type Rest } from './rest-client';

const gateway = useGateway();
let root: Rest;
beforeAll(() => void (root = restOf(gateway.admin)));

test('policies are replaced as a whole, from all-zero ids, and a list sent back is no change', async () => {
  const customer = (await root.createTenant(gateway.rootId, 'customer')).id;
  const user = await root.createUser(customer);
  const path = `/users/${user.id}/access_policies`;
  const blank = { id: ZERO_ID, issuer_id: ZERO_ID, trustee_id: user.id, trustee_type: 'user', version: 0 };
  const list = await root.ok('PUT', path, {
    items: [
      { ...blank, role_id: 'backup_user', tenant_id: user.personal_tenant_id },
      { ...blank, role_id: 'company_admin', tenant_id: ZERO_ID },
    ],
  });
  const given = {
    trustee_id: user.id,
    trustee_type: 'user',
    issuer_id: (await gateway.admin.me()).id,
    version: 1,
  };
  expect(list.items).toMatchObject([
    { ...given, role_id: 'backup_user', tenant_id: user.personal_tenant_id },
    { ...given, role_id: 'company_admin', tenant_id: customer },
  ]);
  expect((await root.ok('PUT', path, list)).items).toEqual(list.items);
  expect(await gateway.admin.user(user.id)).toMatchObject({
    version: 2,
    accessPolicies: list.items.map(({ id, role_id }) => ({ id, roleId: role_id })),
  });
  await root.ok('PUT', path, { items: [] });
  expect((await root.get(path)).items).toEqual([]);
});

test('the last root administrator keeps the role', async () => {
  const { id } = await root.get('/users/me');
  const reply = await root.send('PUT', `/users/${id}/access_policies`, { items: [] });
  expect([reply.status, reply.body.error.details.problems[0].code]).toEqual([409, 'LAST_ADMIN']);
});

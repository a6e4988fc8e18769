import { PASSWORD, unique } from '../support/client';
import { eventually } from '../support/wait';
import { useAdminScene } from './admin-scene';
import { PHONE } from './chromium';
import { HOSTILE_NAME, visualFaults } from './page-checks';

const { mailbox, gateway, arrive, atWork } = useAdminScene();

test('the list is paged, searched and filtered, and shows a name made of HTML as text', async () => {
  const { page, ui, root, tenant, me } = await arrive();
  const unit = await root.createTenant(tenant.id, 'UNIT');
  const logins = Array.from({ length: 22 }, (_, index) => `list-${10 + index}`);
  await Promise.all(logins.slice(1).map((login) => root.createUser(tenant.id, { login })));
  const contact = { firstname: HOSTILE_NAME, lastname: 'Ångström' };
  await root.createUser(unit.id, { login: logins[0], contact, enabled: false });
  const lists = async (expected: string[]) => {
    await eventually(async () => (await ui.logins()).join() === expected.join(), `the list ${expected}`);
  };

  await ui.signIn(me.login);
  await lists(logins.slice(0, 10));
  await ui.sees('23 users');
  await ui.sees(`${HOSTILE_NAME} Ångström`);
  expect(await page.locator('table img').count()).toBe(0);
  expect(await ui.button('Previous').isDisabled()).toBe(true);
  expect(await visualFaults(page, 'admin-list')).toEqual([]);
  await ui.submit('Next');
  await lists(logins.slice(10, 20));
  await ui.submit('Next');
  await lists([...logins.slice(20), me.login]);
  expect(await ui.button('Next').isDisabled()).toBe(true);
  await ui.submit('Previous');
  await lists(logins.slice(10, 20));

  await ui.field('Search').fill('angs');
  await lists([logins[0]!]);
  await ui.field('Search').fill('%');
  await ui.sees('No user matches.');
  await ui.field('Search').fill('');
  await lists(logins.slice(0, 10));
  await ui.field('Filter by status').selectOption('Active');
  await lists([me.login]);
  await ui.field('Filter by status').selectOption('');
  await ui.field('Filter by tenant').selectOption(unit.id);
  await lists([logins[0]!]);
});

test('a new user is refused field by field, then created and invited', async () => {
  const { page, ui, root, tenant, me } = await atWork();
  const unit = await root.createTenant(tenant.id, 'UNIT');
  await ui.submit('New user');
  await ui.field('Tenant').selectOption(unit.id);
  await ui.submit('Create user', { 'First name': 'Zoë', 'E-mail': 'nowhere', Login: me.login });
  expect(await ui.faultOf('E-mail')).toMatch(/address/);
  expect(await ui.faultOf('Login')).toMatch(/taken/);
  expect(await page.locator(':focus').getAttribute('name')).toBe('email');
  expect(await visualFaults(page, 'admin-create')).toEqual([]);

  const login = unique('zoe');
  await ui.submit('Create user', { 'E-mail': `${login}@example.com`, Login: login });
  await ui.sees('An invitation is on its way.');
  await ui.submit('Close');
  await ui.row(login).getByText('Pending').waitFor();
  const { token } = await mailbox.take(`${login}@example.com`, /Activate/);
  await gateway.nobody.mutate('activateUser', { token, password: PASSWORD });
  await ui.row(login).getByText('Active').waitFor();
  expect(await (await gateway.as(login)).me()).toMatchObject({
    tenantId: unit.id,
    contact: { firstname: 'Zoë', lastname: null },
  });
});

test('a user with no password can be invited later, until the mail limit is explained', async () => {
  const { ui, root, colleague } = await atWork();
  await ui.open(colleague.login);
  await ui.submit('Send an invitation');
  await ui.sees('An invitation is on its way.');
  expect((await mailbox.take(colleague.contact.email)).subject).toBe('Activate your account');

  for (let sent = 1; sent < 5; sent++) await root.mutate('sendActivationEmail', { userId: colleague.id });
  await ui.submit('Close');
  await ui.open(colleague.login);
  await ui.submit('Send an invitation');
  await ui.sees(/The invitation was not sent.*Try again in/);
});

describe('editing', () => {
  test('faults stand beside their fields, and a failed request loses nothing', async () => {
    const { page, ui, root, colleague } = await atWork();
    await ui.open(colleague.login);
    await ui.submit('Save', { Language: 'no such tongue', 'Job title': 'x'.repeat(256), Phone: '' });
    expect(await ui.faultOf('Language')).toMatch(/language/i);
    expect(await ui.faultOf('Job title')).toMatch(/255/);

    await page.route('**/graphql', (route) => route.abort());
    await ui.field('Enabled').uncheck();
    await ui.submit('Save', { Language: 'pt_br', 'Job title': 'Baker' });
    await ui.sees(/request failed/);
    await page.unroute('**/graphql');
    await ui.submit('Save');
    await ui.sees('Saved');
    expect(await ui.field('Language').inputValue()).toBe('pt-BR');
    expect(await root.user(colleague.id)).toMatchObject({
      enabled: false,
      contact: { title: 'Baker', phone: null, firstname: 'Ada' },
    });
  });

  test.each(['up', 'down'])('a version conflict keeps both sides, with live updates %s', async (state) => {
    const { page, ui, line, root, colleague } = await atWork();
    await ui.open(colleague.login);
    if (state === 'down') await line.cut();
    await ui.field('Last name').fill('Mine');
    await ui.field('Job title').fill('My title');
    const theirs = { lastname: 'Theirs', title: 'Their title', phone: '555 0142' };
    await root.updateUser(colleague.id, { contact: theirs });
    if (state === 'up') await ui.sees('Ada Theirs');

    await page.setViewportSize({ ...PHONE, height: 400 });
    await ui.submit('Save');
    const notice = await page.getByText('Someone else changed this user').boundingBox();
    expect(notice!.y).toBeGreaterThanOrEqual(0);
    expect((await root.user(colleague.id)).contact).toMatchObject(theirs);
    expect(await ui.field('Last name').inputValue()).toBe('Mine');
    expect(await ui.field('Phone').inputValue()).toBe('555 0142');
    if (state === 'up') expect(await visualFaults(page, 'admin-conflict')).toEqual([]);

    await page.locator('p', { hasText: 'Their title' }).getByRole('button').click();
    await ui.submit('Save');
    await ui.sees('Saved');
    expect((await root.user(colleague.id)).contact).toMatchObject({ ...theirs, lastname: 'Mine' });
  });

  test('roles are given and taken, undoing nobody else’s and disturbing no typing', async () => {
    const { ui, root, tenant, colleague } = await atWork();
    const unit = await root.createTenant(tenant.id, 'UNIT');
    await ui.open(colleague.login);
    await ui.field('Phone').fill('555 0177');
    expect(await ui.field('Role').innerText()).not.toContain('Unit admin');
    await ui.field('On tenant').selectOption(unit.id);
    await ui.field('Role').selectOption('unit_admin');
    await ui.submit('Add role');
    const remove = ui.button(`Remove Unit admin on ${unit.name}`);
    await remove.waitFor();
    await ui.submit('Save');
    await ui.sees('Saved');
    const given = { roleId: 'unit_admin', tenantId: unit.id };
    expect(await root.user(colleague.id)).toMatchObject({
      accessPolicies: [given],
      contact: { phone: '555 0177' },
    });

    // Someone else gets in while the request is on its way.
    let overtaken = false;
    await ui.page.route('**/graphql', async (route) => {
      if (route.request().postDataJSON().operationName === 'SetRoles' && !overtaken) {
        overtaken = true;
        await root.mutate('setAccessPolicies', {
          userId: colleague.id,
          policies: [given, { roleId: 'backup_user' }],
        });
      }
      await route.continue();
    });
    await remove.click();
    await ui.sees(/Someone else has just changed this user/);
    await remove.click();
    await remove.waitFor({ state: 'detached' });
    expect((await root.user(colleague.id)).accessPolicies).toMatchObject([{ roleId: 'backup_user' }]);
  });

  test('a reader is offered no change, and someone with no role only their own details', async () => {
    const reader = await atWork({ roles: ['readonly_admin'] });
    await reader.ui.open(reader.colleague.login);
    expect(await reader.ui.field('Phone').isDisabled()).toBe(true);
    for (const name of ['New user', 'Save', 'Add role', 'Send an invitation'])
      expect(await reader.page.getByText(name).count()).toBe(0);

    const { ui, me } = await atWork({ roles: [] });
    expect(await ui.logins()).toEqual([me.login]);
    await ui.page.getByText('Connecting…').waitFor({ state: 'detached' });
    await ui.open(me.login);
    await ui.submit('Save', { 'E-mail': 'moved@example.com' });
    await ui.sees(/moved@example.com takes over/);
  });
});

test('the list follows other people’s changes, and resumes from its cursor after a lost connection', async () => {
  const { ui, line, root, tenant, colleague } = await atWork();
  await eventually(() => line.resumedFrom.length, 'the subscription');
  const added = await root.createUser(tenant.id);
  await ui.row(added.login).waitFor();
  await ui.sees(`${added.login} was created`);

  await line.cut();
  await ui.sees('Connecting…');
  const { version } = await root.updateUser(colleague.id, { enabled: false });
  await root.mutate('deleteUser', { id: colleague.id, version });
  line.down = false;
  await ui.row(colleague.login).waitFor({ state: 'detached' });
  await ui.sees('Live');
  await eventually(() => line.events.length >= 3, 'the missed events');
  expect(line.resumedFrom.at(-1)).toBe(line.events[0]!.cursor);
  expect(line.events.map(({ node }) => node.action)).toEqual([
    'user.created',
    'user.updated',
    'user.deleted',
  ]);
});

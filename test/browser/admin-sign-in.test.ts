import jsQR from 'jsqr';
import { URI } from 'otpauth';
import { Client, codes } from '../support/client';
import { AdminPage } from './admin-page';
import { useAdminScene } from './admin-scene';
import { visualFaults } from './page-checks';

const { gateway, site, arrive, atWork } = useAdminScene();

/** Reads the QR code from its pixels, as a phone would. */
async function scan(page) {
  const png = (await page.getByRole('img', { name: 'QR code' }).screenshot()).toString('base64');
  const { pixels, width, height } = await page.evaluate(`(async () => {
    const image = await createImageBitmap(await (await fetch('data:image/png;base64,${png}')).blob());
    const { width, height } = image;
    const canvas = new OffscreenCanvas(width, height).getContext('2d');
    canvas.drawImage(image, 0, 0);
    return { pixels: canvas.getImageData(0, 0, width, height).data.join(), width, height };
  })()`);
  return URI.parse(jsQR(Uint8ClampedArray.from(pixels.split(',')), width, height)!.data);
}

test('a wrong password is explained, a second tab shares the session, and signing out ends it in both', async () => {
  const { page, ui, me, blocked, errors } = await arrive();
  await ui.signIn(me.login, 'not the password');
  await ui.sees(/password is wrong/);
  expect(await visualFaults(page, 'admin-sign-in')).toEqual([]);
  await ui.signIn(me.login);
  await ui.sees('Live');
  const second = new AdminPage(await page.context().newPage());
  await second.page.goto(site.url);
  await second.row(me.login).waitFor();
  expect([...blocked, ...errors]).toEqual([]);

  const { accessToken, refreshToken } = await ui.session();
  await ui.submit('Sign out');
  for (const tab of [ui, second]) await tab.field('Password').waitFor();
  expect(await ui.session()).toBeNull();
  const { errors: refusals } = await new Client(gateway.url, accessToken).send('{ me { id } }');
  expect(refusals?.[0].extensions.code).toBe('UNAUTHENTICATED');
  expect(codes(await gateway.nobody.attempt('refreshSession', { refreshToken }))).toEqual(['INVALID_TOKEN']);
});

test('2FA is set up from the QR code, then takes a code or a recovery code', async () => {
  const { page, ui, me } = await arrive({ mfaEnabled: true });
  await ui.signIn(me.login);
  const authenticator = await scan(page);
  const code = () => authenticator.generate({ timestamp: gateway.now() });
  expect((await page.locator('code').innerText()).replaceAll(' ', '')).toBe(authenticator.secret.base32);
  await ui.submit('Turn on', { Code: '12345' });
  expect(await ui.faultOf('Code')).toMatch(/wrong/);
  expect(await visualFaults(page, 'admin-setup')).toEqual([]);

  await ui.submit('Turn on', { Code: code() });
  await ui.sees('Save your recovery codes');
  const recoveryCodes = await page.getByRole('listitem').allInnerTexts();
  expect(recoveryCodes).toHaveLength(10);
  expect(await visualFaults(page, 'admin-recovery')).toEqual([]);
  await ui.submit('I have saved them');
  gateway.skip(30);
  await ui.submit('Sign in', { Code: code() });
  await ui.row(me.login).getByText('On', { exact: true }).waitFor();

  await ui.submit('Sign out');
  await ui.signIn(me.login);
  await ui.submit('Sign in', { Code: 'aaaaa-aaaaa' });
  expect(await ui.faultOf('Code')).toMatch(/wrong/);
  await ui.submit('Sign in', { Code: recoveryCodes[3]! });
  await ui.row(me.login).waitFor();
});

test('an expired token is renewed unnoticed, for a form and for live updates alike', async () => {
  const { ui, me, tenant, colleague } = await atWork();
  await ui.open(colleague.login);
  const first = await ui.session();
  gateway.skip(3 * 3600);
  await ui.submit('Save', { Phone: '555 0199' });
  await ui.sees('Saved');
  expect((await ui.session()).refreshToken).not.toBe(first.refreshToken);
  await ui.submit('Close');

  gateway.skip(3 * 3600);
  const root = await gateway.as('admin');
  await ui.row((await root.createUser(tenant.id)).login).waitFor();

  await root.updateUser(me.id, { enabled: false });
  await ui.field('Password').waitFor();
});

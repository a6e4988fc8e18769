import { useGateway } from '../support/gateway';
import { useMailbox } from '../support/mailbox';
import { AdminPage, tapSocket } from './admin-page';
import { useAdminSite } from './admin-site';
import { useChromium } from './chromium';

/** The built admin page in Chromium, before a gateway and a mail server, for one test file. */
export function useAdminScene() {
  const mailbox = useMailbox();
  const gateway = useGateway(() => ({ env: { SMTP_URL: mailbox.url } }));
  const site = useAdminSite(gateway);
  const chromium = useChromium();

  /** A customer of its own, with one user who has a password, and a browser at the sign-in form. */
  async function arrive({ roles = ['company_admin'], mfaEnabled = false } = {}) {
    const root = await gateway.as('admin');
    const tenant = await root.createTenant(gateway.rootId, 'CUSTOMER', { mfaEnabled });
    const { user: me } = await gateway.member(tenant.id, roles, { withPassword: true });
    const tab = await chromium.open();
    const line = await tapSocket(tab.page);
    await tab.page.goto(site.url);
    return { ...tab, ui: new AdminPage(tab.page), line, root, tenant, me };
  }

  /** Signed in, with a colleague in the list. */
  async function atWork(options?: Parameters<typeof arrive>[0]) {
    const scene = await arrive(options);
    const contact = { firstname: 'Ada', lastname: 'Quill', phone: '555 0100' };
    const colleague = await scene.root.createUser(scene.tenant.id, { contact });
    await scene.ui.signIn(scene.me.login);
    await scene.ui.row(scene.me.login).waitFor();
    return { ...scene, colleague };
  }

  return { mailbox, gateway, site, arrive, atWork };
}

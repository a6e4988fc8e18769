import type { Page, WebSocketRoute } from 'playwright-core';
import { PASSWORD } from '../support/client';

/** The admin page, in the words of someone who uses it. */
export class AdminPage {
  constructor(readonly page: Page) {}

  field(label: string) {
    return this.page.getByLabel(label, { exact: true });
  }

  button(name: string) {
    return this.page.getByRole('button', { name, exact: true });
  }

  row(text: string) {
    return this.page.locator('tbody tr', { hasText: text });
  }

  sees(text: string | RegExp) {
    return this.page.getByText(text, { exact: true }).first().waitFor();
  }

  async submit(button: string, values: Record<string, string> = {}) {
    for (const [label, value] of Object.entries(values)) await this.field(label).fill(value);
    await this.button(button).click();
  }

  signIn(login: string, password = PASSWORD) {
    return this.submit('Sign in', { Login: login, Password: password });
  }

  async open(login: string) {
    await this.row(login).getByRole('button').click();
    await this.page.getByRole('dialog').waitFor();
  }

  logins() {
    return this.page.locator('tbody td:nth-child(2)').allInnerTexts();
  }

  /** What a screen reader says of a field, once it is marked as wrong. */
  async faultOf(label: string) {
    const field = this.field(label).and(this.page.locator('[aria-invalid=true]'));
    return this.page.locator(`[id="${await field.getAttribute('aria-describedby')}"]`).innerText();
  }

  async session(): Promise<{ accessToken: string; refreshToken: string }> {
    return JSON.parse(await this.page.evaluate<string>('localStorage.getItem("users-gateway.session")'));
  }
}

/** Passes the page's WebSocket on to the gateway, notes what goes by, and can cut it. */
export async function tapSocket(page: Page) {
  const open: WebSocketRoute[] = [];
  const line = {
    /** The `after` of each subscription. */
    resumedFrom: [] as string[],
    events: [] as { cursor: string; node: { action: string } }[],
    down: false,
    async cut() {
      line.down = true;
      await Promise.all(open.splice(0).map((socket) => socket.close({ code: 1001 })));
    },
  };
  await page.routeWebSocket('**/graphql', (socket) => {
    if (line.down) return socket.close({ code: 1001 });
    const server = socket.connectToServer();
    open.push(socket);
    socket.onMessage((message) => {
      const { type, payload } = JSON.parse(String(message));
      if (type === 'subscribe') line.resumedFrom.push(payload.variables.after);
      server.send(message);
    });
    server.onMessage((message) => {
      const { type, payload } = JSON.parse(String(message));
      if (type === 'next' && payload.data) line.events.push(payload.data.auditEventAdded);
      socket.send(message);
    });
  });
  return line;
}

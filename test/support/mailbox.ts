import type { AddressInfo } from 'node:net';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { eventually } from './wait';

export interface Mail {
  to: string[];
  subject: string;
  text: string;
  html: string;
  messageId: string;
  link: string;
  token: string;
}

/** A real SMTP server on loopback, which can be stopped and started again on the same port. */
export class Mailbox {
  readonly received: Mail[] = [];
  private readonly taken = new Set<Mail>();
  private server?: SMTPServer;
  private port = 0;

  get url() {
    return `smtp://127.0.0.1:${this.port}`;
  }

  async start() {
    const server = (this.server = new SMTPServer({
      disabledCommands: ['STARTTLS', 'AUTH'],
      disableReverseLookup: true,
      closeTimeout: 100,
      onData: (stream, session, done) =>
        simpleParser(stream).then(({ subject, text, html, messageId }) => {
          const [link = '', token = ''] = /http\S+token=(\w+)/.exec(text) ?? [];
          this.received.push({
            to: session.envelope.rcptTo.map(({ address }) => address),
            subject,
            text,
            html,
            messageId,
            link,
            token,
          });
          done();
        }, done),
    }));
    // A sender that is killed resets its connection.
    server.on('error', () => {});
    await new Promise((resolve) => server.listen(this.port, '127.0.0.1', resolve));
    this.port = (server.server.address() as AddressInfo).port;
  }

  async stop() {
    const { server } = this;
    this.server = undefined;
    if (server) await new Promise((resolve) => server.close(resolve));
  }

  /** Waits for a message that has not been taken yet. */
  async take(to: string, subject = /./): Promise<Mail> {
    const fits = (mail: Mail) => !this.taken.has(mail) && mail.to.includes(to) && subject.test(mail.subject);
    const mail = await eventually(() => this.received.find(fits), `mail to ${to} about ${subject}`);
    this.taken.add(mail);
    return mail;
  }
}

/** Call it before `useGateway(() => ({ env: { SMTP_URL: mailbox.url } }))`. */
export function useMailbox() {
  const mailbox = new Mailbox();
  beforeAll(() => mailbox.start());
  afterAll(() => mailbox.stop());
  return mailbox;
}

import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createTransport } from 'nodemailer';
import type { Message } from './templates';

export interface MailSettings {
  smtpUrl: string | undefined;
  from: string;
  /** Where messages go when there is no SMTP server. */
  folder: string;
}

export interface Envelope extends Message {
  /** The same on every try, so that a repeated message can be recognised. */
  id: string;
  to: string;
  date: Date;
}

/** Resolves with the file that it wrote, if it wrote one. */
export type Send = (envelope: Envelope) => Promise<string | undefined>;

const SMTP_TIMEOUTS = { connectionTimeout: 10_000, greetingTimeout: 10_000, socketTimeout: 20_000 };

export function createSender({ smtpUrl, from, folder }: MailSettings): Send {
  const fields = ({
    id,
    to,
    ...rest
  }: Envelope): Parameters<ReturnType<typeof createTransport>['sendMail']>[0] => ({
    ...rest,
    from,
    to: { name: '', address: to },
    messageId: `<${id}@users-gateway>`,
    headers: { 'Auto-Submitted': 'auto-generated' },
  });

  if (smtpUrl) {
    const url = new URL(smtpUrl);
    for (const [name, value] of Object.entries(SMTP_TIMEOUTS))
      if (!url.searchParams.has(name)) url.searchParams.set(name, String(value));
    const smtp = createTransport(url.href);
    return (envelope) => smtp.sendMail(fields(envelope)).then(() => undefined);
  }

  const composer = createTransport({ streamTransport: true, buffer: true, newline: 'windows' });
  return async (envelope) => {
    const { message } = await composer.sendMail(fields(envelope));
    const file = join(folder, `${envelope.date.toISOString().replace(/[:.]/g, '-')}-${envelope.id}.eml`);
    await mkdir(folder, { recursive: true, mode: 0o700 });
    // Whoever watches the folder never sees half a message.
    await writeFile(`${file}.part`, message, { mode: 0o600, flush: true });
    await rename(`${file}.part`, file);
    return file;
  };
}

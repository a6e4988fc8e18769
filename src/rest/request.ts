import { unescape } from 'node:querystring';
import type { FastifyRequest } from 'fastify';
import { HttpFailure } from './failure';

export type Form = Record<string, string | string[]>;

/** These never hold a space, and shell scripts paste them in unescaped: so a plus sign is a plus sign. */
const KEEPS_PLUS = new Set(['username', 'updated_since']);

/** Reads a query string or a form. A repeated name gives a list. */
export function readForm(text: string): Form {
  const form: Form = Object.create(null);
  for (const pair of text.split('&')) {
    const [, escapedName = '', escaped = ''] = /^([^=]*)=?(.*)$/s.exec(pair) ?? [];
    const name = unescape(escapedName);
    const value = unescape(KEEPS_PLUS.has(name) ? escaped : escaped.replaceAll('+', ' '));
    const earlier = form[name];
    if (Array.isArray(earlier)) earlier.push(value);
    else form[name] = earlier === undefined ? value : [earlier, value];
  }
  return form;
}

export function readQuery({ url }: FastifyRequest): Form {
  return readForm(/\?(.*)/s.exec(url)?.[1] ?? '');
}

export function readText({ body, headers }: FastifyRequest): string {
  if (!Buffer.isBuffer(body) || !body.length) return '';
  const charset = /;\s*charset="?([\w-]+)/i.exec(headers['content-type'] ?? '')?.[1] ?? 'utf-8';
  try {
    return new TextDecoder(charset, { fatal: true }).decode(body);
  } catch {
    throw new HttpFailure(400, `The body cannot be read as ${charset}. Send it in UTF-8.`);
  }
}

/** Whatever its content type says, since `curl -d` calls everything a form. An empty body is an empty object. */
export function readJson(request: FastifyRequest): unknown {
  const text = readText(request);
  try {
    return (text.trim() ? JSON.parse(text) : null) ?? {};
  } catch (error) {
    // The parser's own message quotes the body, which may hold a password.
    const position = /at position \d+/.exec((error as Error).message)?.[0];
    throw new HttpFailure(400, `The body is not valid JSON${position ? ` ${position}` : ''}.`);
  }
}

export function readBasic({ headers }: FastifyRequest): { name: string; secret: string } | undefined {
  const encoded = /^basic +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
  if (!encoded) return undefined;
  const [name = '', ...rest] = Buffer.from(encoded, 'base64').toString().split(':');
  return { name, secret: rest.join(':') };
}

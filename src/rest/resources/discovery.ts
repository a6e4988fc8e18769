import { isIPv6 } from 'node:net';
import { z } from 'zod';
import { openRoute, type Call } from '../route';

/** Clients send their credentials there, so it never comes from a request header. */
function serverUrl({ settings, request: { socket } }: Call): string {
  const host = socket.localAddress?.replace(/^::ffff:(?=\d+\.)/, '') ?? settings.HOST;
  return (
    settings.PUBLIC_URL?.replace(/\/+$/, '') ??
    `http://${isIPv6(host) ? `[${host}]` : host}:${socket.localPort}`
  );
}

export const discoveryRoute = openRoute({
  name: 'findServer',
  method: 'GET',
  path: '/api/1/accounts',
  summary: "Find a login's server, which is this one for any login",
  query: z.object({ login: z.string().optional() }),
  reply: z.object({ server_url: z.string() }),
  handle: async (call) => ({ server_url: serverUrl(call) }),
});

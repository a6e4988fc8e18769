import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';

/**
 * Returns the function that closes the server. Requests in flight have `graceMs` to finish: a closing Node
 * server no longer times its connections out, so one stalled client would hold it for ever.
 */
export function drainOnClose(app: FastifyInstance, graceMs: number): () => Promise<void> {
  const sockets = new Set<Socket>();
  let closing = false;
  app.server.on('connection', (socket: Socket) => {
    sockets.add(socket);
    socket.once('close', () => sockets.delete(socket));
  });
  app.addHook('onSend', (_request, reply, _payload, proceed) => {
    // A connection that is kept alive would hold the shutdown up.
    if (closing) reply.header('connection', 'close');
    proceed();
  });

  return async () => {
    closing = true;
    // Browsers and proxies open connections ahead of need, and Node does not count those as idle.
    for (const socket of sockets) if (!socket.bytesRead) socket.destroy();
    const deadline = setTimeout(() => sockets.forEach((socket) => socket.destroy()), graceMs);
    await app.close().finally(() => clearTimeout(deadline));
  };
}

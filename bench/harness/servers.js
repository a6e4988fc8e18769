const { once } = require('node:events');
const net = require('node:net');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { launch } = require('./processes');
const { COMMAND, SMALL } = require('./settings');
const { copyOfSeeded } = require('./stores');

const START_LIMIT_MS = 60_000;
const YARDSTICKS = {
  plain: join(__dirname, '../dist/plain/server.js'),
  mercurius: join(__dirname, '../yardsticks/mercurius/server.js'),
};

async function freePort() {
  const listener = net.createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { port } = listener.address();
  await once(listener.close(), 'close');
  return port;
}

function isListening(port) {
  const socket = net.connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

async function start(args, env, users) {
  const port = await freePort();
  const child = launch(args, { ...env, PORT: port });
  const deadline = Date.now() + START_LIMIT_MS;
  while (!(await isListening(port))) {
    if (!child.isRunning() || Date.now() > deadline) throw new Error(`No server started:\n${child.output()}`);
    await sleep(10);
  }

  /** The status and the text of the answer to one request. */
  async function post(body, token) {
    const headers = {
      'content-type': 'application/json',
      ...(token && { authorization: `Bearer ${token}` }),
    };
    const response = await fetch(`http://127.0.0.1:${port}/graphql`, { method: 'POST', headers, body });
    return { status: response.status, text: await response.text() };
  }

  async function ask(body, token) {
    const { text } = await post(body, token);
    const { data, errors } = JSON.parse(text);
    if (errors || !data) throw new Error(`A request failed: ${text}`);
    return data;
  }

  // `versions` and `created` are what the workloads have written to this server's store.
  return { ...child, port, post, ask, users, versions: new Map(), created: 0 };
}

function startGateway(store, users, env) {
  return start([COMMAND, 'serve'], { ...store.env, ...env }, users);
}

function removingOnStop(server, store) {
  return { ...server, stop: () => server.stop().then(store.remove) };
}

/** These two work on a copy of the smaller store, so they can be written to. */
async function startOnCopy(database, env) {
  const store = await copyOfSeeded(database, SMALL, 'gateway');
  return removingOnStop(await startGateway(store, SMALL, env), store);
}

async function startYardstick(name) {
  const store = await copyOfSeeded('SQLite', SMALL, name);
  return removingOnStop(await start([YARDSTICKS[name]], { DATABASE_FILE: store.file }, SMALL), store);
}

module.exports = { startGateway, startOnCopy, startYardstick };

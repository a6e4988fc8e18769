import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { findChromium, useChromium } from './chromium';

const chromium = useChromium();

test('a missing Chromium is named, with the remedy', () => {
  expect(() => findChromium({ PATH: __dirname })).toThrow(/need Chromium.*set CHROMIUM_PATH/);
  expect(() => findChromium({ CHROMIUM_PATH: `${__dirname}/none` })).toThrow(/none, which cannot be run/);
});

test('the browser reaches a server by its loopback address and by no other name', async () => {
  const server = createServer((_request, response) => response.end('here')).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  const { page, blocked } = await chromium.open();
  try {
    expect(await (await page.goto(`http://127.0.0.1:${port}/`))!.text()).toBe('here');
    // Left to itself, Chromium takes every name under .localhost for loopback.
    const other = `http://other.localhost:${port}/`;
    await expect(page.goto(other)).rejects.toThrow('ERR_NAME_NOT_RESOLVED');
    expect(blocked).toContain(other);
  } finally {
    server.close().closeAllConnections();
  }
});

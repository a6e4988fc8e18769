import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser, type BrowserContextOptions, type Page } from 'playwright-core';

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const LOOPBACK = ['127.0.0.1', 'localhost'];

export const PHONE = { width: 375, height: 720 };
export const DESKTOP = { width: 1280, height: 800 };

function isExecutable(file: string) {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function findChromium({ CHROMIUM_PATH, PATH = '' }: NodeJS.ProcessEnv = process.env) {
  const candidates = CHROMIUM_PATH
    ? [CHROMIUM_PATH]
    : COMMANDS.flatMap((command) => PATH.split(delimiter).map((folder) => join(folder, command)));
  const found = candidates.find(isExecutable);
  if (found) return found;
  throw new Error(
    CHROMIUM_PATH
      ? `CHROMIUM_PATH is ${CHROMIUM_PATH}, which cannot be run.`
      : `The browser tests need Chromium. Put one of ${COMMANDS.join(', ')} on PATH, or set CHROMIUM_PATH.`,
  );
}

/** No host but loopback resolves, for pages, WebSockets and the browser's own traffic alike. */
export function launchChromium() {
  return chromium.launch({
    executablePath: findChromium(),
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--no-proxy-server',
      `--host-resolver-rules=MAP * ~NOTFOUND, ${LOOPBACK.map((host) => `EXCLUDE ${host}`).join(', ')}`,
    ],
  });
}

export interface Tab {
  page: Page;
  /** What the page asked of hosts other than loopback, and did not get. */
  blocked: string[];
  /** Uncaught exceptions and console errors, which include breaches of a content security policy. */
  errors: string[];
}

/** A page with cookies, storage and a cache of its own. */
export async function openTab(browser: Browser, options: BrowserContextOptions = {}): Promise<Tab> {
  const context = await browser.newContext({ viewport: DESKTOP, ...options });
  context.setDefaultTimeout(40_000);
  const tab: Tab = { page: await context.newPage(), blocked: [], errors: [] };
  context.on('request', (request) => {
    const { protocol, hostname, href } = new URL(request.url());
    if (protocol.startsWith('http') && !LOOPBACK.includes(hostname)) tab.blocked.push(href);
  });
  context.on('weberror', (error) => tab.errors.push(error.error().message));
  context.on('console', (message) => message.type() === 'error' && tab.errors.push(message.text()));
  return tab;
}

/** One browser for a test file. The tabs that a test opens are closed after it. */
export function useChromium() {
  let browser: Browser | undefined;
  beforeAll(async () => void (browser = await launchChromium()));
  afterEach(() => Promise.all(browser?.contexts().map((context) => context.close()) ?? []));
  afterAll(() => browser?.close());
  return { open: (options?: BrowserContextOptions) => openTab(browser!, options) };
}

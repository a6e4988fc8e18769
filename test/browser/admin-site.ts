import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify, stripVTControlCharacters } from 'node:util';
import { eventually } from '../support/wait';

const cwd = join(__dirname, '../../examples/admin');

/** The example, installed, built and served by its own tools, in front of a gateway that has started. */
export function useAdminSite(gateway: { url: string }) {
  const site = { url: '' };
  let outDir: string;
  let stop: (() => Promise<unknown>) | undefined;

  beforeAll(async () => {
    outDir = mkdtempSync(join(tmpdir(), 'users-gateway-admin-'));
    const env = { ...process.env, NODE_ENV: 'production', GATEWAY_URL: gateway.url };
    const npm = (...args: string[]) => promisify(execFile)('npm', args, { cwd, env });
    await npm('run', 'setup');
    await npm('run', 'build', '--', '--outDir', outDir, '--emptyOutDir');

    const args = ['node_modules/vite/bin/vite.js', 'preview', '--outDir', outDir, '--port', '0'];
    const preview = spawn(process.execPath, args, { cwd, env });
    const closed = once(preview, 'close');
    stop = () => (preview.kill(), closed);
    let output = '';
    for (const stream of [preview.stdout, preview.stderr]) stream.on('data', (text) => (output += text));
    site.url = await eventually(() => {
      if (preview.exitCode !== null) throw new Error(`Vite did not start: ${output}`);
      return /http:\/\/127\.0\.0\.1:\d+\//.exec(stripVTControlCharacters(output))?.[0];
    }, 'Vite to start');
  }, 600_000);

  afterAll(async () => {
    await stop?.();
    rmSync(outDir, { recursive: true, force: true });
  });
  return site;
}

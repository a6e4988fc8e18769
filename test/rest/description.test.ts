import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import SwaggerParser from '@apidevtools/swagger-parser';
import { ROUTES } from '../../src/rest/catalogue';
import { startGateway, useGateway } from '../support/gateway';
import { Rest } from './rest-client';

const gateway = useGateway();
const description = () => new Rest(gateway.url).get('/openapi.json');

test('the description is valid OpenAPI, and has every route', async () => {
  const { paths }: any = await SwaggerParser.validate(await description());
  for (const { path, method, name } of ROUTES)
    expect(paths[path][method.toLowerCase()].operationId).toBe(name);

  const json = ({ content }) => content['application/json'].schema;
  const { post, get } = paths['/api/2/users'];
  expect(json(post.requestBody).required).toEqual(['login', 'contact', 'tenant_id']);
  expect(json(post.responses[200]).properties.mfa_status.enum).toContain('setup_required');
  expect(get.parameters).toContainEqual(
    expect.objectContaining({ name: 'uuids', explode: false, required: false }),
  );
});

test('the manual lists every route', () => {
  const manual = readFileSync(join(__dirname, '../../docs/rest.md'), 'utf8');
  for (const { method, path } of ROUTES)
    expect(manual).toContain(`| \`${method} ${path.replace('/api/2', '')}\``);
});

test('older clients are sent to the listening address, or to PUBLIC_URL', async () => {
  const path = '/api/1/accounts?login=anyone';
  expect(await new Rest(gateway.url).get(path)).toEqual({ server_url: gateway.url });

  const proxied = await startGateway({ env: { PUBLIC_URL: 'https://accounts.example.com/' } });
  try {
    const rest = new Rest(proxied.url);
    expect(await rest.get(path)).toEqual({ server_url: 'https://accounts.example.com' });
    expect((await rest.get('/openapi.json')).servers).toEqual([{ url: 'https://accounts.example.com' }]);
  } finally {
    await proxied.stop();
  }
});

test("a browser's preflight is answered, not taken for a wrong method", async () => {
  const headers = { origin: 'http://localhost:5173', 'access-control-request-method': 'PUT' };
  const reply = await new Rest(gateway.url).send('OPTIONS', '/users/any', undefined, headers);
  expect([reply.status, reply.headers.get('access-control-allow-origin')]).toEqual([204, headers.origin]);
});

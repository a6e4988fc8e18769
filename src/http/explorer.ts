import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { FastifyInstance } from 'fastify';
import { html } from '../mail/html';
import { readExamples } from './explorer-examples';
import type { HttpParts } from './parts';

/** The build bundles `explorer-app.mjs` into this folder. */
const BUNDLE = join(__dirname, '../../dist/explorer');
const ASSETS = { 'app.js': 'text/javascript', 'app.css': 'text/css' };

const PAGE_HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
  // GraphiQL's dialogs write style elements, and its fonts are inside its style sheet.
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; font-src data:; img-src data:; connect-src 'self'; frame-ancestors 'none'; base-uri 'none'",
};

/** Its addresses are relative, so it also works behind a proxy that adds a path. */
function page(token: string | undefined): string {
  const start = JSON.stringify({ token, examples: readExamples({ signedIn: !!token }) });
  // prettier-ignore
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>users-gateway explorer</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="explorer/app.css">
<style>body { margin: 0; } #explorer { height: 100dvh; } .graphiql-footer { padding: .5rem 1rem; }</style>
<script src="explorer/app.js" defer></script>
</head>
<body><div id="explorer" data-start="${start}"><noscript>The explorer needs JavaScript.</noscript></div></body>
</html>`.markup;
}

export async function explorerRoutes(
  app: FastifyInstance,
  { settings, demoToken }: HttpParts,
): Promise<void> {
  if (!settings.EXPLORER) return;
  const markup = page(demoToken);
  app.get('/explorer', (request, reply) =>
    /^[^?]*\/(\?|$)/.test(request.url)
      ? reply.redirect('../explorer')
      : reply.headers(PAGE_HEADERS).send(markup),
  );
  for (const [file, type] of Object.entries(ASSETS)) {
    app.get(`/explorer/${file}`, async (_request, reply) => {
      const content = await readFile(join(BUNDLE, file));
      return reply.type(`${type}; charset=utf-8`).header('cache-control', 'max-age=600').send(content);
    });
  }
}

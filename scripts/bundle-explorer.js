// Bundles GraphiQL into dist/explorer, so that an installed package needs neither React nor a network for it.
const fs = require('node:fs');
const path = require('node:path');
const { buildSync } = require('esbuild');

const OUT = 'dist/explorer';

process.chdir(path.join(__dirname, '..'));

const { metafile } = buildSync({
  entryPoints: { app: 'src/http/explorer-app.mjs' },
  outdir: OUT,
  bundle: true,
  minify: true,
  target: 'es2022',
  legalComments: 'none',
  metafile: true,
  logLevel: 'error',
});

function licenceOf(folder) {
  const { name, version, license } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
  const file = fs.readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} ${version} (${license})\n\n${file ? fs.readFileSync(path.join(folder, file), 'utf8') : ''}`;
}

const bundled = Object.keys(metafile.inputs).flatMap(
  (file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? [],
);
fs.writeFileSync(path.join(OUT, 'LICENSES.txt'), [...new Set(bundled)].sort().map(licenceOf).join('\n---\n'));

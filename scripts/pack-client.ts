/** Packs `backpass-client` from the compiled client library, into the given folder or the present one. */
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const ROOT = fileURLToPath(new URL('../../', import.meta.url));
const COMPILED = join(ROOT, 'dist/clients');

const README = `# backpass-client

Streams audio to a Backpass server, keeps the transcript up to date, and carries on when the connection drops.
It runs in browsers, React Native, Node 20 and later, and Deno.

\`\`\`js
import { readFile } from 'node:fs/promises';
import { connect } from 'backpass-client';

const stream = connect('ws://127.0.0.1:8080');
stream.send(await readFile('talk.flac'));
console.log((await stream.end()).text);
\`\`\`

This is \`backpass/client\` without the server. Its manual is \`docs/client.md\` in the package \`backpass\`.
`;

function manifest(): object {
  const { version, license, type, engines, dependencies } = JSON.parse(
    readFileSync(join(ROOT, 'package.json'), 'utf8'),
  );
  return {
    name: 'backpass-client',
    version,
    description: 'The client of Backpass, a self-hosted real-time speech recognition server',
    license,
    type,
    engines,
    // For bundlers that do not read `exports`.
    main: './index.js',
    exports: { types: './index.d.ts', node: './node.js', default: './index.js' },
    sideEffects: false,
    dependencies: { ws: dependencies.ws },
  };
}

const folder = mkdtempSync(join(tmpdir(), 'backpass-client-'));
try {
  const { metafile } = await build({
    absWorkingDir: COMPILED,
    entryPoints: ['index.js', 'node.js'],
    outdir: folder,
    bundle: true,
    splitting: true,
    format: 'esm',
    external: ['ws'],
    metafile: true,
  });
  for (const module of Object.keys(metafile.inputs)) {
    const name = module.replace(/\.js$/, '.d.ts');
    cpSync(join(COMPILED, name), join(folder, name));
  }
  const messages = readFileSync(join(COMPILED, 'messages.d.ts'), 'utf8');
  writeFileSync(join(folder, 'messages.d.ts'), messages.replaceAll('@sinclair/typebox', './schema-types.js'));
  cpSync(join(ROOT, 'dist/scripts/schema-types.d.ts'), join(folder, 'schema-types.d.ts'));
  cpSync(join(ROOT, 'LICENSE'), join(folder, 'LICENSE'));
  writeFileSync(join(folder, 'README.md'), README);
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest(), undefined, 2));
  const destination = resolve(process.argv[2] ?? '.');
  execFileSync('npm', ['pack', '--silent', '--pack-destination', destination], { cwd: folder, stdio: 'inherit' });
} finally {
  rmSync(folder, { recursive: true });
}

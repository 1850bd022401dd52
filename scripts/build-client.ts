/** Joins the compiled client library into the one module that the server serves. */
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const inClients = (name: string): string => fileURLToPath(new URL(`../clients/${name}`, import.meta.url));

await build({ entryPoints: [inClients('index.js')], outfile: inClients('bundle.js'), bundle: true, format: 'esm' });

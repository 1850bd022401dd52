/** Joins the compiled client library into one module, and the demo page into another, for the server to serve. */
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const inClients = (name: string): string => fileURLToPath(new URL(`../clients/${name}`, import.meta.url));

const entryPoints = { bundle: inClients('index.js'), 'demo/bundle': inClients('demo/main.js') };
await build({ entryPoints, outdir: inClients(''), bundle: true, format: 'esm' });

/** Joins the compiled client library into one module, and the demo page into another, for the server to serve. */
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const inClients = (name: string): string => fileURLToPath(new URL(`../clients/${name}`, import.meta.url));

const options = { outdir: inClients(''), bundle: true, format: 'esm' } as const;
await build({ ...options, entryPoints: { bundle: inClients('index.js') } });
// Most of it is libraries, whose notices it keeps at its end.
await build({ ...options, entryPoints: { 'demo/bundle': inClients('demo/main.js') }, minify: true });

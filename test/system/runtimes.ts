import { fileURLToPath } from 'node:url';

export const DENO = fileURLToPath(new URL('node_modules/.bin/deno', import.meta.url));
/** As NODE_PATH, this makes uWebSockets.js loadable. */
export const STAND_INS = fileURLToPath(new URL('stand-ins', import.meta.url));

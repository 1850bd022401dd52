import type { Origins } from '../access/origins.js';
import { reply } from '../protocols/endpoint.js';
import { readPackageFile } from '../transports/package-file.js';

export const CLIENT_MODULE_PATH = '/client.js';

/** The client library as one module, for pages with no bundler. A browser imports it from another site only with CORS. */
export async function clientModule(request: Request, origins: Origins): Promise<Response> {
  const refusal = origins.refusalOfOrigin(request);
  if (refusal) return reply(403, refusal);
  const headers = {
    'content-type': 'text/javascript; charset=utf-8',
    'x-content-type-options': 'nosniff',
    'cache-control': 'no-cache',
    'access-control-allow-origin': '*',
    vary: 'origin',
  };
  return new Response(await readPackageFile('dist/clients/bundle.js'), { headers });
}

import { PullError } from './pull-error.js';

const PROXY_VARIABLES = ['https_proxy', 'HTTPS_PROXY', 'http_proxy', 'HTTP_PROXY'];

/** A `fetch` that honours HTTPS_PROXY, HTTP_PROXY and NO_PROXY. Deno's own does, and Node's does not. */
export async function proxiedFetch(): Promise<typeof fetch> {
  if ('Deno' in globalThis || !PROXY_VARIABLES.some((name) => process.env[name])) return fetch;
  const undici = await import('undici');
  const dispatcher = new undici.EnvHttpProxyAgent({ httpProxy: proxyFor('http'), httpsProxy: proxyFor('https') });
  return ((url: URL, options: object) => undici.fetch(url, { ...options, dispatcher })) as unknown as typeof fetch;
}

/** As for curl, the scheme may be left out. */
function proxyFor(scheme: string): string | undefined {
  const name = `${scheme}_proxy`;
  const value = process.env[name] || process.env[name.toUpperCase()];
  if (!value) return undefined;
  const url = value.includes('://') ? value : `http://${value}`;
  if (/^https?:/i.test(url) && URL.canParse(url)) return url;
  throw new PullError('settings', `${name.toUpperCase()} must name an HTTP proxy, like http://proxy.example:3128.`);
}

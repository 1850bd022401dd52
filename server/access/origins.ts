import { quote } from '../contract/errors.js';

/** Apps in a web view have schemes of their own, such as capacitor://localhost. */
const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/[^\s/?#*@]+$/;
/** Browsers never ask DNS for these, so no stranger's page can have them. */
const LOCAL_NAME = /^(.+\.)?localhost\.?$/;
const LOOPBACK_ADDRESS = /^(127(\.\d+){3}|\[::1\])$/;
const IP_ADDRESS = /^(\d+(\.\d+){3}|\[.+\])$/;

const OTHER_ORIGIN = "This page's origin may not use the server. Add it to the server's --allow-origin.";

function parse(origin: string): URL | undefined {
  return ORIGIN.test(origin) && URL.canParse(origin) ? new URL(origin) : undefined;
}

function normalise(origin: string): string {
  const text = origin.toLowerCase().replace(/\/$/, '');
  const url = parse(text);
  if (!url)
    throw new Error(`${quote(origin)} is not an origin. Give a scheme and a host, as in https://app.example.com.`);
  // A browser leaves out the usual port, and spells a host in ASCII.
  return text.startsWith('http') ? url.origin : text;
}

/** HTTP/2 has the host in the address alone. */
function hostOf({ headers, url }: Request): string {
  return (headers.get('host') ?? new URL(url).host).toLowerCase();
}

/** The sites whose pages may use the server. With none listed, those are the local ones, or any if it has keys. */
export class Origins {
  private readonly listed: ReadonlySet<string>;
  private readonly listedHosts: ReadonlySet<string>;

  constructor(
    origins: string | readonly string[] = [],
    private readonly hasKeys = false,
  ) {
    this.listed = new Set([origins].flat().map(normalise));
    this.listedHosts = new Set([...this.listed].map((origin) => new URL(origin).hostname));
  }

  /** A client that is no browser sends no origin, or the server's own, as the demo page and React Native do. */
  refusalOfOrigin(request: Request): string | undefined {
    const origin = request.headers.get('origin')?.toLowerCase();
    if (origin === undefined || this.listed.has(origin)) return undefined;
    const page = parse(origin);
    if (page?.protocol.startsWith('http') && page.host === parse(`${page.protocol}//${hostOf(request)}`)?.host)
      return undefined;
    const isLocal = page !== undefined && (LOCAL_NAME.test(page.hostname) || LOOPBACK_ADDRESS.test(page.hostname));
    return this.listed.size === 0 && (this.hasKeys || isLocal) ? undefined : OTHER_ORIGIN;
  }

  /** For a server on loopback. Any site can point its own name at 127.0.0.1, and its page then passes for the server's. */
  refusalOfHost(request: Request): string | undefined {
    const name = parse(`http://${hostOf(request)}`)?.hostname ?? '';
    if (this.hasKeys || IP_ADDRESS.test(name) || LOCAL_NAME.test(name) || this.listedHosts.has(name)) return undefined;
    const cure = 'Behind a proxy, start it with --allow-origin https://THAT-NAME, or with an API key.';
    return `This server does not answer to the name ${quote(hostOf(request))}. ${cure}`;
  }

  /** What lets a listed site's page read an HTTP answer. */
  corsHeaders(headers: Headers): Record<string, string> | undefined {
    const origin = headers.get('origin') ?? '';
    if (!this.listed.has(origin.toLowerCase())) return undefined;
    return {
      'access-control-allow-origin': origin,
      'access-control-allow-headers': headers.get('access-control-request-headers') ?? 'authorization',
      'access-control-expose-headers': 'backpass-warning',
      vary: 'origin',
    };
  }
}

export function isLoopback(address: string): boolean {
  return /^(localhost|::1|(::ffff:)?127(\.\d+){3})$/i.test(address);
}

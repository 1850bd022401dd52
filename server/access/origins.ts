import { quote } from '../contract/errors.js';

/** Apps in a web view have schemes of their own, such as capacitor://localhost. */
const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/[^\s/?#*@]+$/;

function normalise(origin: string): string {
  const text = origin.toLowerCase().replace(/\/$/, '');
  if (!ORIGIN.test(text) || !URL.canParse(text)) {
    throw new Error(`${quote(origin)} is not an origin. Give a scheme and a host, as in https://app.example.com.`);
  }
  // A browser leaves out the usual port, and spells a host in ASCII.
  return text.startsWith('http') ? new URL(text).origin : text;
}

/** The sites whose pages may use the server. With none listed, any may open a WebSocket. */
export class Origins {
  readonly refusal = "This page's origin may not use the server. Add it to the server's --allow-origin.";
  private readonly listed: ReadonlySet<string>;

  constructor(origins: string | readonly string[] = []) {
    this.listed = new Set([origins].flat().map(normalise));
  }

  /** A client that is no browser sends no origin. The server's own demo page needs no listing. */
  allow(headers: Headers): boolean {
    const origin = headers.get('origin')?.toLowerCase();
    if (this.listed.size === 0 || origin === undefined || this.listed.has(origin)) return true;
    return origin.replace(/^https?:\/\//, '') === headers.get('host')?.toLowerCase();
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

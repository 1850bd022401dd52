import { signToken, verifyToken } from './tokens.js';

/** The subprotocols that announce a key as the next one. */
const KEY_PROTOCOLS = ['token', 'bearer'];
/** OpenAI's clients offer this subprotocol, and another that ends in the key. */
const REALTIME = { protocol: 'realtime', keyPrefix: 'openai-insecure-api-key.' };
/** What both a header and a subprotocol can carry. */
const KEY_PATTERN = /^[\w!#$%&'*+.^`|~-]+$/;

export const KEY_CURE = 'Use letters, digits, "-", "_" and ".", as "openssl rand -hex 24" does.';

const KEY_NEEDED =
  'The API key is missing or wrong. Send "Authorization: Bearer KEY", or offer the subprotocols "token" and KEY.';

export function isValidKey(key: unknown): boolean {
  return typeof key === 'string' && KEY_PATTERN.test(key);
}

async function digestOf(key: string): Promise<Uint8Array> {
  return new Uint8Array(await crypto.subtle.digest('SHA-256', new TextEncoder().encode(key)));
}

/** Takes the same time wherever two digests differ. */
function areEqual(left: Uint8Array, right: Uint8Array): boolean {
  return left.reduce((difference, byte, index) => difference | (byte ^ right[index]), 0) === 0;
}

/** A browser cannot set headers on a WebSocket, so it offers the subprotocols `token` and then its key. */
export function keyInProtocols(headers: Headers): { protocol?: string; key?: string } {
  const offered = (headers.get('sec-websocket-protocol') ?? '').split(',').map((name) => name.trim());
  const index = offered.findIndex((name) => KEY_PROTOCOLS.includes(name));
  if (index >= 0) return { protocol: offered[index], key: offered[index + 1] };
  const { protocol, keyPrefix } = REALTIME;
  if (!offered.includes(protocol)) return {};
  return { protocol, key: offered.find((name) => name.startsWith(keyPrefix))?.slice(keyPrefix.length) };
}

/** Asterisk can send only Basic, from an address such as `ws://user:KEY@host`. With no password, the user is the key. */
function keysInHeader(headers: Headers): string[] {
  const [, scheme = '', credentials] = headers.get('authorization')?.match(/^(token|bearer|basic) +(.+)$/i) ?? [];
  if (scheme.toLowerCase() !== 'basic') return scheme ? [credentials] : [];
  try {
    const [user, ...password] = atob(credentials).split(':');
    return [password.join(':') || user];
  } catch {
    return [];
  }
}

/** Who a request comes from. */
export interface Caller {
  /** The place of its key among the server's, or of the key that signed its token. Absent if the server has none. */
  readonly key?: number;
  readonly hasToken: boolean;
}

/** The keys that admit a client, themselves or by the tokens that they sign. With none, everybody is admitted. */
export class ApiKeys {
  static async from(keys: string | readonly string[] = []): Promise<ApiKeys> {
    const all = [keys].flat();
    if (!all.every(isValidKey)) {
      throw new Error(`An API key is empty, or has a character that a browser cannot send. ${KEY_CURE}`);
    }
    return new ApiKeys(all, await Promise.all(all.map(digestOf)));
  }

  private constructor(
    private readonly keys: readonly string[],
    private readonly digests: readonly Uint8Array[],
  ) {}

  get isEmpty(): boolean {
    return this.keys.length === 0;
  }

  /** The caller, or a sentence that says why there is none. */
  async admit(headers: Headers): Promise<Caller | string> {
    if (this.isEmpty) return { hasToken: false };
    let refusal = KEY_NEEDED;
    for (const presented of [...keysInHeader(headers), keyInProtocols(headers).key].filter(
      (text) => text !== undefined,
    )) {
      const digest = await digestOf(presented);
      // No early exit, so the time does not tell which key matched.
      const key = this.digests.map((known) => areEqual(known, digest)).indexOf(true);
      if (key >= 0) return { key, hasToken: false };
      const signed = await verifyToken(presented, this.keys);
      if (signed && !signed.fault) return { key: signed.key, hasToken: true };
      refusal = signed?.fault ?? refusal;
    }
    return refusal;
  }

  sign(key: number, seconds: number): Promise<string> {
    return signToken(this.keys[key], seconds);
  }
}

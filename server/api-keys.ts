/** The subprotocols that announce a key as the next one. */
const KEY_PROTOCOLS = ['token', 'bearer'];
/** What both a header and a subprotocol can carry. */
const KEY_PATTERN = /^[\w!#$%&'*+.^`|~-]+$/;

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
  return index < 0 ? {} : { protocol: offered[index], key: offered[index + 1] };
}

/** The keys that admit a client. With none, everybody is admitted. */
export class ApiKeys {
  static async from(keys: string | readonly string[] = []): Promise<ApiKeys> {
    const all = [keys].flat();
    if (!all.every((key) => typeof key === 'string' && KEY_PATTERN.test(key))) {
      const cure = 'Use letters, digits, "-", "_" and ".", as "openssl rand -hex 24" does.';
      throw new Error(`An API key is empty, or has a character that a browser cannot send. ${cure}`);
    }
    return new ApiKeys(await Promise.all(all.map(digestOf)));
  }

  private constructor(private readonly digests: readonly Uint8Array[]) {}

  async admit(headers: Headers): Promise<boolean> {
    if (this.digests.length === 0) return true;
    const inHeader = headers.get('authorization')?.match(/^(?:token|bearer) +(.+)$/i)?.[1];
    const presented = [inHeader, keyInProtocols(headers).key].filter((key) => key !== undefined);
    const candidates = await Promise.all(presented.map(digestOf));
    // No early exit, so the time does not tell which key matched.
    return candidates.flatMap((candidate) => this.digests.filter((known) => areEqual(known, candidate))).length > 0;
  }
}

/** A browser does not say why a WebSocket was kept out, but it does say that of a plain request. */

export class AccessError extends Error {
  constructor(
    readonly fault: 'key' | 'server',
    message: string,
  ) {
    super(message);
  }
}

export const SERVER_URL = new URL('.', location.href).href;

const TIMEOUT_MS = 5000;
const WRONG_KEY = 'This API key is wrong. Check it, and press Enter.';

/** Undefined if the server does not answer, or only its proxy does. */
async function ask(route: string, headers?: HeadersInit): Promise<Response | undefined> {
  const response = await fetch(route, { headers, signal: AbortSignal.timeout(TIMEOUT_MS) }).catch(() => undefined);
  return response && response.status < 500 ? response : undefined;
}

export async function isAlive(): Promise<boolean> {
  return (await ask('healthz')) !== undefined;
}

/** Gives the codes of the server's languages. Throws an `AccessError` if the server is down, or does not take the key. */
export async function checkAccess(key: string): Promise<string[]> {
  // No header can carry any other.
  if (!/^[ -~]*$/.test(key)) throw new AccessError('key', WRONG_KEY);
  const response = await ask('v1/models', key ? { authorization: `Bearer ${key}` } : undefined);
  if (response?.status === 401) {
    throw new AccessError('key', key ? WRONG_KEY : 'This server needs an API key. Type it below, and press Enter.');
  }
  if (!response) throw new AccessError('server', 'The server does not answer.');
  const models = await response.json().catch(() => undefined);
  return models?.stt?.[0]?.languages ?? [];
}

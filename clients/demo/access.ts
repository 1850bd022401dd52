/** A browser does not say why a WebSocket was kept out, but it does say that of a plain request. */

export class AccessError extends Error {
  constructor(
    readonly fault: 'key' | 'server',
    message: string,
  ) {
    super(message);
  }
}

const TIMEOUT_MS = 5000;
const WRONG_KEY = 'This API key is wrong. Check it, and press Enter.';

/** Gives the codes of the server's languages. Throws an `AccessError` if the server is down, or does not take the key. */
export async function checkAccess(key: string): Promise<string[]> {
  // No header can carry any other.
  if (!/^[ -~]*$/.test(key)) throw new AccessError('key', WRONG_KEY);
  const headers = key ? { authorization: `Bearer ${key}` } : undefined;
  const response = await fetch('v1/models', { headers, signal: AbortSignal.timeout(TIMEOUT_MS) }).catch(
    () => undefined,
  );
  if (response?.status === 401) {
    throw new AccessError('key', key ? WRONG_KEY : 'This server needs an API key. Type it below, and press Enter.');
  }
  if (!response || response.status >= 500) {
    throw new AccessError('server', 'The server does not answer. Check that Backpass still runs, and try again.');
  }
  const models = await response.json().catch(() => undefined);
  return models?.stt?.[0]?.languages ?? [];
}

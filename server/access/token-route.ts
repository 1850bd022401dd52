import { reply } from '../protocols/endpoint.js';
import type { ApiKeys, Caller } from './api-keys.js';
import { MAX_TOKEN_SECONDS } from './tokens.js';

export const TOKEN_PATH = '/v1/tokens';
const DEFAULT_SECONDS = 60;

/** Trades an API key for a token that a browser may be given. */
export async function grantToken(
  { method, url }: Request,
  keys: ApiKeys,
  { key, hasToken }: Caller,
): Promise<Response> {
  if (method !== 'POST') return reply(405, 'Use POST.', { allow: 'POST' });
  if (key === undefined) return reply(400, 'This server has no API key, and so needs no token.');
  if (hasToken) return reply(403, 'A token cannot be traded for another. Send the API key itself.');
  const seconds = Number(new URL(url).searchParams.get('seconds') ?? DEFAULT_SECONDS);
  if (!Number.isInteger(seconds) || seconds < 1 || seconds > MAX_TOKEN_SECONDS) {
    return reply(400, `seconds must be a whole number from 1 to ${MAX_TOKEN_SECONDS}.`);
  }
  const grant = { token: await keys.sign(key, seconds), expiresIn: seconds };
  return Response.json(grant, { headers: { 'cache-control': 'no-store' } });
}

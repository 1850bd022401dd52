import { refuse } from '../protocols/deepgram/refusal.js';
import { reply } from '../protocols/endpoint.js';
import { isObject, parseObject } from '../protocols/json-object.js';
import { refuse as refuseAsOpenAi } from '../protocols/openai/errors.js';
import { readBody, UploadError } from '../protocols/uploads/body.js';
import type { ApiKeys, Caller } from './api-keys.js';
import { MAX_TOKEN_SECONDS } from './tokens.js';

/** A way to ask for a token. */
export interface TokenRoute {
  /** The name of the token's lifetime in a request. */
  readonly parameter: string;
  secondsOf(request: Request): Promise<unknown>;
  grant(token: string, seconds: number): object;
  refuse(status: number, message: string): Response;
  /** For clients that always ask for a token, also of a server that admits everybody. */
  readonly needlessToken?: string;
}

const OWN_ROUTE: TokenRoute = {
  parameter: 'seconds',
  secondsOf: async ({ url }) => Number(new URL(url).searchParams.get('seconds') ?? 60),
  grant: (token, expiresIn) => ({ token, expiresIn }),
  refuse: reply,
};

async function objectIn(request: Request, field: string): Promise<Record<string, unknown>> {
  const { object, fault } = parseObject(new TextDecoder().decode(await readBody(request)).trim() || '{}');
  if (fault) throw new UploadError(400, `The body is refused: ${fault}. Send none, or JSON with ${field}.`);
  return object;
}

const DEEPGRAM_ROUTE: TokenRoute = {
  parameter: 'ttl_seconds',
  secondsOf: async (request) => (await objectIn(request, 'ttl_seconds')).ttl_seconds ?? 30,
  grant: (token, seconds) => ({ access_token: token, expires_in: seconds }),
  refuse,
  needlessToken: 'no-key-is-needed',
};

const OPENAI_ROUTE: TokenRoute = {
  parameter: 'expires_after.seconds',
  async secondsOf(request) {
    const { expires_after: expiry, session } = await objectIn(request, 'expires_after');
    if (isObject(session) && Object.keys(session).some((name) => name !== 'type')) {
      throw new UploadError(400, 'A token holds no settings. Leave them out, and send them in session.update.');
    }
    return (isObject(expiry) ? expiry.seconds : expiry) ?? 600;
  },
  grant: (value, seconds) => ({
    value,
    expires_at: Math.floor(Date.now() / 1000) + seconds,
    session: { type: 'transcription', object: 'realtime.transcription_session', id: crypto.randomUUID() },
  }),
  refuse: refuseAsOpenAi,
  needlessToken: DEEPGRAM_ROUTE.needlessToken,
};

export const TOKEN_ROUTES = new Map([
  ['/v1/tokens', OWN_ROUTE],
  ['/v1/auth/grant', DEEPGRAM_ROUTE],
  ['/v1/realtime/client_secrets', OPENAI_ROUTE],
]);

/** Trades an API key for a token that a browser may be given. */
export async function grantToken(
  route: TokenRoute,
  request: Request,
  keys: ApiKeys,
  caller: Caller,
): Promise<Response> {
  const { key, hasToken } = caller;
  if (request.method !== 'POST') return reply(405, 'Use POST.', { allow: 'POST' });
  if (key === undefined && !route.needlessToken)
    return route.refuse(400, 'This server has no API key, and so needs no token.');
  if (hasToken) return route.refuse(403, 'A token cannot be traded for another. Send the API key itself.');
  try {
    const seconds = await route.secondsOf(request);
    if (typeof seconds !== 'number' || !Number.isInteger(seconds) || seconds < 1 || seconds > MAX_TOKEN_SECONDS) {
      return route.refuse(400, `${route.parameter} must be a whole number from 1 to ${MAX_TOKEN_SECONDS}.`);
    }
    const token = key === undefined ? (route.needlessToken ?? '') : await keys.sign(key, seconds);
    return Response.json(route.grant(token, seconds), { headers: { 'cache-control': 'no-store' } });
  } catch (error) {
    if (error instanceof UploadError) return route.refuse(error.status, error.message);
    throw error;
  }
}

/** A token is a JWT that is signed with an API key, so any node with that key takes it, and any back end can make one. */
import { JWTClaimValidationFailed, JWTExpired } from 'jose/errors';
import { SignJWT } from 'jose/jwt/sign';
import { jwtVerify } from 'jose/jwt/verify';

export const MAX_TOKEN_SECONDS = 3600;
/** By how much the signer's clock may be ahead. */
const CLOCK_SKEW_SECONDS = 60;
const ALGORITHM = 'HS256';

const EXPIRED = 'The token has expired. Fetch a new one for each connection.';
const NOT_SHORT_LIVED = `The token must be valid now, and have an "exp" within ${MAX_TOKEN_SECONDS} s.`;

function secretOf(key: string): Uint8Array {
  return new TextEncoder().encode(key);
}

export function signToken(key: string, seconds: number): Promise<string> {
  const expiry = Math.ceil(Date.now() / 1000) + seconds;
  return new SignJWT({ exp: expiry }).setProtectedHeader({ alg: ALGORITHM }).sign(secretOf(key));
}

/** Which of the keys signed the token, and what else is wrong with it. Undefined if none did. */
export async function verifyToken(
  token: string,
  keys: readonly string[],
): Promise<{ key: number; fault?: string } | undefined> {
  for (const [key, text] of keys.entries()) {
    try {
      const options = { algorithms: [ALGORITHM], clockTolerance: CLOCK_SKEW_SECONDS };
      const { exp = Infinity } = (await jwtVerify(token, secretOf(text), options)).payload;
      // The allowance is for "nbf". A token must not outlive what it says.
      if (exp <= Math.floor(Date.now() / 1000)) return { key, fault: EXPIRED };
      const isShortLived = exp <= Date.now() / 1000 + MAX_TOKEN_SECONDS + CLOCK_SKEW_SECONDS;
      return isShortLived ? { key } : { key, fault: NOT_SHORT_LIVED };
    } catch (error) {
      // The library looks at the claims only once the signature holds.
      if (error instanceof JWTExpired) return { key, fault: EXPIRED };
      if (error instanceof JWTClaimValidationFailed) return { key, fault: NOT_SHORT_LIVED };
    }
  }
  return undefined;
}

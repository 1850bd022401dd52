import { createHash } from 'node:crypto';

export interface Sha256 {
  update(bytes: Uint8Array): void;
  digest(encoding: 'hex'): string;
}

/** Web Crypto hashes only what is whole in memory, which a stream never is. */
export function startSha256(): Sha256 {
  return createHash('sha256');
}

import { readFile } from 'node:fs/promises';
import type { Tls } from './transport.js';

/** Throws unless the files make a pair, so that no transport fails later or in words of its own. */
export async function readTls(certFile?: string, keyFile?: string): Promise<Tls | undefined> {
  if (certFile === undefined && keyFile === undefined) return undefined;
  if (!certFile || !keyFile) throw new Error('TLS needs both a certificate and its key: --tls-cert and --tls-key.');
  const [cert, key] = await Promise.all([readFile(certFile, 'utf8'), readFile(keyFile, 'utf8')]);
  try {
    (await import('node:tls')).createSecureContext({ cert, key });
  } catch (cause) {
    const fault = `${certFile} and ${keyFile} are not a certificate and its key (${(cause as Error).message}).`;
    throw new Error(`${fault} Both must be PEM, and the key must have no password.`);
  }
  return { certFile, keyFile, cert, key };
}

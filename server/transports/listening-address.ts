import type { IncomingMessage } from 'node:http';
import type { AddressInfo, Server } from 'node:net';

/** The IP address on which the server that took a request listens; empty if it has none. */
export function listeningAddressOf({ socket }: IncomingMessage): string {
  const { server } = socket as { server?: Server };
  return (server?.address() as AddressInfo | null | undefined)?.address ?? '';
}

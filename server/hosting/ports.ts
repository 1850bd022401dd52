import { STREAM_PATH, VOSK_PATH } from '../contract/routes.js';
import type { SharedBackend } from '../gateway/backend.js';
import { Gateway } from '../gateway/gateway.js';
import { METRICS_PATH, statusRoutes } from '../gateway/status-routes.js';
import { WyomingConnection } from '../protocols/wyoming/connection.js';
import { listenWithTcp } from '../transports/tcp.js';
import type { AcceptSocket, Address, Listening, Transport } from '../transports/transport.js';
import type { ServeOptions, Server } from './serve.js';

/** Opens each port that the options name, and adds it to `listeners`: if one fails, the caller closes the others. */
export async function openPorts(
  backend: SharedBackend,
  listen: Transport,
  { host, port, tls, voskPort, wyomingPort, wyomingLanguage, metricsPort }: ServeOptions & Address,
  listeners: Listening[],
): Promise<Omit<Server, 'close'>> {
  const originOf = async (scheme: string, opening: Promise<Listening>): Promise<string> => {
    const listener = await opening;
    listeners.push(listener);
    return `${scheme}://${host.includes(':') ? `[${host}]` : host}:${listener.port}`;
  };
  const scheme = tls ? 'wss' : 'ws';
  const gateway = new Gateway(backend, { hidesMetrics: metricsPort !== undefined });
  const url = (await originOf(scheme, listen(gateway, { host, port, tls }))) + STREAM_PATH;
  const others: { voskUrl?: string; wyomingUrl?: string; metricsUrl?: string } = {};
  if (voskPort !== undefined) {
    const vosk = new Gateway(backend, { routeOf: () => VOSK_PATH });
    others.voskUrl = await originOf(scheme, listen(vosk, { host, port: voskPort, tls }));
  }
  if (wyomingPort !== undefined) {
    const accept: AcceptSocket = (socket) => new WyomingConnection(socket, backend, wyomingLanguage);
    others.wyomingUrl = await originOf('tcp', listenWithTcp(accept, { host, port: wyomingPort }));
  }
  if (metricsPort !== undefined) {
    others.metricsUrl = (await originOf('http', listen(statusRoutes(backend), { host, port: metricsPort }))) + METRICS_PATH;
  }
  return { url, ...others };
}

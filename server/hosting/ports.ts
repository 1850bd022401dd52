import { isLoopback } from '../access/origins.js';
import { STREAM_PATH, VOSK_PATH } from '../contract/routes.js';
import type { SharedBackend } from '../gateway/backend.js';
import { Gateway } from '../gateway/gateway.js';
import { guardHosts } from '../gateway/host-guard.js';
import { METRICS_PATH, statusRoutes } from '../gateway/status-routes.js';
import { WyomingConnection } from '../protocols/wyoming/connection.js';
import { listenWithTcp } from '../transports/tcp.js';
import type { AcceptSocket, Address, Listening, Transport } from '../transports/transport.js';

export interface OtherPorts {
  /** A second port, which speaks Vosk's protocol at any path. 0 takes any free one. */
  voskPort?: number;
  /** A port for Home Assistant's protocol, which has neither keys nor TLS. */
  wyomingPort?: number;
  /** What Home Assistant is told of a model that is not English, such as `de`. */
  wyomingLanguage?: string;
  /** With it, `/metrics` is served there, in plain HTTP, and not on `port`. */
  metricsPort?: number;
}

export interface Urls {
  /** Where to stream, such as `ws://127.0.0.1:8080/v1/stream`. */
  readonly url: string;
  /** The address of `voskPort`, if that was given. */
  readonly voskUrl?: string;
  /** The same for `wyomingPort`, such as `tcp://127.0.0.1:10300`, and for `metricsPort`. */
  readonly wyomingUrl?: string;
  readonly metricsUrl?: string;
}

/** Opens each port that the options name, and adds it to `listeners`: if one fails, the caller closes the others. */
export async function openPorts(
  backend: SharedBackend,
  transport: Transport,
  { host, port, tls, voskPort, wyomingPort, wyomingLanguage, metricsPort }: OtherPorts & Address,
  listeners: Listening[],
): Promise<Urls> {
  const originOf = async (scheme: string, opening: Promise<Listening>): Promise<string> => {
    const listener = await opening;
    listeners.push(listener);
    return `${scheme}://${host.includes(':') ? `[${host}]` : host}:${listener.port}`;
  };
  const listen: Transport = (routes, address) =>
    transport(isLoopback(host) ? guardHosts(routes, backend) : routes, address);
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
    others.metricsUrl =
      (await originOf('http', listen(statusRoutes(backend), { host, port: metricsPort }))) + METRICS_PATH;
  }
  return { url, ...others };
}

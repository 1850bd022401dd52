import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { WebSocket, WebSocketServer } from 'ws';
import { inMebibytes, MAX_FRAME_BYTES } from '../contract/limits.js';
import { listenError, route } from './http.js';
import { headOf, lastPlainRequest, refuseUpgrade, respond, TIMEOUTS } from './node-http.js';
import { OpenConnections } from './open-connections.js';
import {
  type AcceptSocket,
  type Address,
  CLOSE_GRACE_MS,
  HEARTBEAT_SECONDS,
  type Listening,
  type Routes,
  type Upgrade,
} from './transport.js';

const BREACHES: Record<number, string> = {
  1002: 'A frame breaks the WebSocket protocol',
  1007: 'A text frame is not UTF-8; send audio in binary frames',
  1008: 'A message comes in too many pieces',
  1009: `A frame has more than ${inMebibytes(MAX_FRAME_BYTES)}; send the audio in pieces`,
};

/** `ws` closes on a breach of the protocol by itself, with a code and no reason. */
class ExplainingWebSocket extends WebSocket {
  override close(code?: number, reason?: string | Buffer): void {
    super.close(code, reason ?? BREACHES[code ?? 0]);
  }
}

/** A client that loses its network sends no FIN, so only its silence tells. */
function dropWhenSilent(socket: WebSocket, connection: Duplex): void {
  let wasHeard = true;
  connection.on('data', () => {
    wasHeard = true;
  });
  const timer = setInterval(() => {
    if (wasHeard || socket.isPaused) socket.ping();
    else socket.terminate();
    wasHeard = socket.isPaused;
  }, HEARTBEAT_SECONDS * 1000);
  socket.on('close', () => clearInterval(timer));
}

function connect(socket: WebSocket, accept: AcceptSocket): void {
  const listener = accept({
    send: (text) => socket.send(text),
    get unsentBytes() {
      return socket.bufferedAmount;
    },
    pause: () => socket.pause(),
    resume: () => socket.resume(),
    close(code, reason) {
      // The client's answer has to be read.
      socket.resume();
      socket.close(code, reason);
    },
  });
  socket.on('message', (data: Buffer, isBinary) => listener.message(isBinary ? data : data.toString()));
  socket.on('close', () => listener.closed());
  // A breach of the WebSocket protocol: `ws` has closed the socket already, with the code that fits.
  socket.on('error', () => {});
}

/** Serves routes on the events of any server of `node:http` or `node:https`. */
export class NodeAdapter {
  private readonly connections = new OpenConnections();
  /** It never listens, and takes no upgrades. */
  private readonly plainServer = createServer(TIMEOUTS, (incoming, outgoing) => this.handleRequest(incoming, outgoing));
  private readonly upgrades = new WeakMap<IncomingMessage, Upgrade>();
  private readonly handshaker = new WebSocketServer({
    noServer: true,
    WebSocket: ExplainingWebSocket,
    clientTracking: false,
    maxPayload: MAX_FRAME_BYTES,
    handleProtocols: (_offered, incoming) => this.upgrades.get(incoming)?.protocol ?? false,
  });

  constructor(private readonly routes: Routes) {
    this.handshaker.on('headers', (lines, incoming) => {
      const headers = this.upgrades.get(incoming)?.headers ?? {};
      for (const [name, value] of Object.entries(headers)) lines.push(`${name}: ${value}`);
    });
  }

  readonly handleRequest = (incoming: IncomingMessage, outgoing: ServerResponse): void => {
    respond(this.routes, incoming, outgoing).catch(() => outgoing.destroy());
  };

  readonly handleUpgrade = (incoming: IncomingMessage, connection: Duplex, head: Buffer): void => {
    const drop = (): void => void connection.destroy();
    connection.on('close', this.connections.add(drop)).on('error', drop);
    if (incoming.headers.upgrade?.toLowerCase() !== 'websocket') this.answerPlainly(incoming, connection, head);
    else this.upgrade(incoming, connection, head).catch(drop);
  };

  close(): Promise<void> {
    return this.connections.close();
  }

  /** Java's HTTP client and `curl --http2` offer HTTP/2 with every request, uploads too, and `node:http` then reads no body. */
  private answerPlainly(incoming: IncomingMessage, connection: Duplex, head: Buffer): void {
    connection.unshift(Buffer.concat([lastPlainRequest(incoming), head]));
    this.plainServer.emit('connection', connection);
  }

  private async upgrade(incoming: IncomingMessage, connection: Duplex, head: Buffer): Promise<void> {
    const answer = await route(headOf(incoming), (request) => this.routes.upgrade(request));
    if (answer instanceof Response) return refuseUpgrade(connection, answer);
    this.upgrades.set(incoming, answer);
    this.handshaker.handleUpgrade(incoming, connection, head, (socket) => {
      dropWhenSilent(socket, connection);
      connect(socket, answer.accept);
    });
  }
}

/** The transport for Node: `node:http` and `ws`. */
export async function listenWithWs(routes: Routes, address: Address): Promise<Listening> {
  const adapter = new NodeAdapter(routes);
  const { tls } = address;
  const server = tls ? createTlsServer({ ...TIMEOUTS, cert: tls.cert, key: tls.key }) : createServer(TIMEOUTS);
  server.on('request', adapter.handleRequest).on('upgrade', adapter.handleUpgrade);
  // `closeAllConnections` overlooks one that has not finished its TLS handshake.
  const connections = new Set<Duplex>();
  server.on('connection', (connection: Duplex) => {
    connections.add(connection.on('close', () => connections.delete(connection)));
  });
  await once(server.listen(address.port, address.host), 'listening').catch((cause) => {
    throw listenError(address, cause);
  });

  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      const deadline = setTimeout(() => {
        for (const connection of connections) connection.destroy();
      }, CLOSE_GRACE_MS);
      await Promise.all([new Promise((resolve) => server.close(resolve)), adapter.close()]);
      clearTimeout(deadline);
    },
  };
}

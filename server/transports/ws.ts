import { once } from 'node:events';
import { createServer, type IncomingMessage, STATUS_CODES } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { type WebSocket, WebSocketServer } from 'ws';
import type { AcceptSocket, Address, Listening, Routes } from './transport.js';

const MAX_FRAME_BYTES = 100 * 2 ** 20;
const HEARTBEAT_MS = 30_000;
const CLOSE_GRACE_MS = 1000;

const LISTEN_FAULTS: Record<string, string> = {
  EADDRINUSE: 'the port is in use. Stop what is listening there, or choose another port',
  EACCES: 'this user may not use the port. Choose one above 1023',
  EADDRNOTAVAIL: 'the address is not one of this machine. Choose another host',
  ENOTFOUND: 'the host name is unknown. Choose another host',
};

function toRequest({ url = '/', method, headersDistinct }: IncomingMessage): Request {
  const headers = Object.entries(headersDistinct).flatMap(([name, values = []]) =>
    values.map((value): [string, string] => [name, value]),
  );
  return new Request(url.startsWith('/') ? `http://localhost${url}` : url, { method, headers });
}

function route<Answer>(incoming: IncomingMessage, handle: (request: Request) => Answer): Answer | Response {
  let request: Request;
  try {
    request = toRequest(incoming);
  } catch {
    return new Response('The method or the address of the request is not valid.\n', { status: 400 });
  }
  return handle(request);
}

async function refuseUpgrade(connection: Duplex, response: Response): Promise<void> {
  connection.on('error', () => connection.destroy());
  const headers = [...response.headers, ['connection', 'close']].map(([name, value]) => `${name}: ${value}\r\n`);
  const head = `HTTP/1.1 ${response.status} ${STATUS_CODES[response.status]}\r\n${headers.join('')}\r\n`;
  connection.end(head + (await response.text()), () => connection.destroy());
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
  }, HEARTBEAT_MS);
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

/** The transport for Node: `node:http` and `ws`. */
export async function listenWithWs(routes: Routes, address: Address): Promise<Listening> {
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_FRAME_BYTES });
  const server = createServer(async (incoming, outgoing) => {
    const response = route(incoming, (request) => routes.respond(request));
    outgoing.writeHead(response.status, Object.fromEntries(response.headers)).end(await response.text());
  });
  server.on('upgrade', (incoming, connection, head) => {
    const answer = route(incoming, (request) => routes.upgrade(request));
    if (answer instanceof Response) return void refuseUpgrade(connection, answer);
    sockets.handleUpgrade(incoming, connection, head, (socket) => {
      dropWhenSilent(socket, connection);
      connect(socket, answer);
    });
  });

  await once(server.listen(address.port, address.host), 'listening').catch((cause: NodeJS.ErrnoException) => {
    const fault = LISTEN_FAULTS[cause.code ?? ''] ?? cause.message;
    throw new Error(`Cannot listen on ${address.host}, port ${address.port}: ${fault}.`, { cause });
  });

  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      const deadline = setTimeout(() => {
        for (const socket of sockets.clients) socket.terminate();
        server.closeAllConnections();
      }, CLOSE_GRACE_MS);
      await new Promise((resolve) => server.close(resolve));
      clearTimeout(deadline);
    },
  };
}

import { invalidRequest, isDisguised, listenError } from './http.js';
import { OpenConnections } from './open-connections.js';
import { Spool, type UnpausableSocket } from './spool.js';
import { type AcceptSocket, type Address, HEARTBEAT_SECONDS, type Listening, type Routes } from './transport.js';

/** The part of Deno's global that is used. */
declare const Deno: {
  serve(
    options: { hostname: string; port: number; cert?: string; key?: string; signal: AbortSignal; onListen(): void },
    handler: (request: Request, info: { completed: Promise<void> }) => Promise<Response>,
  ): { addr: { port: number }; finished: Promise<void> };
  upgradeWebSocket(request: Request, options: { idleTimeout: number }): { socket: WebSocket; response: Response };
};

export const IS_DENO = typeof Deno !== 'undefined';

/** A client that has sent nothing for this long has no more on its way. */
const QUIET_MS = 50;
/** How long a refused client may go on sending before it is cut off. */
const MAX_LINGER_MS = 5000;

async function drain(body: ReadableStream | null): Promise<void> {
  await body?.pipeTo(new WritableStream(), { signal: AbortSignal.timeout(MAX_LINGER_MS) }).catch(() => {});
}

function connect(connection: WebSocket, accept: AcceptSocket): Spool {
  let lastHeardAt = Number.NEGATIVE_INFINITY;
  // Deno resets a closing connection on the next frame, and a client that is still sending would lose the reason.
  const closeWhenQuiet = (code: number, reason: string, deadline: number): void => {
    const now = performance.now();
    if (now - lastHeardAt >= QUIET_MS || now >= deadline) connection.close(code, reason);
    else setTimeout(() => closeWhenQuiet(code, reason, deadline), QUIET_MS);
  };
  const socket: UnpausableSocket = {
    send: (text) => connection.send(text),
    get unsentBytes() {
      return connection.bufferedAmount;
    },
    close(code, reason) {
      // After a normal end the client has stopped sending.
      if (code === 1000) connection.close(code, reason);
      else setTimeout(() => closeWhenQuiet(code, reason, performance.now() + MAX_LINGER_MS), QUIET_MS);
    },
  };
  const spool = new Spool(socket, accept);
  connection.onmessage = ({ data }) => {
    lastHeardAt = performance.now();
    spool.message(typeof data === 'string' ? data : new Uint8Array(data));
  };
  return spool;
}

/** Serves routes on the requests of any `Deno.serve`. */
export class DenoAdapter {
  readonly connections = new OpenConnections();

  constructor(private readonly routes: Routes) {}

  readonly fetch = async (request: Request): Promise<Response> => {
    if (isDisguised(request.url)) return invalidRequest();
    if (request.headers.get('upgrade')?.toLowerCase() !== 'websocket') return this.respond(request);
    const answer = await this.routes.upgrade(request);
    if (answer instanceof Response) return answer;
    try {
      const { socket, response } = Deno.upgradeWebSocket(request, { idleTimeout: 2 * HEARTBEAT_SECONDS });
      // Deno's own option for this overlooks a subprotocol that is followed by a comma and no space.
      if (answer.protocol) response.headers.set('sec-websocket-protocol', answer.protocol);
      for (const [name, value] of Object.entries(answer.headers ?? {})) response.headers.set(name, value);
      socket.onopen = () => {
        const spool = connect(socket, answer.accept);
        socket.addEventListener(
          'close',
          this.connections.add(() => socket.close(1001)),
        );
        socket.addEventListener('close', () => spool.closed(), { once: true });
      };
      return response;
    } catch {
      return invalidRequest();
    }
  };

  private async respond(request: Request): Promise<Response> {
    const response = await this.routes.respond(request);
    // Many clients read no answer until they have sent all of the body. Deno drains only one that is untouched.
    if (request.bodyUsed) await drain(request.body);
    return response;
  }
}

/** The transport for Deno: `Deno.serve`. */
export async function listenWithDeno(routes: Routes, address: Address): Promise<Listening> {
  const { fetch, connections } = new DenoAdapter(routes);
  const stop = new AbortController();
  const { host: hostname, port, tls } = address;
  const options = { hostname, port, ...(tls && { cert: tls.cert, key: tls.key }), signal: stop.signal, onListen() {} };
  try {
    const server = Deno.serve(options, (request, { completed }) => {
      const finished = connections.add();
      completed.then(finished, finished);
      return fetch(request);
    });
    return {
      port: server.addr.port,
      async close() {
        // Deno's graceful `shutdown` has no deadline, and cannot be aborted once it has begun.
        await connections.close();
        stop.abort();
        await server.finished;
      },
    };
  } catch (cause) {
    throw listenError(address, cause);
  }
}

import { invalidRequest, listenError } from './http.js';
import { OpenSockets } from './open-sockets.js';
import { Spool } from './spool.js';
import {
  type AcceptSocket,
  type Address,
  CLOSE_GRACE_MS,
  HEARTBEAT_SECONDS,
  type Listening,
  type Routes,
} from './transport.js';

/** The part of Deno's global that is used. */
declare const Deno: {
  serve(
    options: { hostname: string; port: number; signal: AbortSignal; onListen(): void },
    handler: (request: Request) => Promise<Response>,
  ): { addr: { port: number }; shutdown(): Promise<void> };
  upgradeWebSocket(request: Request, options: { idleTimeout: number }): { socket: WebSocket; response: Response };
};

export const IS_DENO = typeof Deno !== 'undefined';

function connect(connection: WebSocket, accept: AcceptSocket): void {
  const socket = {
    send: (text: string) => connection.send(text),
    get unsentBytes() {
      return connection.bufferedAmount;
    },
    close: (code: number, reason: string) => connection.close(code, reason),
  };
  const spool = new Spool(socket, accept);
  connection.onmessage = ({ data }) => spool.message(typeof data === 'string' ? data : new Uint8Array(data));
  connection.addEventListener('close', () => spool.closed(), { once: true });
}

/** Serves routes on the requests of any `Deno.serve`. */
export class DenoAdapter {
  private readonly sockets = new OpenSockets<WebSocket>((socket) => socket.close(1001));

  constructor(private readonly routes: Routes) {}

  readonly fetch = async (request: Request): Promise<Response> => {
    if (request.headers.get('upgrade')?.toLowerCase() !== 'websocket') return this.routes.respond(request);
    const answer = await this.routes.upgrade(request);
    if (answer instanceof Response) return answer;
    try {
      const { socket, response } = Deno.upgradeWebSocket(request, { idleTimeout: 2 * HEARTBEAT_SECONDS });
      // Deno's own option for this overlooks a subprotocol that is followed by a comma and no space.
      if (answer.protocol) response.headers.set('sec-websocket-protocol', answer.protocol);
      for (const [name, value] of Object.entries(answer.headers ?? {})) response.headers.set(name, value);
      socket.onopen = () => {
        this.sockets.add(socket);
        socket.onclose = () => this.sockets.delete(socket);
        connect(socket, answer.accept);
      };
      return response;
    } catch {
      return invalidRequest();
    }
  };

  close(): Promise<void> {
    return this.sockets.close();
  }
}

/** The transport for Deno: `Deno.serve`. */
export async function listenWithDeno(routes: Routes, address: Address): Promise<Listening> {
  const adapter = new DenoAdapter(routes);
  const stop = new AbortController();
  let server: ReturnType<typeof Deno.serve>;
  try {
    server = Deno.serve(
      { hostname: address.host, port: address.port, signal: stop.signal, onListen() {} },
      adapter.fetch,
    );
  } catch (cause) {
    throw listenError(address, cause);
  }

  return {
    port: server.addr.port,
    async close() {
      const deadline = setTimeout(() => stop.abort(), CLOSE_GRACE_MS);
      await Promise.all([server.shutdown(), adapter.close()]);
      clearTimeout(deadline);
    },
  };
}

import { listenError, route } from './http.js';
import { OpenSockets } from './open-sockets.js';
import { Spool } from './spool.js';
import {
  type AcceptSocket,
  type Address,
  HEARTBEAT_SECONDS,
  type Listening,
  MAX_FRAME_BYTES,
  type Routes,
} from './transport.js';
import { loadUws, type UwsBehaviour, type UwsSocket } from './uws-api.js';
import { partsOf, respond, send, writeHead } from './uws-http.js';

type Connection = UwsSocket<{ accept: AcceptSocket }>;

function behaviourOf(routes: Routes, sockets: OpenSockets<Connection>): UwsBehaviour<{ accept: AcceptSocket }> {
  const spools = new WeakMap<Connection, Spool>();
  const closed = new WeakSet<Connection>();
  return {
    maxPayloadLength: MAX_FRAME_BYTES,
    // Past a limit the library would drop messages silently. The protocols watch `unsentBytes` instead.
    maxBackpressure: 0,
    idleTimeout: 2 * HEARTBEAT_SECONDS,
    async upgrade(outgoing, incoming, context) {
      const parts = partsOf(outgoing, incoming);
      const key = incoming.getHeader('sec-websocket-key');
      const answer = await route(parts, (request) => routes.upgrade(request));
      if (answer instanceof Response) return send(outgoing, answer, parts);
      if (parts.signal.aborted) return;
      outgoing.cork(() => {
        writeHead(outgoing, 101, Object.entries(answer.headers ?? {}));
        outgoing.upgrade({ accept: answer.accept }, key, answer.protocol ?? '', '', context);
      });
    },
    open(connection) {
      sockets.add(connection);
      const socket = {
        send: (text: string) => connection.send(text),
        get unsentBytes() {
          return closed.has(connection) ? 0 : connection.getBufferedAmount();
        },
        // `end` calls `close` below at once, and the listener may be in the middle of a step, or not made yet.
        close: (code: number, reason: string) =>
          queueMicrotask(() => closed.has(connection) || connection.end(code, reason)),
      };
      spools.set(connection, new Spool(socket, connection.getUserData().accept));
    },
    message(connection, bytes, isBinary) {
      spools.get(connection)?.message(isBinary ? new Uint8Array(bytes.slice(0)) : Buffer.from(bytes).toString());
    },
    close(connection) {
      closed.add(connection);
      sockets.delete(connection);
      spools.get(connection)?.closed();
    },
  };
}

/** The transport for Node with uWebSockets.js. */
export async function listenWithUws(routes: Routes, address: Address): Promise<Listening> {
  const uws = loadUws();
  const sockets = new OpenSockets<Connection>(() => {});
  const app = uws
    .App()
    .ws('/*', behaviourOf(routes, sockets))
    .any('/*', (outgoing, incoming) => respond(routes, outgoing, incoming));
  const listener = await new Promise<object | false>((resolve) =>
    app.listen(address.host, address.port, uws.LIBUS_LISTEN_EXCLUSIVE_PORT, resolve),
  );
  // The library does not say which it was.
  if (!listener)
    throw listenError(address, new Error('the port is in use or not allowed, or the host is not this one'));

  return {
    port: uws.us_socket_local_port(listener),
    async close() {
      uws.us_listen_socket_close(listener);
      await sockets.close();
      app.close();
    },
  };
}

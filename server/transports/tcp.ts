import { once } from 'node:events';
import { type AddressInfo, type Socket as Connection, createServer } from 'node:net';
import { listenError } from './http.js';
import { OpenConnections } from './open-connections.js';
import { type AcceptSocket, type Address, CLOSE_GRACE_MS, HEARTBEAT_SECONDS, type Listening } from './transport.js';

function connect(connection: Connection, accept: AcceptSocket): void {
  const listener = accept({
    send: (text) => void (connection.writable && connection.write(text)),
    get unsentBytes() {
      return connection.writableLength;
    },
    pause: () => connection.pause(),
    resume: () => connection.resume(),
    close() {
      // What the client still sends is read for a moment, or a reset would overtake the last message.
      connection.resume().end();
      setTimeout(() => connection.destroy(), CLOSE_GRACE_MS).unref();
    },
  });
  connection.on('data', (bytes) => listener.message(bytes));
  connection.on('close', () => listener.closed());
  connection.on('error', () => {});
}

/** Plain TCP, on any runtime. A listener's messages are the bytes as they come, and a close has no code. */
export async function listenWithTcp(accept: AcceptSocket, address: Address): Promise<Listening> {
  const connections = new OpenConnections();
  const options = { noDelay: true, keepAlive: true, keepAliveInitialDelay: 1000 * HEARTBEAT_SECONDS };
  const server = createServer(options, (connection) => {
    connection.on(
      'close',
      connections.add(() => connection.destroy()),
    );
    connect(connection, accept);
  });
  await once(server.listen(address.port, address.host), 'listening').catch((cause) => {
    throw listenError(address, cause);
  });
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      server.close();
      await connections.close();
    },
  };
}

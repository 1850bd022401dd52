import { isLoopback } from '../access/origins.js';
import { quote } from '../contract/errors.js';
import { type BackendOptions, startBackend } from '../gateway/backend.js';
import { Gateway } from '../gateway/gateway.js';
import { guardHosts } from '../gateway/host-guard.js';
import { DenoAdapter } from '../transports/deno.js';
import { listeningAddressOf } from '../transports/listening-address.js';
import { NodeAdapter } from '../transports/ws.js';

export interface HandlerOptions extends BackendOptions {
  /** Where the routes lie in your server: with `/speech`, streams go to `/speech/v1/stream`. */
  basePath?: string;
}

/** All of the server's routes, for a server of your own. The methods may be passed around unbound. */
export interface Handler {
  /** For the event `request` of `node:http` and `node:https`. */
  handleRequest(request: object, response: object): void;
  /** For their event `upgrade`. */
  handleUpgrade(request: object, socket: object, head: Uint8Array): void;
  /** For `Deno.serve`. It answers requests for WebSockets too. */
  fetch(request: Request): Promise<Response>;
  /** Gives the open streams their last words and `shutting_down`, and stops the workers. */
  close(): Promise<void>;
}

/** Resolves once the handler can recognise. */
export async function createHandler(options: HandlerOptions = {}): Promise<Handler> {
  const basePath = options.basePath?.replace(/\/$/, '') ?? '';
  if (basePath && !basePath.startsWith('/'))
    throw new Error(`basePath must begin with "/", unlike ${quote(basePath)}.`);
  const backend = await startBackend(options);
  // A router such as Express has taken the base off already.
  const gateway = new Gateway(backend, {
    routeOf: (path) => (path.startsWith(`${basePath}/`) ? path.slice(basePath.length) : path),
  });
  const [node, nodeOnLoopback] = [new NodeAdapter(gateway), new NodeAdapter(guardHosts(gateway, backend))];
  const adapterFor = (request: Parameters<typeof listeningAddressOf>[0]): NodeAdapter =>
    isLoopback(listeningAddressOf(request)) ? nodeOnLoopback : node;
  const deno = new DenoAdapter(gateway);
  return {
    handleRequest: (...event: Parameters<NodeAdapter['handleRequest']>) => adapterFor(event[0]).handleRequest(...event),
    handleUpgrade: (...event: Parameters<NodeAdapter['handleUpgrade']>) => adapterFor(event[0]).handleUpgrade(...event),
    fetch: deno.fetch,
    async close() {
      await backend.service.drain(backend.drainMs);
      await Promise.all([backend.service.close(), node.close(), nodeOnLoopback.close(), deno.connections.close()]);
    },
  };
}

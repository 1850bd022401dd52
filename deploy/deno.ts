/** An entry point for hosts that run a Deno module and pass it nothing but variables. docs/deploy.md has the flags. */
import { type ServeOptions, serve } from 'backpass';

/** The part of Deno's global that is used. */
declare const Deno: {
  env: { get(name: string): string | undefined };
  addSignalListener(signal: string, listener: () => void): void;
  exit(): never;
};

function variable(name: string): string | undefined {
  return Deno.env.get(name) || undefined;
}

/** The first line says which kernels run, and if they are not the native ones, why. */
function log(fields: object, message: string): void {
  console.error(message, fields);
}

const options: ServeOptions = {
  host: variable('BACKPASS_HOST'),
  port: Number(variable('PORT') ?? 8080),
  model: variable('BACKPASS_MODEL'),
  // Such hosts count memory, and have many more cores than they give.
  workers: Number(variable('BACKPASS_WORKERS') ?? 1),
  kernels: variable('BACKPASS_KERNELS') as ServeOptions['kernels'],
  apiKey: variable('BACKPASS_API_KEY')?.split(','),
  allowOrigin: variable('BACKPASS_ALLOW_ORIGIN')?.split(','),
  logger: { info: log, warn: log, error: log },
};
const server = await serve(options);
console.log(`Backpass is listening on ${server.url}`);

for (const signal of ['SIGINT', 'SIGTERM']) {
  Deno.addSignalListener(signal, () => server.close().then(() => Deno.exit()));
}

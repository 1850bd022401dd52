import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import type { TransportName } from '../server/transports/choice.js';

export const MAIN = fileURLToPath(new URL('../server/cli/main.js', import.meta.url));

/** The permissions that docs/deploy.md gives, with the network kept to loopback and nothing fetched. */
export const DENO_RUN = [
  'run',
  '--cached-only',
  '--no-lock',
  '--no-prompt',
  '--unstable-no-legacy-abort',
  '--allow-net=127.0.0.1',
  '--allow-read',
  '--allow-env',
  '--allow-sys',
  '--allow-ffi',
  `--allow-write=${tmpdir()}`,
];

export interface ServeProcess {
  readonly pid: number;
  /** The first address that it printed. */
  readonly url: string;
  /** What it has written to standard error so far. */
  log(): string;
  /** Sends the signal, by default SIGTERM, and gives the exit code. */
  stop(signal?: NodeJS.Signals): Promise<number | null>;
}

/** Starts a program, and resolves once it has printed a WebSocket's address. */
export async function startProgram([command, ...args]: readonly string[], variables = {}): Promise<ServeProcess> {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('BACKPASS_'));
  const env = { ...Object.fromEntries(inherited), DENO_NO_UPDATE_CHECK: '1', ...variables };
  const child = spawn(command, args, { env, stdio: ['ignore', 'pipe', 'pipe'] });
  let [output, log] = ['', ''];
  child.stderr.setEncoding('utf8').on('data', (text) => {
    log += text;
  });
  const exited = once(child, 'close').then(([exitCode]): number | null => exitCode);
  const url = await new Promise<string>((resolve, reject) => {
    exited.then(() => reject(new Error(log.trim())), reject);
    child.stdout.setEncoding('utf8').on('data', (text) => {
      output += text;
      const address = output.match(/wss?:\S+(?=\s)/);
      if (address) resolve(address[0]);
    });
  });
  return {
    pid: child.pid ?? 0,
    url,
    log: () => log,
    stop(signal) {
      child.kill(signal);
      return exited;
    },
  };
}

/** `backpass serve` on a free port of loopback. `deno` is the program that runs the transport of that name. */
export function startServe(transport: TransportName, flags: readonly string[], deno = 'deno'): Promise<ServeProcess> {
  const runtime = transport === 'deno' ? [deno, ...DENO_RUN] : [process.execPath];
  return startProgram([...runtime, MAIN, 'serve', '--port', '0', '--transport', transport, ...flags]);
}

import { type ChildProcess, fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { RuntimeStatus } from '../../../cluster-runtime/runtime.js';
import type { ServeOptions } from '../../hosting/serve.js';

/** What a process has used since its start. */
export interface Usage {
  /** By its own clock. */
  readonly seconds: number;
  /** User and system time of all its threads. */
  readonly cpuSeconds: number;
  readonly residentMb: number;
  readonly status: RuntimeStatus;
}

/** Each is answered with the usage. */
export type Request = 'usage' | 'kill a worker';

export type Greeting = { readonly url: string; readonly wyomingUrl?: string } | { readonly error: string };

export function coresBetween(before: Usage, after: Usage): number {
  return (after.cpuSeconds - before.cpuSeconds) / (after.seconds - before.seconds);
}

/** A server on loopback in a process of its own, so that what it uses is known apart from the load's. */
export class ServerProcess {
  url!: URL;
  wyomingUrl?: string;
  /** The child answers in the order that it is asked. */
  private readonly askers: ((answer: unknown) => void)[] = [];
  private readonly exited: Promise<string>;

  /** Lends a fresh server, and stops it afterwards. */
  static async use<Result>(options: ServeOptions, work: (server: ServerProcess) => Promise<Result>): Promise<Result> {
    const settings = JSON.stringify({ ...options, host: '127.0.0.1', port: 0 });
    const child = fork(fileURLToPath(new URL('server-main.js', import.meta.url)), [settings]);
    const server = new ServerProcess(child);
    try {
      const greeting = await server.nextAnswer<Greeting>();
      if ('error' in greeting) throw new Error(greeting.error);
      server.url = new URL(greeting.url);
      server.wyomingUrl = greeting.wyomingUrl;
      return await work(server);
    } finally {
      child.kill();
      await server.exited;
    }
  }

  private constructor(private readonly child: ChildProcess) {
    child.on('message', (answer) => this.askers.shift()?.(answer));
    this.exited = new Promise((resolve) => {
      child.on('exit', (code, signal) => resolve(signal ?? `exit code ${code}`));
      child.on('error', (error) => resolve(error.message));
    });
  }

  usage(): Promise<Usage> {
    return this.ask('usage');
  }

  /** Stops a worker's thread, whatever it is doing. */
  async killWorker(): Promise<void> {
    await this.ask('kill a worker');
  }

  private ask(request: Request): Promise<Usage> {
    if (this.child.connected) this.child.send(request);
    return this.nextAnswer();
  }

  private nextAnswer<Answer>(): Promise<Answer> {
    return new Promise((resolve, reject) => {
      this.askers.push((answer) => resolve(answer as Answer));
      this.exited.then((cause) => reject(new Error(`The server under test stopped (${cause}).`)));
    });
  }
}

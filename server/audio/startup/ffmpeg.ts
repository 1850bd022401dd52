import { type ChildProcessWithoutNullStreams, type StdioOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import type { SharedFile } from './spool.js';

const KEPT_LOG_LENGTH = 2000;
/** It catches SIGTERM and SIGINT, and then exits with one of these. */
const SIGNAL_EXIT_CODES = [123, 255];

/** An ffmpeg process between two pipes. Output that is not read holds it up, so memory stays bounded. */
export class Ffmpeg {
  /** Set once it has ended and all of its output has been read. */
  exit?: 'success' | 'failure' | 'killed';
  /** The end of what it wrote to standard error. */
  log = '';
  private unfinishedWrites = 0;
  private stopWaiting?: () => void;

  /** Rejects if there is none on the PATH. `onNews` is told of output, or of the end, that nobody is waiting for. */
  static async start(args: readonly string[], onNews: () => void, file?: SharedFile): Promise<Ffmpeg> {
    const stdio: StdioOptions = ['pipe', 'pipe', 'pipe', ...(file ? [file.descriptor] : [])];
    const child = spawn('ffmpeg', args, { stdio, windowsHide: true }) as ChildProcessWithoutNullStreams;
    await once(child, 'spawn');
    return new Ffmpeg(child, onNews);
  }

  private constructor(
    private readonly child: ChildProcessWithoutNullStreams,
    onNews: () => void,
  ) {
    const tell = (): void => (this.stopWaiting ?? onNews)();
    // It may leave before it has read everything. Its exit says whether that is a fault.
    for (const emitter of [child, child.stdin]) emitter.on('error', () => {});
    child.stdout.on('readable', tell);
    child.stderr.on('data', (text) => {
      this.log = `${this.log}${text}`.slice(-KEPT_LOG_LENGTH);
    });
    Promise.all([once(child, 'close'), once(child.stdout, 'end')]).then(
      ([[code, signal]]) => {
        if (signal || SIGNAL_EXIT_CODES.includes(code) || this.log.includes('Immediate exit requested'))
          this.exit = 'killed';
        else this.exit = code === 0 ? 'success' : 'failure';
        tell();
      },
      () => {},
    );
  }

  get isWriting(): boolean {
    return this.unfinishedWrites > 0;
  }

  write(bytes: Uint8Array): void {
    if (bytes.length === 0 || !this.child.stdin.writable) return;
    this.unfinishedWrites++;
    this.child.stdin.write(bytes, () => {
      this.unfinishedWrites--;
      this.stopWaiting?.();
    });
  }

  endInput(): void {
    this.child.stdin.end();
  }

  read(): Uint8Array | undefined {
    return this.child.stdout.read() ?? undefined;
  }

  /** Waits for output, a finished write or the exit, and says whether one came. */
  changesWithin(timeoutMs: number): Promise<boolean> {
    return new Promise((resolve) => {
      const settle = (hasChanged: boolean): void => {
        clearTimeout(timer);
        this.stopWaiting = undefined;
        resolve(hasChanged);
      };
      const timer = setTimeout(settle, timeoutMs, false);
      this.stopWaiting = () => settle(true);
    });
  }

  kill(): void {
    if (this.exit) return;
    this.child.kill('SIGKILL');
    this.child.stdin.destroy();
    this.child.stdout.destroy();
  }
}

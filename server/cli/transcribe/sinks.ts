import { accessSync, closeSync, constants, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describeError } from '../terminal.js';
import { statOf } from './inputs.js';

/** Where text goes. */
export interface Sink {
  /** Whether other recordings' text goes there too, and whether `restart` works. */
  readonly isShared: boolean;
  readonly canRestart: boolean;
  write(text: string): void;
  /** The next write replaces all that was written. */
  restart(): void;
  /** One recording is over. */
  release(): void;
}

/** It is opened by the first write, so a recording that cannot be read leaves an earlier result alone. */
class FileSink implements Sink {
  readonly canRestart: boolean;
  private descriptor?: number;

  constructor(
    private readonly path: string,
    readonly isShared: boolean,
  ) {
    const stats = statOf(path);
    this.canRestart = !isShared && stats?.isFile() !== false;
    this.explaining(() => {
      if (!stats) mkdirSync(dirname(path), { recursive: true });
      accessSync(stats ? path : dirname(path), constants.W_OK);
    });
  }

  write(text: string): void {
    this.explaining(() => {
      this.descriptor ??= openSync(this.path, 'w');
      writeFileSync(this.descriptor, text);
    });
  }

  restart(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  release(): void {
    if (!this.isShared) this.restart();
  }

  private explaining(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw new OutputError(`Cannot write ${this.path}: ${describeError(error)}`);
    }
  }
}

/** No recording is to blame for it. */
export class OutputError extends Error {}

/** A sink for each of `planOutputs`'s paths. Throws unless all can be written. */
export function openSinks(paths: readonly (string | undefined)[]): Sink[] {
  const isShared = paths.length > 1 && paths[0] === paths[1];
  const open = (path?: string): Sink =>
    path === undefined
      ? { isShared, canRestart: false, write: (text) => process.stdout.write(text), restart() {}, release() {} }
      : new FileSink(path, isShared);
  return isShared ? new Array(paths.length).fill(open(paths[0])) : paths.map(open);
}

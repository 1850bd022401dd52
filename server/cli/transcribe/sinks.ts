import { type OutputFile, outputInNewFolder } from '../output-file.js';
import { complain } from '../terminal.js';
import type { View } from './view.js';

/** Where text goes. */
export interface Sink {
  /** Whether other recordings' text goes there too, and whether `restart` works. */
  readonly isShared: boolean;
  readonly canRestart: boolean;
  write(text: string): void;
  /** The next write replaces all that was written. */
  restart(): void;
  /** One recording is over, and all of its text has been written. */
  release(isWhole: boolean): void;
  /** No more will come. Says where unfinished text was left, if any was. */
  abandon(): void;
}

/** It gets its name once each of its recordings has been released. */
class FileSink implements Sink {
  readonly isShared: boolean;
  readonly canRestart: boolean;
  private readonly file: OutputFile;
  private releasedCount = 0;
  private wholeCount = 0;

  constructor(
    path: string,
    private readonly recordingCount: number,
    private readonly mayReplace: boolean,
  ) {
    this.file = outputInNewFolder(path);
    this.isShared = recordingCount > 1;
    this.canRestart = !this.isShared && this.file.partialPath !== undefined;
  }

  write(text: string): void {
    this.file.write(text);
  }

  restart(): void {
    this.file.empty();
  }

  release(isWhole: boolean): void {
    const { file, recordingCount } = this;
    if (isWhole) this.wholeCount++;
    if (++this.releasedCount < recordingCount) return;
    // One bad recording among many must not keep the others' text from a name that nothing else has.
    const isFinished = file.exists ? this.mayReplace && this.wholeCount === recordingCount : this.wholeCount > 0;
    if (isFinished) file.finish();
    else this.abandon();
  }

  abandon(): void {
    const { file } = this;
    if (file.isBegun) {
      complain(
        `${file.path} is ${file.exists ? 'left as it is' : 'not finished'}. The new text is in ${file.partialPath}.`,
      );
    }
    file.close();
  }
}

function standardOutput(isShared: boolean): Sink {
  const write = (text: string): void => void process.stdout.write(text);
  return { isShared, canRestart: false, write, restart() {}, release() {}, abandon() {} };
}

/** For a terminal that `view` draws on too, and would spoil a line that is not finished. */
export function inWholeLines(sink: Sink, view: View): Sink {
  let unfinished = '';
  const write = (text: string): void => {
    const all = unfinished + text;
    const length = all.lastIndexOf('\n') + 1;
    unfinished = all.slice(length);
    if (length === 0) return;
    sink.write(all.slice(0, length));
    view.notePrinted?.();
  };
  return { ...sink, write };
}

/** A sink for each of `planOutputs`'s paths. Throws unless all can be written. */
export function openSinks(paths: readonly (string | undefined)[], mayReplace: boolean): Sink[] {
  const isShared = paths.length > 1 && paths[0] === paths[1];
  const open = (path?: string): Sink =>
    path === undefined ? standardOutput(isShared) : new FileSink(path, isShared ? paths.length : 1, mayReplace);
  return isShared ? new Array(paths.length).fill(open(paths[0])) : paths.map(open);
}

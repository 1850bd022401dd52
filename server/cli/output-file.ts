import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { describeError } from './terminal.js';

const PARTIAL = '.partial';
const MAX_NAME_BYTES = 255;
/** As many as Linux follows. */
const MAX_LINKS = 40;
/** Where `/dev/stdout` and its like lead. */
const DESCRIPTOR = /^\/(?:dev|proc\/\d+(?:\/task\/\d+)?)\/fd\/(\d+)$/;

/** No input is to blame for it. */
export class OutputError extends Error {}

/** The file that a write to `path` would reach, whether or not it exists yet. */
function followLinks(path: string): string {
  for (let count = 0, next = path; count < MAX_LINKS; count++) {
    const folder = fs.realpathSync.native(dirname(next));
    const target = join(folder, basename(next));
    if (DESCRIPTOR.test(target) || !fs.lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink()) return target;
    const link = fs.readlinkSync(target);
    next = isAbsolute(link) ? link : folder + sep + link;
  }
  throw new Error('Its links lead in a circle.');
}

function partialPathOf(target: string): string {
  const name = basename(target);
  if (Buffer.byteLength(name + PARTIAL) <= MAX_NAME_BYTES) return target + PARTIAL;
  const digest = createHash('sha256').update(name).digest('hex').slice(0, 16);
  return join(dirname(target), `${[...name].slice(0, 50).join('')}.${digest}${PARTIAL}`);
}

/**
 * A file that a command writes. It grows as NAME.partial and gets its name from `finish`, so neither a failure nor an
 * interruption harms an earlier result or passes for a new one. Pipes, devices and descriptors are written directly.
 */
export class OutputFile {
  /** Undefined for what is written directly. */
  readonly partialPath?: string;
  private readonly target: string;
  private readonly standardStream?: NodeJS.WriteStream;
  private descriptor?: number;

  /** Throws now, and not after the work, if it cannot be written. It touches nothing before the first `write`. */
  constructor(readonly path: string) {
    const stats = this.explaining(() => fs.statSync(path, { throwIfNoEntry: false }));
    const isStream = stats !== undefined && !stats.isFile();
    if (stats?.isDirectory()) throw new OutputError(`Cannot write ${path}: it is a folder, and a file is needed.`);
    this.target = this.explaining(() => followLinks(path));
    const descriptor = DESCRIPTOR.exec(this.target)?.[1];
    if (descriptor === '1' || descriptor === '2')
      this.standardStream = descriptor === '1' ? process.stdout : process.stderr;
    else if (stats || descriptor) this.explaining(() => fs.accessSync(path, fs.constants.W_OK));
    if (isStream || descriptor) return;
    this.partialPath = partialPathOf(this.target);
    this.explaining(() => fs.accessSync(dirname(this.target), fs.constants.W_OK));
  }

  get exists(): boolean {
    return fs.existsSync(this.target);
  }

  /** Whether there is a partial file of ours. */
  get isBegun(): boolean {
    return this.partialPath !== undefined && this.descriptor !== undefined;
  }

  write(data: string | Uint8Array): void {
    if (this.standardStream) this.standardStream.write(data);
    else this.explaining(() => fs.writeFileSync(this.open(), data));
  }

  /** Takes back what was written to the partial file. */
  empty(): void {
    if (this.isBegun) this.explaining(() => fs.ftruncateSync(this.open()));
  }

  /** Puts what was written in the place of any earlier file. */
  finish(): void {
    const { partialPath } = this;
    this.explaining(() => {
      if (!partialPath) return;
      // Some disks say only now that they are full.
      fs.fsyncSync(this.open());
      if (!this.ownsPartial(partialPath)) throw new Error('Another command is writing it too.');
      this.close();
      fs.renameSync(partialPath, this.target);
    });
    this.close();
  }

  /** Writes all of it, or else leaves nothing. */
  save(data: string | Uint8Array): void {
    try {
      this.write(data);
      this.finish();
    } finally {
      if (this.partialPath && this.isBegun && this.ownsPartial(this.partialPath)) fs.rmSync(this.partialPath);
      this.close();
    }
  }

  /** Without `finish`, this leaves the partial file. */
  close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) this.explaining(() => fs.closeSync(descriptor));
  }

  private open(): number {
    if (this.descriptor !== undefined) return this.descriptor;
    // A descriptor may stand for a file that the shell appends to.
    if (!this.partialPath) this.descriptor = fs.openSync(this.path, 'a');
    else {
      const earlier = fs.statSync(this.target, { throwIfNoEntry: false });
      // Opening what an earlier run left would follow a link, or share the file with a run that still goes on.
      fs.rmSync(this.partialPath, { force: true });
      this.descriptor = fs.openSync(this.partialPath, 'ax', earlier?.mode);
      if (earlier) copyAccess(earlier, this.descriptor);
    }
    return this.descriptor;
  }

  private ownsPartial(partialPath: string): boolean {
    return fs.lstatSync(partialPath, { throwIfNoEntry: false })?.ino === fs.fstatSync(this.open()).ino;
  }

  private explaining<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw error instanceof OutputError ? error : cannotWrite(this.path, error);
    }
  }
}

/** As far as the user's rights and the disk allow. */
function copyAccess({ mode, uid, gid }: fs.Stats, descriptor: number): void {
  try {
    fs.fchmodSync(descriptor, mode & 0o777);
    fs.fchownSync(descriptor, -1, gid);
    fs.fchownSync(descriptor, uid, -1);
  } catch {}
}

function cannotWrite(path: string, cause: unknown): OutputError {
  return new OutputError(`Cannot write ${path}: ${describeError(cause)}`);
}

/** An `OutputFile` whose folder is made if need be. */
export function outputInNewFolder(path: string): OutputFile {
  try {
    if (!fs.existsSync(path)) fs.mkdirSync(dirname(path), { recursive: true });
  } catch (error) {
    throw cannotWrite(path, error);
  }
  return new OutputFile(path);
}

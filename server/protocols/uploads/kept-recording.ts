import { UPLOAD_GIVE_WAY_SECONDS, UPLOAD_ROOM } from '../../contract/limits.js';
import { NamelessFile } from '../../transports/nameless-file.js';
import { type Body, UploadError } from './body.js';

const PAGE_BYTES = 2 ** 18;

/** What is left for recordings to use, in bytes, and those that use the disk. */
export interface Shelf {
  memory: number;
  disk: number;
  readonly onDisk: Set<KeptRecording>;
}

const SHELF_OF_THE_PROCESS: Shelf = { ...UPLOAD_ROOM, onDisk: new Set() };

function isDiskFull(cause: unknown): boolean {
  return ['ENOSPC', 'EDQUOT'].includes((cause as { code?: string }).code ?? '');
}

function diskRefusal(cause: unknown): UploadError {
  const fault = isDiskFull(cause) ? 'is full' : 'cannot be written';
  const cure = "Send a smaller file, or set the server's TMPDIR to a disk with room.";
  return new UploadError(507, `The server's temporary folder ${fault}. ${cure}`, undefined, { cause });
}

/** A recording that has to arrive whole before it is recognised. It waits in memory if it fits, and else in a file. */
export class KeptRecording implements AsyncIterable<Uint8Array> {
  /** What is not in the file. All but the last are full, however small the pieces that came. */
  private pages: Uint8Array[] = [];
  private file?: NamelessFile;
  private readonly used = { memory: 0, disk: 0 };
  private byteCount = 0;

  constructor(
    private readonly body: Pick<Body, 'staysSilentFor' | 'giveUp'>,
    private readonly shelf: Shelf = SHELF_OF_THE_PROCESS,
  ) {}

  get length(): number {
    return this.byteCount;
  }

  /** Rejects with an `UploadError`. */
  async append(bytes: Uint8Array): Promise<void> {
    for (let done = 0; done < bytes.length; ) {
      const offset = this.byteCount % PAGE_BYTES;
      if (offset === 0) await this.addPage();
      const piece = bytes.subarray(done, done + PAGE_BYTES - offset);
      this.pages[this.pages.length - 1].set(piece, offset);
      done += piece.length;
      this.byteCount += piece.length;
    }
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    yield* this.file?.read(PAGE_BYTES) ?? [];
    const restBytes = this.byteCount - this.used.disk;
    yield* this.pages.map((page, index) => page.subarray(0, restBytes - index * PAGE_BYTES));
  }

  /** Safe to repeat. */
  async discard(): Promise<void> {
    const { file, used } = this;
    this.shelf.onDisk.delete(this);
    this.use('memory', -used.memory);
    this.use('disk', -used.disk);
    this.pages = [];
    this.file = undefined;
    await file?.close().catch(() => {});
  }

  private use(kind: 'memory' | 'disk', bytes: number): void {
    this.used[kind] += bytes;
    this.shelf[kind] -= bytes;
  }

  /** The last page is a buffer that every recording has. Once it has a file, it leaves the shared memory to others. */
  private async addPage(): Promise<void> {
    const { pages, shelf } = this;
    if (pages.length > 0 && !this.file && shelf.memory >= PAGE_BYTES) this.use('memory', PAGE_BYTES);
    else {
      for (const page of pages.splice(0)) await this.write(page);
      this.use('memory', -this.used.memory);
    }
    pages.push(new Uint8Array(PAGE_BYTES));
  }

  private async write(page: Uint8Array): Promise<void> {
    while (this.shelf.disk < page.length) {
      if ((await this.dropStalled()) || this.shelf.disk >= page.length) continue;
      throw new UploadError(429, 'The server holds all the uploads it may. Try again later.');
    }
    this.use('disk', page.length);
    this.shelf.onDisk.add(this);
    while (true) {
      try {
        this.file ??= await NamelessFile.open();
        return await this.file.append(page);
      } catch (cause) {
        if (!isDiskFull(cause) || !(await this.dropStalled())) throw diskRefusal(cause);
      }
    }
  }

  /** Takes the disk's room from a recording whose client has stopped sending. False if none has. */
  private async dropStalled(): Promise<boolean> {
    const checks = [...this.shelf.onDisk].map(async (other) =>
      (await other.body.staysSilentFor(UPLOAD_GIVE_WAY_SECONDS)) ? other : Promise.reject(),
    );
    const stalled = await Promise.any(checks).catch(() => undefined);
    stalled?.body.giveUp(UPLOAD_GIVE_WAY_SECONDS);
    await stalled?.discard();
    return stalled !== undefined;
  }
}

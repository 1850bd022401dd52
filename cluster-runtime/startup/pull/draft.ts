/** A bundle that is being written, with a record of how far it has got. It gets its real name only once it is whole. */
import { type FileHandle, open, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { BundleLayout, type Places, type Sections } from '../../../engine/compiler/write-bundle.js';
import { HEADER } from '../../../engine/model/bundle.js';
import { crc32, readInto } from '../bundle-file.js';
import { draftPathOf } from '../model-cache.js';
import { PullError } from './pull-error.js';

const CHECK_BYTES = 32 * 2 ** 20;

interface Checkpoint<Progress> {
  readonly places: Places;
  /** Of the file from the header's end to the last section's. */
  readonly crc: number;
  readonly progress: Progress;
}

export class Draft<Progress> {
  /** What was saved with the last sections that an earlier process wrote. */
  resumed?: Progress;
  private layout = new BundleLayout();
  private crc = 0;
  private readonly path: string;
  private readonly checkpointPath: string;

  constructor(private readonly bundlePath: string) {
    this.path = draftPathOf(bundlePath);
    this.checkpointPath = `${bundlePath}.checkpoint`;
  }

  get bytes(): number {
    return this.layout.end;
  }

  /** Takes up an earlier process's work if that is undamaged. */
  async resume(): Promise<void> {
    try {
      const text = await readFile(this.checkpointPath, 'utf8');
      const { places, crc, progress }: Checkpoint<Progress> = JSON.parse(text);
      const layout = new BundleLayout(places);
      if ((await this.crcUpTo(layout.end, 0)) !== crc) return;
      Object.assign(this, { layout, crc, resumed: progress });
    } catch {
      // There is nothing to go on from.
    }
  }

  async append(sections: Sections): Promise<void> {
    await this.change(async (file) => {
      for (const [name, array] of Object.entries(sections)) {
        const offset = this.layout.add(name, array.byteLength);
        const padded = new Uint8Array(this.layout.end - offset);
        padded.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
        await writeAt(file, padded, offset);
        this.crc = crc32(padded, this.crc);
      }
    });
  }

  async save(progress: Progress): Promise<void> {
    const checkpoint: Checkpoint<Progress> = { places: this.layout.places, crc: this.crc, progress };
    await writeFile(`${this.checkpointPath}.new`, JSON.stringify(checkpoint));
    await rename(`${this.checkpointPath}.new`, this.checkpointPath);
  }

  async finish(manifest: object): Promise<void> {
    const { layout } = this;
    if ((await this.crcUpTo(layout.end, 0)) !== this.crc) {
      await this.discard();
      throw new PullError('disk', `${this.path} changed while it was being written. Try again.`);
    }
    const ending = layout.ending(manifest);
    const header = layout.header(ending.length);
    const checksum = crc32(ending, await this.crcUpTo(layout.end, crc32(header.subarray(HEADER.totalBytes))));
    new DataView(header.buffer).setUint32(HEADER.checksum, checksum, true);
    await this.change(async (file) => {
      await writeAt(file, ending, layout.end);
      await writeAt(file, header, 0);
      await file.truncate(layout.end + ending.length);
      await file.sync();
    });
    await rename(this.path, this.bundlePath);
    await this.discard();
  }

  async discard(): Promise<void> {
    for (const path of [this.checkpointPath, `${this.checkpointPath}.new`, this.path]) await rm(path, { force: true });
  }

  private async change(write: (file: FileHandle) => Promise<void>): Promise<void> {
    const file = await open(this.path, this.layout.end === HEADER.bytes ? 'w' : 'r+');
    try {
      await write(file);
    } finally {
      await file.close();
    }
  }

  /** Goes on from `crc`, over the sections as the disk has them. */
  private async crcUpTo(end: number, crc: number): Promise<number> {
    const room = new Uint8Array(Math.min(CHECK_BYTES, end));
    let result = crc;
    for (let start = HEADER.bytes; start < end; start += room.length) {
      result = crc32(await readInto(room.subarray(0, end - start), this.path, start), result);
    }
    return result;
  }
}

/** A disk that is nearly full takes only some of the bytes, and fails at the next write. */
async function writeAt(file: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length; ) {
    done += (await file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
  }
}

import { closeSync, openSync, readdirSync, readSync, type Stats, statSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { wordSet } from '../../../engine/text/itn/forms.js';
import { isTransportStream, TRANSPORT_HEAD_BYTES } from '../../audio/compressed/transport-stream.js';
import { STANDARD_INPUT } from './recordings.js';

const RECORDING_EXTENSIONS = wordSet(`
  .wav .wave .flac .mp3 .ogg .oga .opus .webm .weba .m4a .m4b .m4v .mp4 .mov .3gp .mka .mkv .aac .amr .aif .aiff .aifc
  .caf .wma .wmv .asf .au .snd .w64 .rf64 .bwf .sph .m2t .m2ts .mpg .mpeg .vob .flv .f4v
`);
/** MPEG-TS, or else TypeScript. */
const AMBIGUOUS_EXTENSIONS = wordSet('.ts .mts');
const RAW_EXTENSIONS = wordSet('.raw .pcm .s16 .s16le .f32 .f32le .sln .ul .ulaw .mulaw .al .alaw');

const byName = new Intl.Collator('en', { numeric: true }).compare;

export interface Input {
  readonly file: string;
  /** Its path within the folder that was given, or else its own name. */
  readonly name: string;
  readonly isInFolder: boolean;
}

/** A path that cannot be looked at is left for whatever opens it to report. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

function holdsTransportStream(path: string): boolean {
  try {
    const head = new Uint8Array(TRANSPORT_HEAD_BYTES);
    const descriptor = openSync(path, 'r');
    try {
      return isTransportStream(head.subarray(0, readSync(descriptor, head))) === true;
    } finally {
      closeSync(descriptor);
    }
  } catch {
    // It may be one, so its turn reports the fault.
    return true;
  }
}

/** By its name, and where that cannot tell, by its first bytes. */
export function isRecording(path: string, isRaw = false): boolean {
  const extension = extname(path).toLowerCase();
  if (AMBIGUOUS_EXTENSIONS.has(extension)) return statOf(path)?.isFile() === true && holdsTransportStream(path);
  return RECORDING_EXTENSIONS.has(extension) || (isRaw && RAW_EXTENSIONS.has(extension));
}

/** Leaves out what is hidden, and does not follow links to folders, which may lead in a circle. */
function namesIn(folder: string, isRaw: boolean): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.'))
    .sort((a, b) => byName(a.name, b.name))
    .flatMap((entry) => {
      if (entry.isDirectory()) return namesIn(join(folder, entry.name), isRaw).map((name) => join(entry.name, name));
      return isRecording(join(folder, entry.name), isRaw) ? entry.name : [];
    });
}

/** A folder stands for the recordings in it, at any depth. One that has none stays, and fails in its turn. */
export function findInputs(paths: readonly string[], isRaw: boolean): Input[] {
  return paths.flatMap((path): Input[] => {
    const names = path !== STANDARD_INPUT && statOf(path)?.isDirectory() ? namesIn(path, isRaw) : [];
    if (names.length > 0) return names.map((name) => ({ file: join(path, name), name, isInFolder: true }));
    return [{ file: path, name: path === STANDARD_INPUT ? 'stdin' : basename(path), isInFolder: false }];
  });
}

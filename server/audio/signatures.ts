import type { StreamError } from '../contract/errors.js';
import type { ByteQueue } from './byte-queue.js';
import { type CompressedFormat, unsupported } from './decoder.js';

export const SIGNATURE_BYTES = 12;

interface Signature<Name extends string = string> {
  readonly name: Name;
  /** Any of these, at the start. A `?` stands for any byte. */
  readonly marks: readonly string[];
  readonly cure?: string;
  /** So short that raw samples begin with it now and then. */
  readonly isWeak?: boolean;
}

const SEND_AUDIO = 'Send the recording itself.';
export const DECODE_BASE64 = 'Decode it, and send the bytes.';

/** MP3 and MPEG-TS are not among these, as they have no signature. */
const READ: readonly Signature<CompressedFormat>[] = [
  { name: 'WAV', marks: ['RIFF????WAVE', 'RF64????WAVE', 'BW64????WAVE'] },
  { name: 'FLAC', marks: ['fLaC'] },
  { name: 'Ogg', marks: ['OggS'] },
  { name: 'WebM', marks: ['\x1a\x45\xdf\xa3'] },
  { name: 'MP4', marks: ['\0\0??ftyp', '\0\0\0\x08wide', '\0???moov', '????mdat'] },
  { name: 'AAC', marks: ['\xff\xf0', '\xff\xf1', '\xff\xf8', '\xff\xf9'], isWeak: true },
  { name: 'AIFF', marks: ['FORM????AIF'] },
  { name: 'AMR', marks: ['#!AMR'] },
  { name: 'CAF', marks: ['caff\0\x01'] },
  { name: 'WMA', marks: ['\x30\x26\xb2\x75\x8e\x66'] },
  { name: 'Sun AU', marks: ['.snd\0'] },
  { name: 'Wave64', marks: ['riff\x2e\x91\xcf\x11'] },
  { name: 'NIST SPHERE', marks: ['NIST_1A'] },
  { name: 'MPG', marks: ['\0\0\x01\xba'], isWeak: true },
  { name: 'FLV', marks: ['FLV\x01?\0\0\0'] },
];

/** These are known only to be refused by name. */
const REFUSED: readonly Signature[] = [
  { name: 'big-endian WAV', marks: ['RIFX????WAVE'] },
  { name: 'SILK', marks: ['#!SILK', '\x02#!SILK'] },
  { name: 'WavPack', marks: ['wvpk???\0'] },
  { name: "Monkey's Audio", marks: ['MAC ?\x0f'] },
  { name: 'RealMedia', marks: ['.RMF\0'] },
  { name: 'MIDI', marks: ['MThd\0'] },
  { name: 'AC-3', marks: ['\x0b\x77'], isWeak: true },
  { name: 'AVI video', marks: ['RIFF????AVI '] },
  {
    name: 'a piece of WebM or MP4 without its header',
    // Chromium leaves the first byte of a cluster in the slice before.
    marks: ['\x1f\x43\xb6\x75', '\x43\xb6\x75', '????moof', '????styp'],
    cure: 'Send all that the recorder gives, from its first slice, or start a new recorder for each stream.',
    isWeak: true,
  },
  { name: 'an archive', marks: ['PK\x03\x04', '\x1f\x8b\x08'], cure: 'Unpack it.', isWeak: true },
  { name: 'a picture or a PDF', marks: ['\x89PNG\r\n', '\xff\xd8\xff\xe0\0\x10', '%PDF-'], cure: SEND_AUDIO },
  { name: 'a playlist', marks: ['#EXTM3U', '[playlist]', 'ffconcat '], cure: SEND_AUDIO },
  { name: 'HTML or XML', marks: ['<!DOCTYPE', '<!doctype', '<html', '<HTML', '<?xml'], cure: SEND_AUDIO },
  {
    name: 'JSON',
    marks: ['{"', '{ ', '{\n', '{\r', '[{', '["'],
    cure: `${SEND_AUDIO} Commands go in text frames.`,
    isWeak: true,
  },
  {
    name: 'base64 text',
    marks: ['data:audio', 'data:video', 'UklGR', 'ZkxhQ', 'SUQz?AAA', 'T2dnUw', 'GkXfo', 'AAAA?GZ0eX'],
    cure: DECODE_BASE64,
  },
];

function find<Name extends string>(
  signatures: readonly Signature<Name>[],
  head: ByteQueue,
  mayBeRaw: boolean,
): Signature<Name> | undefined {
  const stands = (mark: string): boolean => [...mark].every((letter, at) => letter === '?' || head.has(letter, at));
  return signatures.find(({ marks, isWeak }) => !(isWeak && mayBeRaw) && marks.some(stands));
}

export function findContainer(head: ByteQueue, mayBeRaw: boolean): CompressedFormat | undefined {
  return find(READ, head, mayBeRaw)?.name;
}

export function findRefusal(head: ByteQueue, mayBeRaw: boolean): StreamError | undefined {
  const found = find(REFUSED, head, mayBeRaw);
  return found && unsupported(found.name, found.cure);
}

import { printable } from '../../../clients/output/printable.js';
import { startBreather } from '../../../cluster-runtime/session/breather.js';
import { ByteQueue } from '../../audio/byte-queue.js';
import { quote } from '../../contract/errors.js';
import { MAX_KNOWN_SPEAKERS } from '../../contract/limits.js';
import { UploadError } from '../uploads/body.js';
import { decodeBase64, isBase64 } from './base64.js';
import { type Form, REFERENCES } from './multipart.js';

const NAMES = 'known_speaker_names';
/** Each segment repeats one. */
const MAX_NAME_LENGTH = 100;

export function readSpeakerNames(texts: Form['texts']): string[] {
  const names = texts(NAMES);
  if (names.length > MAX_KNOWN_SPEAKERS) {
    throw new UploadError(400, `${NAMES} has ${names.length} names, and may have ${MAX_KNOWN_SPEAKERS}.`);
  }
  const odd = names.find((name) => name.length > MAX_NAME_LENGTH || printable(name) !== name || !name.trim());
  if (odd === undefined) return names;
  throw new UploadError(
    400,
    `Each of ${NAMES} must be a line of 1 to ${MAX_NAME_LENGTH} characters, not ${quote(odd)}.`,
  );
}

/** The file of each name. Its first bytes tell its format, whatever type its URL gives. */
export async function readReferences(texts: Form['texts'], names: readonly string[]): Promise<Uint8Array[]> {
  const urls = texts(REFERENCES);
  if (urls.length !== names.length) {
    const cause = `The form has ${names.length} of ${NAMES} and ${urls.length} of ${REFERENCES}.`;
    throw new UploadError(400, `${cause} Give one of each for every speaker.`);
  }
  const breathe = startBreather();
  const files: Uint8Array[] = [];
  for (const [speaker, url] of urls.entries()) {
    const head = /^data:[^,]*;base64,/i.exec(url)?.[0];
    // Some tools break base64 into lines.
    const base64 = url.slice(head?.length).replace(/[\r\n]+/g, '');
    if (!head || !isBase64(base64)) {
      const subject = `The sample of ${quote(names[speaker])} in ${REFERENCES}`;
      throw new UploadError(400, `${subject} must be a data URL, such as "data:audio/wav;base64,UklGR…".`);
    }
    const file = new ByteQueue();
    for (const piece of decodeBase64(base64)) {
      file.push(piece);
      await breathe();
    }
    files.push(file.take());
  }
  return files;
}

/** A known speaker's name. The others are A, B, C, and since each channel has its own, with `multichannel` 1A, 1B, 2A. */
export function labelOf(speaker: number, channel: number | undefined, names: readonly string[]): string {
  if (speaker < names.length) return names[speaker];
  const labels = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'].map(
    (letter) => `${channel === undefined ? '' : channel + 1}${letter}`,
  );
  return labels.filter((label) => !names.includes(label))[speaker - names.length];
}

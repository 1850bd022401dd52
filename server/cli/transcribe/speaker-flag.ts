import { readFile } from 'node:fs/promises';
import { InvalidArgumentError, type Option } from 'commander';
import { nameSamples } from '../../contract/errors.js';
import { MAX_KNOWN_SPEAKERS } from '../../contract/limits.js';
import type { StreamOptions } from '../../recognition/service.js';
import { flag } from '../flags.js';
import { describeError } from '../terminal.js';
import type { Recogniser } from './batch.js';
import { checkName } from './format-flags.js';

export interface KnownSpeaker {
  readonly name: string;
  readonly file: string;
}

export function speakerFlag(): Option {
  const help = 'find this voice, such as Ann=ann.wav, from about 10 s of it; repeat it for others';
  return flag('--speaker <name=file>', help).argParser((text, earlier: KnownSpeaker[] = []) => {
    const [, name, file] = /^\s*([^=]*[^=\s])\s*=(.+)$/s.exec(text) ?? [];
    if (!file) throw new InvalidArgumentError('It must be like Ann=ann.wav.');
    if (earlier.length === MAX_KNOWN_SPEAKERS) throw new InvalidArgumentError(`There may be ${MAX_KNOWN_SPEAKERS}.`);
    return [...earlier, { name: checkName(name), file }];
  });
}

const subjectOf = ({ name, file }: KnownSpeaker): string => `${name} (${file})`;

export async function readSpeakerSamples(speakers: readonly KnownSpeaker[]): Promise<Uint8Array[]> {
  const read = (speaker: KnownSpeaker): Promise<Uint8Array> =>
    readFile(speaker.file).catch((error) => {
      throw new Error(`The sample of ${subjectOf(speaker)} cannot be read: ${describeError(error)}`);
    });
  return Promise.all(speakers.map(read));
}

/** Tries the samples on no audio, so that a bad one is told of once, and not for each recording. */
export async function checkSamples(
  recogniser: Recogniser,
  speakers: readonly KnownSpeaker[],
  { knownSpeakers, maxSpeakers }: StreamOptions,
): Promise<void> {
  async function* nothing(): AsyncGenerator<Uint8Array> {}
  try {
    for await (const _ of recogniser.stream(nothing(), { knownSpeakers, maxSpeakers, pace: 'upload' }));
  } catch (error) {
    throw nameSamples(error, speakers.map(subjectOf)) ?? error;
  }
}

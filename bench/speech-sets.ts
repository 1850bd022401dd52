import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { LANGUAGE_CODES } from '../engine/text/languages.js';
import { decodeAudio } from '../server/index.js';
import { overTelephone } from './telephone.js';

export const SAMPLE_RATE = 16_000;
const AUDIO_EXTENSIONS = ['.flac', '.wav'];
const LIST_NAME = 'transcripts.tsv';

/** A line of a set's `transcripts.tsv`. */
export interface Entry {
  readonly id: string;
  readonly speaker: string;
  /** What was said. */
  readonly text: string;
}

export interface Recording extends Entry {
  /** At `SAMPLE_RATE`. Every system is given these same samples. */
  readonly samples: Int16Array;
  /** Its set's, or with commas those of its `stretches`. */
  readonly language?: string;
  /** Where the language changes: each, and the second at which it ends. */
  readonly stretches?: readonly { readonly language: string; readonly end: number }[];
}

export interface SpeechSet {
  readonly name: string;
  readonly folder: string;
}

/** A set whose folder is named by a language's code is in that language. Any other is English. */
export function languageOfSet({ name }: SpeechSet): string | undefined {
  return LANGUAGE_CODES.find((code) => code === name);
}

export function bytesOf({ samples }: Recording): Uint8Array {
  return new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
}

export function secondsOf(recordings: readonly Recording[]): number {
  return recordings.reduce((seconds, { samples }) => seconds + samples.length / SAMPLE_RATE, 0);
}

/** `root` itself if it is a set, and otherwise the sets directly under it: all of them, or those named. */
export async function findSets(root: string, names?: readonly string[]): Promise<SpeechSet[]> {
  const isSet = (folder: string): boolean => existsSync(join(folder, LIST_NAME));
  const folders = isSet(root) ? [root] : (await readdir(root)).sort().map((name) => join(root, name));
  const sets = folders.filter(isSet).map((folder) => ({ name: basename(resolve(folder)), folder }));
  if (sets.length === 0) throw new Error(`Neither ${root} nor any folder in it holds a ${LIST_NAME}.`);
  if (!names) return sets;
  return names.map((name) => {
    const set = sets.find((candidate) => candidate.name === name);
    if (set) return set;
    throw new Error(`${root} has no set "${name}". It has ${sets.map((other) => other.name).join(', ')}.`);
  });
}

export async function readEntries({ folder }: SpeechSet): Promise<Entry[]> {
  const path = join(folder, LIST_NAME);
  const lines = (await readFile(path, 'utf8')).trim().split(/\s*\n/);
  return lines.map((line) => {
    const [id, speaker, text] = line.split('\t');
    if (text === undefined) throw new Error(`${path}: "${id}" lacks a speaker or a text.`);
    return { id, speaker, text };
  });
}

export async function loadRecording(set: SpeechSet, entry: Entry, telephone = false): Promise<Recording> {
  const { id } = entry;
  const path = AUDIO_EXTENSIONS.map((extension) => join(set.folder, id + extension)).find(existsSync);
  if (!path) throw new Error(`${set.folder} has neither ${id}.flac nor ${id}.wav.`);
  const decode = async (file: Uint8Array): Promise<Float32Array> =>
    decodeAudio(telephone ? await overTelephone(file) : file, SAMPLE_RATE);
  const samples = await decode(await readFile(path)).catch((cause: Error) => {
    throw new Error(`${path}: ${cause.message}`);
  });
  return {
    ...entry,
    language: languageOfSet(set),
    samples: new Int16Array(samples.map((sample) => Math.min(32_767, Math.round(sample * 32_768)))),
  };
}

interface Selection {
  readonly every?: number;
  readonly maxSeconds?: number;
  readonly telephone?: boolean;
  readonly prepare?: (whole: Recording) => Recording;
}

/** Every `every`th recording of a set, until they add up to `maxSeconds`, each after `prepare`. */
export async function loadRecordings(
  set: SpeechSet,
  { every = 1, maxSeconds = Infinity, telephone, prepare }: Selection = {},
): Promise<Recording[]> {
  const entries = await readEntries(set);
  const recordings: Recording[] = [];
  for (let index = 0; index < entries.length && secondsOf(recordings) < maxSeconds; index += every) {
    const recording = await loadRecording(set, entries[index], telephone);
    recordings.push(prepare?.(recording) ?? recording);
  }
  return recordings;
}

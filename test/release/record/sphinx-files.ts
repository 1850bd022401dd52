import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TinyModel } from '../../engine/compiler/readers/tiny-model.js';
import { fixture } from '../fixtures.js';
import { Random } from './random.js';

const STATES = 3;
const STREAM_LENGTHS = [5, 4, 3];
const GAUSSIANS = 20;
/** The others lie far from all speech, so that the length of a release's shortlists does not change the scores. */
const NEAR_GAUSSIANS = [1, 10, 18];
const VECTOR_LENGTH = 39;
const FILLERS = ['+NSN+', 'SIL'];
const FEATURES = `-lowerf 130 -upperf 6800 -nfilt 25 -transform dct -lifter 22 -svspec 0-4/5-8/9-11
-cmn live -cmninit 41,-5,0,5,2,-4,-1,-2,-5,-2,-6,-1,1`;

function triphonesOf(phones: readonly string[]): string[] {
  return phones.map((phone, index) => {
    const position = phones.length === 1 ? 's' : index === 0 ? 'b' : index === phones.length - 1 ? 'e' : 'i';
    return `${phone} ${phones[index - 1] ?? 'SIL'} ${phones[index + 1] ?? 'SIL'} ${position}`;
  });
}

function definition(phones: readonly string[], triphones: readonly string[]): string {
  const rows = [...phones.map((phone) => `${phone} - - -`), ...triphones].map((context, row) => {
    const [phone] = context.split(' ');
    const states = Array.from({ length: STATES }, (_, state) => row * STATES + state).join(' ');
    return `${context} ${FILLERS.includes(phone) ? 'filler' : 'n/a'} ${phones.indexOf(phone)} ${states} N`;
  });
  const counts = {
    n_base: phones.length,
    n_tri: triphones.length,
    n_state_map: rows.length * (STATES + 1),
    n_tied_state: rows.length * STATES,
    n_tied_ci_state: phones.length * STATES,
    n_tied_tmat: phones.length,
  };
  return ['0.3', ...Object.entries(counts).map(([name, count]) => `${count} ${name}`), ...rows].join('\n');
}

/** A tied-mixture model of random numbers, with triphones, skips, a noise, three streams and a feature transform. */
function sphinxFiles(pronunciations: readonly string[][]): Record<string, string | Uint8Array> {
  const random = new Random();
  const writer = new TinyModel();
  const phones = [...new Set([...pronunciations.flat(), ...FILLERS])].sort();
  const triphones = [...new Set(pronunciations.flatMap(triphonesOf))];
  const stateCount = (phones.length + triphones.length) * STATES;
  const elementCount = STREAM_LENGTHS.reduce((sum, length) => sum + length);

  const gaussians = (least: number, greatest: number, far: number): Uint8Array => {
    const codebook = (length: number): number[] =>
      Array.from({ length: GAUSSIANS }, (_, gaussian) =>
        NEAR_GAUSSIANS.includes(gaussian) ? random.floats(length, least, greatest) : new Array(length).fill(far),
      ).flat();
    const shape = [phones.length, STREAM_LENGTHS.length, GAUSSIANS, ...STREAM_LENGTHS];
    return writer.array(
      shape,
      phones.flatMap(() => STREAM_LENGTHS.flatMap(codebook)),
    );
  };
  const array = (shape: [number, number, number], least: number, greatest: number): Uint8Array =>
    writer.array(shape, random.floats(shape[0] * shape[1] * shape[2], least, greatest));
  const transitions = phones.flatMap(() => {
    const [a, b, c, d, e, f] = random.floats(6, 2, 9);
    return [a, b, 1, 0, 0, c, d, 1, 0, 0, e, f];
  });
  return {
    'feat.params': FEATURES,
    mdef: definition(phones, triphones),
    means: gaussians(-15, 15, 60),
    variances: gaussians(15, 60, 15),
    mixture_weights: array([stateCount, STREAM_LENGTHS.length, GAUSSIANS], 1, 100),
    transition_matrices: writer.array([phones.length, STATES, STATES + 1], transitions),
    feature_transform: array([1, elementCount, VECTOR_LENGTH], -0.2, 0.2),
    noisedict: '<sil> SIL\n[NOISE] +NSN+',
  };
}

/** Writes the acoustic model into a new folder, and returns the flags with which `model build` compiles it. */
export function sphinxSources(folder: string): string[] {
  const dictionary = fixture('words.dict');
  const lines = readFileSync(dictionary, 'utf8').trim().split('\n');
  const files = sphinxFiles(lines.map((line) => line.split(' ').slice(1)));
  mkdirSync(folder);
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return ['--acoustic', folder, '--dictionary', dictionary, '--language-model', fixture('words.arpa')];
}

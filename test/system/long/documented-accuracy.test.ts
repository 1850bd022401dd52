/** These need the evaluation clips, which the repository does not hold: see bench/evaluation/README.md. */
import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { marked, type Tokens } from 'marked';
import { beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { joinRecordings } from '../../../dist/bench/joining.js';
import { findSets, loadRecordings, type Recording } from '../../../dist/bench/speech-sets.js';
import { backpass } from '../../../dist/bench/systems/backpass.js';
import { DEFAULT_SETTINGS } from '../../../dist/engine/controller/settings.js';
import { Transcriber } from '../../../dist/server/index.js';
import { pullParakeet } from '../parakeet.js';
import { benchmark, fromRoot } from './accuracy-benchmark.js';

const SETS = ['read-clean', 'read-other', 'crowd', 'accent', 'digits', 'interviews', 'meetings', 'telephone'];
const TOLERANCE_POINTS = 1;
const WORKERS = Math.min(availableParallelism(), 4);
const SLOW = { timeout: 900_000 };
const { quality } = DEFAULT_SETTINGS;
const { refusal } = await pullParakeet();

beforeEach(({ skip }) => skip(!existsSync(fromRoot('../shared')), 'the recordings in ../shared are absent'));

/** From the first table with a column for every set, and its first row that names the model and the quality. */
function documentedPercent(set: string, model = 'neural') {
  const textsOf = (cells: Tokens.TableCell[]) => cells.map(({ text }) => text.replace(/[`*%]/g, '').trim());
  const [header = [], ...rows] =
    marked
      .lexer(readFileSync(fromRoot('docs/accuracy.md'), 'utf8'))
      .flatMap((token) => (token.type === 'table' ? [[token.header, ...token.rows].map(textsOf)] : []))
      .find(([names]) => SETS.every((name) => names.includes(name))) ?? [];
  const cell = rows.find(([name]) => name === `${model}, ${quality}`)?.[header.indexOf(set)];
  if (!cell) throw new Error(`docs/accuracy.md has no table of all sets with a figure for ${set} at ${quality}.`);
  return Number(cell);
}

it.each(SETS)("has the docs' word error rate on %s, and takes no clip for foreign", SLOW, async (set) => {
  const documented = documentedPercent(set);
  const { results } = await benchmark(`../shared/speech/${set}`, '--quality', quality, '--workers', String(WORKERS));
  const [{ errorPercent, recordings }] = results;
  expect
    .soft(recordings.filter(({ warnings }) => warnings?.includes('foreign_speech')).map(({ id }) => id))
    .toEqual([]);
  const comparison = `measured ${errorPercent.toFixed(2)}, documented ${documented}`;
  expect(Math.abs(errorPercent - documented), comparison).toBeLessThanOrEqual(TOLERANCE_POINTS);
});

it('warns of nine in ten recordings of three sentences in another language', SLOW, async () => {
  const triples: Recording[] = [];
  for (const set of await findSets(fromRoot('../shared/languages'))) {
    const clips = await loadRecordings(set);
    for (let end = 3; end <= clips.length; end += 3) {
      triples.push(joinRecordings(clips[end - 3].id, clips.slice(end - 3, end)));
    }
  }
  const sample = triples.filter((_, index) => index % 3 === 0);
  const transcriber = await Transcriber.start({ workers: WORKERS });
  onTestFinished(() => transcriber.close());
  const { hypotheses } = await backpass('', transcriber, () => ({})).run(sample);
  const missed = sample.filter((_, index) => !hypotheses[index].warnings?.includes('foreign_speech'));
  expect(missed.length / sample.length, `no warning for ${missed.map(({ id }) => id)}`).toBeLessThanOrEqual(0.1);
});

describe.skipIf(refusal)('Parakeet', () => {
  const flags = ['--model', 'parakeet', '--workers', String(WORKERS)];

  it.each(['meetings', 'telephone'])("has the docs' word error rate on %s", SLOW, async (set) => {
    const { results } = await benchmark(`../shared/speech/${set}`, ...flags);
    expect(Math.abs(results[0].errorPercent - documentedPercent(set, 'parakeet'))).toBeLessThanOrEqual(
      TOLERANCE_POINTS,
    );
  });

  it('follows a stream that changes its language, from the first sentence in each', SLOW, async () => {
    const switching = ['--switching', '--language', 'auto', '--sets', 'de,es,fr,pl,pt,ru', '--every', '14'];
    const [{ errorPercent, rightLanguage }] = (await benchmark('../shared/languages', ...flags, ...switching)).results;
    expect(rightLanguage.utterances.right / rightLanguage.utterances.of).toBeGreaterThanOrEqual(0.9);
    expect(errorPercent).toBeLessThanOrEqual(10);
  });
});

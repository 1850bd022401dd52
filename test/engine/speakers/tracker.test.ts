import { expect, it } from 'vitest';
import { PRINT_WIDTH } from '../../../engine/model/speakers.js';
import { SpeakerTracker } from '../../../engine/speakers/speaker-tracker.js';
import { seededRandom } from '../../support/sounds.js';

const random = seededRandom(1);
const vectorOf = (length: number) =>
  Float32Array.from({ length: PRINT_WIDTH }, () => (2 * random() - 1) * length * Math.sqrt(3 / PRINT_WIDTH));
const VOICES = Array.from({ length: 12 }, () => vectorOf(0.8));
const NEAR_FIRST = VOICES.push(vectorOf(0.92).map((offset, index) => offset + VOICES[0][index])) - 1;
const TURN_WORDS = 5;

/** Each turn has a word a second and no pause, and each word is a unit. Words are fixed a turn late. */
function track(turns: readonly number[], maxSpeakers = 20) {
  const truth = turns.flatMap((voice) => Array<number>(TURN_WORDS).fill(voice));
  const words = truth.map((_, start) => ({ word: 'word', start, end: start + 1, confidence: 1 }));
  const units = words.map(({ start, end }) => ({
    start,
    end,
    print: vectorOf(0.5).map((noise, index) => noise + VOICES[truth[start]][index]),
  }));
  const tracker = new SpeakerTracker(maxSpeakers);
  const part = <Item>(items: Item[], turn: number) =>
    turn < 0 ? [] : items.slice(turn * TURN_WORDS, (turn + 1) * TURN_WORDS);
  const labels = [...turns, 0]
    .flatMap((_, turn) => tracker.fix(part(words, turn - 1), part(words, turn), part(units, turn)))
    .map(({ speaker }) => speaker);
  return { truth, labels, tracker };
}

const rounds = (count: number, voices: number) => Array.from({ length: count * voices }, (_, turn) => turn % voices);

it('finds twelve speakers, numbers them as they first speak, and knows them again', () => {
  const { truth, labels } = track(rounds(3, 12));
  expect(labels).toEqual(truth);
});

it('finds no more than it may, and keeps to those', () => {
  const { labels } = track(rounds(3, 6), 2);
  expect(new Set(labels)).toEqual(new Set([0, 1]));
});

it('finds a second speaker who asks a question after a lecture', () => {
  const { truth, labels } = track([...rounds(200, 1), NEAR_FIRST, NEAR_FIRST, 0]);
  expect(labels).toEqual(truth.map(Math.sign));
});

it('knows a speaker after a long absence, in a memory that stops growing', () => {
  const [short, long] = [50, 300].map((count) => track([0, 1, 2, ...rounds(count, 2), 2]));
  expect(long.labels).toEqual(long.truth);
  expect(JSON.stringify(long.tracker).length).toBeLessThan(1.05 * JSON.stringify(short.tracker).length);
});

import { expect, it, vi } from 'vitest';
import { PRINT_WIDTH } from '../../../engine/model/speakers.js';
import { Mender } from '../../../engine/speakers/mender.js';
import type { Mean } from '../../../engine/speakers/voice.js';
import { ENGLISH } from '../../../engine/text/language.js';
import { seededRandom } from '../../support/sounds.js';

const random = seededRandom(1);
const vectorOf = (length: number) =>
  Float32Array.from({ length: PRINT_WIDTH }, () => (2 * random() - 1) * length * Math.sqrt(3 / PRINT_WIDTH));
const near = (print: Float32Array, distance: number) => vectorOf(distance).map((step, index) => step + print[index]);
const between = (a: Float32Array, b: Float32Array, share: number) =>
  a.map((own, index) => own + share * (b[index] - own));
const VOICES = Array.from({ length: 12 }, () => vectorOf(0.7));
const [ann, bob, cy] = VOICES;
const UNHEARD = { print: new Float32Array(PRINT_WIDTH), weight: 1e-6, isGiven: true };
const heard = (print: Float32Array, isGiven?: boolean): Mean => ({ print, weight: 50, isGiven });

/** An utterance, which a pause follows. Each word is a unit. */
interface Saying {
  voice: Float32Array;
  wordCount?: number;
  wordSeconds?: number;
  isMidSentence?: boolean;
  noise?: number;
  pauseSeconds?: number;
}

async function mend(sayings: readonly Saying[], voices: readonly Mean[], maxSpeakers = 20, breathe = async () => {}) {
  const mender = new Mender({ language: ENGLISH, spellings: {} }, maxSpeakers);
  let time = 0;
  for (const [index, saying] of sayings.entries()) {
    const { voice, wordCount = 4, wordSeconds = 0.75, isMidSentence = false, noise = 0.55 } = saying;
    const words = Array.from({ length: wordCount }, (_, place) => {
      const start = time + place * wordSeconds;
      return { word: 'word', start, end: start + wordSeconds, confidence: 1 };
    });
    time += wordCount * wordSeconds + (saying.pauseSeconds ?? 1);
    const units = words.map(({ start, end }) => ({ start, end, print: near(voice, noise / Math.sqrt(wordSeconds)) }));
    mender.note({ index, words, finishedCount: wordCount, isEnded: true, isMidSentence }, units);
  }
  return mender.mend(voices, breathe);
}

const speakersOf = async (...given: Parameters<typeof mend>) => (await mend(...given)).map(({ speaker }) => speaker);
const rounds = <Item>(count: number, items: Item[]) => Array.from({ length: count }, () => items).flat();
const turns = (count: number, voices: Float32Array[]) => rounds(count, voices).map((voice): Saying => ({ voice }));

it('keeps twelve speakers apart, and numbers them as they first speak', async () => {
  const voices = VOICES.map((voice) => heard(voice)).reverse();
  expect(await speakersOf(turns(3, VOICES), voices)).toEqual(rounds(3, [...VOICES.keys()]));
});

it("merges the cluster of a speaker's one-word answers, however many there are", async () => {
  const no = near(bob, 0.65);
  const round = [{ voice: ann }, { voice: bob }, { voice: ann }, { voice: no, wordCount: 1, wordSeconds: 0.25 }];
  expect(await speakersOf(rounds(60, round), [heard(ann), heard(bob), heard(no)])).toEqual(rounds(120, [0, 1]));
});

it('keeps a speaker who says one sentence in a long recording, but makes none of a stray word', async () => {
  const voices = [ann, bob, cy].map((voice) => heard(voice));
  const withThird = (wordCount: number) => speakersOf([...turns(100, [ann, bob]), { voice: cy, wordCount }], voices);
  expect(await withThird(3)).toEqual([...rounds(100, [0, 1]), 2]);
  expect(new Set(await withThird(2))).toEqual(new Set([0, 1]));
  expect(await speakersOf([{ voice: ann }, { voice: cy, wordCount: 2 }], voices)).toEqual([0, 1]);
});

it('parts two like voices that were one live if they take turns, but not a voice that drifts as far', async () => {
  const other = near(ann, 0.4);
  const voices = [heard(between(ann, other, 0.5))];
  expect(await speakersOf(turns(5, [ann, other]), voices)).toEqual(rounds(5, [0, 1]));
  expect(await speakersOf([...turns(5, [ann]), ...turns(5, [other])], voices)).toEqual(rounds(10, [0]));
});

it('keeps apart two speakers who answer each other at once', async () => {
  const other = near(ann, 0.65);
  const sayings = turns(8, [ann, other]).map((saying) => ({ ...saying, pauseSeconds: 0.1 }));
  expect(await speakersOf(sayings, [heard(ann), heard(other)])).toEqual(rounds(8, [0, 1]));
});

it('finds no more speakers than it may', async () => {
  for (const most of [1, 2]) {
    const voices = VOICES.slice(0, most).map((voice) => heard(voice));
    expect(new Set(await speakersOf(turns(4, VOICES.slice(0, 6)), voices, most)).size).toBe(most);
  }
});

it('changes speaker within a sentence only on strong evidence, and then ends the sentence', async () => {
  const doubtful = { voice: between(ann, bob, 0.65), wordCount: 1, wordSeconds: 0.3, noise: 0 };
  const around = async (middle: Saying, isMidSentence: boolean) => {
    const sayings = [{ voice: ann, isMidSentence }, { ...middle, isMidSentence }, ...turns(6, [ann, bob])];
    return (await mend(sayings, [heard(ann), heard(bob)])).slice(0, 2);
  };
  expect(await around(doubtful, false)).toMatchObject([{ speaker: 0 }, { speaker: 1 }]);
  expect(await around(doubtful, true)).toMatchObject([{ speaker: 0, text: 'Word word word word' }, { speaker: 0 }]);
  expect(await around({ voice: bob }, true)).toMatchObject([{ text: 'Word word word word.' }, { speaker: 1 }]);
});

it('keeps the numbers of given voices, even of like, brief or absent ones, and numbers strangers after them', async () => {
  const [twin, stranger] = [near(ann, 0.45), VOICES[3]];
  const voices = [UNHEARD, heard(twin, true), heard(ann, true), heard(cy, true), heard(bob), heard(stranger)];
  const sayings = [{ voice: stranger }, ...turns(20, [ann]), ...turns(20, [twin]), { voice: bob }];
  expect(await speakersOf([...sayings, { voice: cy, wordCount: 2 }], voices)).toEqual([
    4,
    ...rounds(20, [2]),
    ...rounds(20, [1]),
    5,
    3,
  ]);
});

it('has nothing to say of a recording without words', async () => {
  expect(await mend([], [])).toEqual([]);
  expect(await mend(rounds(700, [{ voice: ann, wordCount: 0 }]), [UNHEARD])).toEqual([]);
});

it('mends a recording of over 50,000 words, and lets other work run meanwhile', async () => {
  const sayings = turns(1050, [ann, bob]).map((saying) => ({ ...saying, wordCount: 24, wordSeconds: 0.4 }));
  const breathe = vi.fn();
  const mended = await mend(sayings, [heard(bob), heard(ann)], 20, breathe);
  expect(mended.map(({ speaker }) => speaker)).toEqual(rounds(1050, [0, 1]));
  expect(mended.flatMap(({ words }) => words)).toHaveLength(50_400);
  expect(breathe.mock.calls.length).toBeGreaterThan(sayings.length);
}, 120_000);

import { withoutStop, withStop } from '../../text/itn/forms.js';
import type { Word } from '../../text/utterance.js';
import { soundOf } from '../speaker-tracker.js';
import { MENDING_TUNING } from '../tuning.js';
import type { FixedWords } from '../turn-writer.js';
import type { Sound } from '../turns.js';
import { changeCosts, placeWords, type Unit } from '../units.js';

const MAX_STEP = 127;

export interface PlacedSound extends Sound {
  /** Before it. */
  readonly pauseSeconds: number;
  readonly wordCount: number;
}

/** A few minutes of a recording, packed until its end. Any work on one takes a few milliseconds. */
export class Passage {
  /** For each word, the place of its sound. */
  readonly places: Uint16Array;
  private readonly json: string;
  /** In steps of `printStep`, whose rounding is far below a print's noise. */
  private readonly prints: Int8Array;
  private readonly printStep: number;
  private readonly weights: Float32Array;
  private readonly costs: Float32Array;
  private readonly pauses: Float32Array;

  constructor(steps: readonly FixedWords[], units: readonly Unit[]) {
    const words = withSentenceEnds(steps);
    const width = units[0]?.print.length ?? 0;
    const peak = units.reduce((most, { print }) => Math.max(most, ...print, -Math.min(...print)), 0);
    this.json = JSON.stringify(steps);
    this.places = Uint16Array.from(placeWords(words, units));
    this.printStep = peak / MAX_STEP;
    this.prints = new Int8Array(units.length * width);
    for (const [place, { print }] of units.entries()) {
      for (let index = 0; index < width; index++) {
        this.prints[place * width + index] = Math.round(print[index] / this.printStep);
      }
    }
    this.weights = Float32Array.from(units, (unit) => soundOf(unit).weight);
    this.costs = Float32Array.from(changeCosts(units, words, MENDING_TUNING.changeCost));
    this.pauses = Float32Array.from(units, ({ start }, place) => start - (units[place - 1]?.end ?? -Infinity));
  }

  unpackSteps(): FixedWords[] {
    return JSON.parse(this.json);
  }

  unpackSounds(): PlacedSound[] {
    const prints = new Float32Array(this.prints);
    for (let index = 0; index < prints.length; index++) prints[index] *= this.printStep;
    const width = prints.length / this.weights.length;
    const wordCounts = new Uint16Array(this.weights.length);
    for (const place of this.places) wordCounts[place]++;
    return Array.from(this.weights, (weight, place) => ({
      print: prints.subarray(place * width, (place + 1) * width),
      weight,
      changeCost: this.costs[place],
      pauseSeconds: this.pauses[place],
      wordCount: wordCounts[place],
    }));
  }
}

/** At the end of an utterance, its step knows better than the decoder's mark whether the sentence goes on. */
function withSentenceEnds(steps: readonly FixedWords[]): Word[] {
  const all: Word[] = [];
  for (const { words, isEnded, isMidSentence, finishedCount } of steps) {
    all.push(...words);
    const last = all.at(-1);
    if (!last || !isEnded || finishedCount === 0 || last.written === '') continue;
    all[all.length - 1] = { ...last, written: (isMidSentence ? withoutStop : withStop)(last.written ?? last.word) };
  }
  return all;
}

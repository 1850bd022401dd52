import type { Style } from '../text/itn/write-words.js';
import type { UtteranceEvent } from '../text/utterance.js';
import { type Breather, relabel } from './relabel.js';
import { type FixedWords, TurnWriter } from './turn-writer.js';
import type { Unit } from './units.js';
import type { Mean } from './voice.js';

/** About five hours of talk. A longer recording keeps its live labels, so that its memory stops growing. */
export const MAX_MENDED_WORDS = 50_000;

/** Keeps a recording's words and voice prints, to label and write all of it again at its end. */
export class Mender {
  private steps: FixedWords[] = [];
  private units: Unit[] = [];
  private wordCount = 0;

  constructor(private readonly style: Style) {}

  note(step: FixedWords, units: readonly Unit[]): void {
    // Hours of noise give steps and no words.
    this.wordCount += step.words.length || 1;
    this.steps.push(step);
    this.units.push(...units);
    if (this.wordCount > MAX_MENDED_WORDS) [this.steps, this.units] = [[], []];
  }

  /** Undefined if the recording is too long. */
  async mend(voices: readonly Mean[], breathe: Breather): Promise<UtteranceEvent[] | undefined> {
    if (this.wordCount > MAX_MENDED_WORDS) return undefined;
    const all = this.steps.flatMap(({ words }) => words);
    const speakers = await relabel(all, this.units, voices, breathe);
    const writer = new TurnWriter(this.style);
    let labelledCount = 0;
    let finishedCount = 0;
    const mended: UtteranceEvent[] = [];
    for (const step of this.steps) {
      await breathe();
      const words = step.words.map((word) => ({ ...word, speaker: speakers[labelledCount++] }));
      mended.push(...writer.fix({ ...step, words }).turns);
      if (step.finishedCount === 0) continue;
      const finished = all.slice(finishedCount, finishedCount + step.finishedCount);
      finishedCount += finished.length;
      mended.push(
        ...writer.finish({ type: 'utterance', index: step.index, text: '', words: finished, alternatives: [] }),
      );
    }
    return mended;
  }
}

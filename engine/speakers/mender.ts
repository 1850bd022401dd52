import type { Style } from '../text/itn/write-words.js';
import type { UtteranceEvent, Word } from '../text/utterance.js';
import { Passage } from './mending/passage.js';
import { type Breather, relabel } from './relabel.js';
import { type FixedWords, TurnWriter } from './turn-writer.js';
import type { Unit } from './units.js';
import type { Mean } from './voice.js';

/** In words and steps. Passages meet after a sentence and a pause if they can, where a change of speaker is free anyway. */
const PASSAGE_SIZE = { least: 600, most: 1200 };

/** Keeps a recording's words and voice prints, to label and write all of it again at its end. */
export class Mender {
  private readonly passages: Passage[] = [];
  /** What is in no passage yet. */
  private steps: FixedWords[] = [];
  private readonly units: Unit[] = [];
  private size = 0;

  constructor(
    private readonly style: Style,
    private readonly maxSpeakers: number,
  ) {}

  note(step: FixedWords, units: readonly Unit[]): void {
    this.steps.push(step);
    this.units.push(...units);
    // Hours of noise give steps and no words.
    this.size += step.words.length + 1;
    if (this.size >= (step.isEnded && !step.isMidSentence ? PASSAGE_SIZE.least : PASSAGE_SIZE.most)) this.pack();
  }

  async mend(liveVoices: readonly Mean[], breathe: Breather): Promise<UtteranceEvent[]> {
    this.pack();
    const { passages } = this;
    const speakers = await relabel(passages, liveVoices, this.maxSpeakers, breathe);
    const writer = new TurnWriter(this.style);
    const unfinished: Word[] = [];
    const mended: UtteranceEvent[] = [];
    let place = 0;
    for (const passage of passages) {
      for (const step of passage.unpackSteps()) {
        await breathe();
        for (const word of step.words) {
          // Words that are written as one stay together, also from one passage to the next.
          if (word.written === '' && place > 0) speakers[place] = speakers[place - 1];
          word.speaker = speakers[place++];
        }
        unfinished.push(...step.words);
        const endsTurn = place < speakers.length && speakers[place] !== speakers[place - 1];
        mended.push(...writer.fix(endsTurn ? { ...step, isMidSentence: false } : step).turns);
        if (step.finishedCount === 0) continue;
        const words = unfinished.splice(0, step.finishedCount);
        mended.push(...writer.finish({ type: 'utterance', index: step.index, text: '', words, alternatives: [] }));
      }
    }
    return mended;
  }

  private pack(): void {
    const { steps, units } = this;
    // Prints come ahead of the fixed words.
    const lastEnd = steps.findLast(({ words }) => words.length > 0)?.words.at(-1)?.end ?? Infinity;
    const ownCount = units.findLastIndex(({ start }) => start < lastEnd) + 1;
    this.passages.push(new Passage(steps, units.splice(0, ownCount)));
    this.steps = [];
    this.size = 0;
  }
}

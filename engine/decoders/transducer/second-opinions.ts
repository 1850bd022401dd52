/** The lattice makes many more errors than the transducer, but it knows lone words and the user's better, and it never sticks. */
import { liesAfter } from '../../decoding/graph-words.js';
import type { TimedWord } from '../../search/graph/word-graph.js';
import { FRAME_RATIO } from './hearing.js';
import type { PhoneCheck } from './phone-check.js';
import type { SpokenWord } from './spoken-words.js';
import type { TokenPath } from './token-paths.js';
import { TUNING } from './tuning.js';
import type { WordScores } from './word-scores.js';

const MAX_MISHEARD_WORDS = 2;
const MAX_POSTERIOR = 0.99;

export class SecondOpinions {
  /** `root` has the tokens before the window's. */
  constructor(
    private readonly scores: WordScores,
    private readonly phones: PhoneCheck,
    private readonly root: TokenPath,
  ) {}

  private get latticeWords(): readonly TimedWord[] {
    return this.scores.knowledge.lattice?.bestPath ?? [];
  }

  /** For a whole utterance. A word with nothing around it gives the transducer's features too little to be normalised by. */
  withLoneWord(words: readonly SpokenWord[]): readonly SpokenWord[] {
    const [lone, ...others] = this.latticeWords;
    if (!lone || others.length > 0 || words.length > MAX_MISHEARD_WORDS) return words;
    if (words.some(({ word }) => word === lone.word) || this.supportFor(lone) < TUNING.leastLonePosterior) return words;
    return this.logOddsOf(lone, words) > TUNING.leastLoneLogOdds ? this.inPlaceOf([lone], words) : words;
  }

  /** Takes the user's words that the lattice has spotted, where they fit the sound. The transducer may not know how to spell them. */
  withOwnWords(given: readonly SpokenWord[]): readonly SpokenWord[] {
    const { scores } = this;
    let words = given;
    let wording = scores.start;
    for (const spotted of this.latticeWords) {
      const gain = scores.ownGainOf(wording, spotted.word);
      wording = scores.afterWord(wording, spotted.word);
      if (gain < TUNING.leastSpottedGain) continue;
      const rivals = words.filter((word) => liesAfter(word, spotted.startFrame) && !liesAfter(word, spotted.endFrame));
      const first = words.indexOf(rivals[0]);
      const areWholeForms =
        rivals.length > 0 && rivals[0].written !== '' && words[first + rivals.length]?.written !== '';
      if (!areWholeForms || rivals.some(({ word }) => word === spotted.word || scores.givenWord(word))) continue;
      const isMisspelled = rivals.some(({ isInDictionary }) => !isInDictionary);
      const logOdds = this.logOddsOf(spotted, rivals) + (isMisspelled ? TUNING.misspelledLogOdds : 0);
      if (logOdds >= TUNING.leastSpottedLogOdds)
        words = words.toSpliced(first, rivals.length, ...this.inPlaceOf([spotted], rivals));
    }
    return words;
  }

  /** The last resort for speech that the transducer has not written. */
  withLostWords(given: readonly SpokenWord[]): readonly SpokenWord[] {
    const { leastWords, leastPosterior } = TUNING.standIns;
    let words = given;
    for (let index = given.length; index >= 0; index--) {
      const [before, after] = [given[index - 1], given[index]];
      const lost = this.latticeWords.filter(
        ({ startFrame, endFrame }) =>
          startFrame >= (before?.endFrame ?? 0) && endFrame <= (after?.startFrame ?? Infinity),
      );
      const posterior = lost.reduce((sum, word) => sum + this.supportFor(word), 0) / lost.length;
      if (lost.length < leastWords || posterior < leastPosterior) continue;
      words = words.toSpliced(index, 0, ...this.inPlaceOf(lost, [], before?.form.path));
    }
    return words;
  }

  /** For a word of the lattice against the transducer's: by its posterior, the phones, and the transducer's own doubt. */
  private logOddsOf(word: TimedWord, own: readonly SpokenWord[]): number {
    const posterior = Math.min(MAX_POSTERIOR, this.supportFor(word));
    const doubt = -own.reduce((sum, { written, tokenLogProb }) => sum + (written ? tokenLogProb : 0), 0);
    return Math.log(posterior / (1 - posterior)) + doubt + TUNING.phoneWeight * this.phones.compare([word], own);
  }

  /** They take over the marks around those that they replace. */
  inPlaceOf(others: readonly TimedWord[], own: readonly SpokenWord[], before = this.root): SpokenWord[] {
    const marks = /[.,:?!]*$/.exec(own.at(-1)?.form.text ?? '')?.[0];
    const path = own.at(-1)?.form.path ?? before;
    return others.map((timed, index) => {
      const text = timed.word + (index === others.length - 1 ? marks : '');
      const [startFrame, endFrame] = [timed.startFrame / FRAME_RATIO, timed.endFrame / FRAME_RATIO];
      const nextFrame = own.at(-1)?.form.nextFrame ?? Math.round(endFrame);
      const form = { text, startFrame, endFrame, logProb: TUNING.unwrittenLogProb, nextFrame, path };
      const support = this.supportFor(timed);
      return { ...timed, written: text, form, isInDictionary: true, tokenLogProb: form.logProb, fit: 0, support };
    });
  }

  private supportFor({ word, startFrame, endFrame }: TimedWord): number {
    return this.scores.knowledge.lattice?.supportFor(word, startFrame, endFrame) ?? 0;
  }
}

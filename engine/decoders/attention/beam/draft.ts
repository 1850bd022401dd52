import { type GraphWords, liesAfter } from '../../../decoding/graph-words.js';
import type { TimedWord } from '../../../search/graph/word-graph.js';
import { endsInMark } from '../../../text/itn/forms.js';
import type { SpokenPath, Written } from '../alignment/spoken-paths.js';
import type { Spellings } from './spellings.js';

/** About how often the decoder writes what is drafted: a word that it wrote in the block before... */
const REPEAT_CHANCE = 0.92;
/** ...one that the lattice is sure of, straight after the last... */
const SURE_WORD_CHANCE = 0.88;
/** ...a comma in a pause, and a full stop at the end of an utterance. */
const COMMA_CHANCE = 0.55;
const FULL_STOP_CHANCE = 0.8;
/** A gap between two words that is at least this long is a pause. */
const PAUSE_FRAMES = 12;
const ENDS_SENTENCE = /[.?!]$/;

interface DraftWord extends TimedWord {
  /** With its capitals and punctuation, if the decoder has written it before. */
  readonly written?: string;
  readonly chance: number;
}

/** Some tokens, and the chance that the decoder writes them if it has written those before. */
type Guess = readonly [tokens: readonly number[], chance: number];

/** What the decoder will probably write: the words that it left open in the block before, and then the lattice's best path. */
export class Draft {
  private readonly words: readonly DraftWord[];

  constructor(
    graphWords: GraphWords,
    private readonly spellings: Spellings,
    private readonly isFinal: boolean,
  ) {
    // The last of them may have been cut off.
    const repeated = graphWords.openWords.slice(0, -1);
    const fresh = graphWords.bestPath.filter((word) => liesAfter(word, repeated.at(-1)?.endFrame ?? 0));
    this.words = [
      ...repeated.flatMap(({ word, written = word, startFrame, endFrame }) =>
        written === '' ? [] : { word, written, startFrame, endFrame, chance: REPEAT_CHANCE },
      ),
      ...fresh.map(({ word, startFrame, endFrame }) => {
        const chance = SURE_WORD_CHANCE * Math.sqrt(graphWords.supportFor(word, startFrame, endFrame));
        return { word, startFrame, endFrame, chance };
      }),
    ];
  }

  /** The tokens that follow a text, as far as all of them have `leastChance` of being right. */
  tokensAfter(written: Written, leastChance: number): number[] {
    const drafted: number[] = [];
    let chance = 1;
    for (const [tokens, ownChance] of this.guessesAfter(written)) {
      chance *= ownChance;
      if (chance < leastChance) break;
      drafted.push(...tokens);
    }
    return drafted;
  }

  private *guessesAfter({ before, text, path }: Written): Generator<Guess> {
    const { words, spellings } = this;
    let next = this.indexAfter(path);
    // With no prefix, the text starts a sentence.
    let last = before ? text : path.word || '.';
    if (before) {
      const current = this.indexAfter(before.path);
      const whole = words[current]?.written ?? words[current]?.word ?? '';
      const rest = spellings.restOf(whole, text);
      // The decoder is spelling some word of its own.
      if (!rest && !path.isInDictionary) return;
      if (rest) {
        yield [rest, 1];
        [next, last] = [current + 1, whole];
      }
    }
    for (; next <= words.length; next++) {
      const mark = endsInMark(last) ? undefined : this.markAfter(next - 1);
      if (mark) yield mark;
      if (next === words.length) return;
      const { word, written, chance } = words[next];
      const [plain, capitalized] = spellings.of(written ?? word);
      const spelling = ENDS_SENTENCE.test(last) ? capitalized : written ? plain : spellings.usual(word);
      yield [spelling.tokens, chance];
      last = spelling.text;
    }
  }

  private indexAfter({ ends }: SpokenPath): number {
    return this.words.findLastIndex((word) => !liesAfter(word, ends.bestFrame)) + 1;
  }

  private markAfter(index: number): Guess | undefined {
    const [word, next] = [this.words[index], this.words[index + 1]];
    if (!word || word.written) return undefined;
    if (!next) return this.isFinal ? this.guessMark('.', FULL_STOP_CHANCE) : undefined;
    return next.startFrame - word.endFrame >= PAUSE_FRAMES ? this.guessMark(',', COMMA_CHANCE) : undefined;
  }

  private guessMark(mark: string, chance: number): Guess | undefined {
    const token = this.spellings.tokenizer.tokenOf(mark);
    return token === undefined ? undefined : [[token], chance];
  }
}

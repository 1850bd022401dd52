import type { GraphWords } from '../../../decoding/graph-words.js';
import type { SpokenPath, Written } from '../alignment/spoken-paths.js';
import type { Spellings } from './spellings.js';

/** The word graph's likely words, as tokens for the decoder to consider. Each comes with and without a capital. */
export class Proposals {
  constructor(
    private readonly graphWords: GraphWords,
    private readonly spellings: Spellings,
    private readonly leastPosterior: number,
  ) {}

  /** Those that go on with the text's last word, and those that start the next. */
  tokensAfter({ before, text, path }: Written): number[] {
    const tokens: number[] = [];
    for (const word of before ? this.likelyAfter(before.path) : []) {
      const token = this.spellings.restOf(word, text)?.[0];
      if (token !== undefined) tokens.push(token);
    }
    for (const word of this.likelyAfter(path)) {
      for (const spelling of this.spellings.of(word)) tokens.push(spelling.tokens[0]);
    }
    return tokens;
  }

  private likelyAfter({ ends }: SpokenPath): string[] {
    const words: string[] = [];
    for (const [word, posterior] of this.graphWords.after(ends.bestFrame)) {
      if (posterior >= this.leastPosterior) words.push(word);
    }
    return words;
  }
}

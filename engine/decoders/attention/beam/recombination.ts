import type { SpokenPath, SpokenPaths, Written } from '../alignment/spoken-paths.js';

/** Two texts that end within so many frames have explained the same sounds. */
const MAX_LAG_FRAMES = 2;

export interface ScoredText {
  readonly written: Written;
  readonly score: number;
}

interface Merger {
  readonly loser: Written;
  readonly deficit: number;
}

/**
 * Hypotheses that have come to the same frame with the same last words will go on alike, so only the better one need.
 * That frees the beam for the words at hand, and the losers become rivals of the final text at no cost in steps.
 */
export class Recombination {
  private readonly leaders = new Map<string, ScoredText>();
  private readonly mergersInto = new Map<Written, Merger[]>();

  constructor(
    private readonly paths: SpokenPaths,
    private readonly sharedWords: number,
  ) {}

  /** Returns the hypothesis that need not go on: this one, one that it beats, or none. */
  admit(entrant: ScoredText): ScoredText | undefined {
    const key = this.keyOf(entrant.written);
    const leader = this.leaders.get(key) ?? entrant;
    const [winner, loser] = entrant.score > leader.score ? [entrant, leader] : [leader, entrant];
    this.leaders.set(key, winner);
    if (winner === loser) return undefined;
    const into = winner.written.before;
    if (into && loser.written.before && winner.written.text === loser.written.text) {
      this.merge(loser.written.before, into, winner.score - loser.score);
    }
    return loser;
  }

  /** For a hypothesis that goes no further. If its words have come as far as the winner's, it stays a rival too. */
  retire({ written, score }: ScoredText, winner: ScoredText): void {
    const lag = Math.abs(written.path.ends.bestFrame - winner.written.path.ends.bestFrame);
    if (written.path.isInDictionary && lag <= MAX_LAG_FRAMES) this.merge(written, winner.written, winner.score - score);
  }

  /** The texts that start as a loser did, and end as `best` does. */
  rivalsOf(best: ScoredText): ScoredText[] {
    const rivals: ScoredText[] = [];
    const tail: Written[] = [];
    for (let at: Written | undefined = best.written; at; at = at.before) {
      for (const { loser, deficit } of this.mergersInto.get(at) ?? []) {
        const written = loser.path === at.path ? undefined : this.graft(loser, tail);
        if (written) rivals.push({ written, score: best.score - deficit });
      }
      tail.unshift(at);
    }
    return rivals;
  }

  private merge(loser: Written, into: Written, deficit: number): void {
    this.mergersInto.set(into, [...(this.mergersInto.get(into) ?? []), { loser, deficit }]);
  }

  private graft(head: Written, tail: readonly Written[]): Written | undefined {
    return tail.reduce<Written | undefined>(
      (before, { text, logProb }) => before && this.paths.write(before, text, logProb),
      head,
    );
  }

  /** Capitals and the kind of pause mark do not count, but a token that adds no word still leads to a new key. */
  private keyOf({ before, text, path }: Written): string {
    const marks = /[^\p{L}\d]*$/u.exec(text)?.[0].replace(/[.,;:?!]/g, '.');
    let key = `${path.ends.bestFrame} ${path === before?.path} ${/\d/.test(text)} ${marks}`;
    let at: SpokenPath | undefined = path;
    for (let count = 0; at && count < this.sharedWords; count++, at = at.before) key += ` ${at.word}`;
    return key;
  }
}

import { startOfForm } from '../text/itn/forms.js';
import type { Alternative, UtteranceEvent, Word } from '../text/utterance.js';
import { applyVocabulary } from './apply.js';
import { firstOpenEntry } from './matching.js';
import { UNKNOWN_WORD } from './request.js';
import type { Vocabulary } from './vocabulary.js';

/** Words that can no longer change, and how many words the utterance has if they finish it. */
interface Fixed {
  readonly newlyStable: readonly Word[];
  readonly finishedCount: number;
}

/**
 * Applies a vocabulary to a session's words as they come. It holds back those that may yet turn out to be part of an
 * entry, and under a restriction all of an utterance, since any of it may yet become `[unk]`.
 */
export class HotwordFilter {
  private held: Word[] = [];
  /** Of the utterance in progress. */
  private releasedCount = 0;
  private finished: Word[] = [];

  constructor(private readonly vocabulary: Vocabulary) {}

  fix({ newlyStable, finishedCount }: Fixed): Fixed {
    const { vocabulary, held } = this;
    held.push(...newlyStable);
    const released: Word[] = [];
    let filteredCount = 0;
    if (finishedCount > 0) {
      const dueCount = Math.max(0, finishedCount - this.releasedCount);
      released.push(...applyVocabulary(vocabulary, held.splice(0, dueCount), true));
      filteredCount = finishedCount - dueCount + released.length;
      this.finished = released.slice();
      this.releasedCount += dueCount - finishedCount;
    }
    const sure = applyVocabulary(vocabulary, held.splice(0, this.sureCount()), true);
    this.releasedCount += sure.length;
    return { newlyStable: [...released, ...sure], finishedCount: filteredCount };
  }

  /** All that follows the words that `fix` has released, if `open` follows those that it was given. */
  unstable(open: readonly Word[]): Word[] {
    return applyVocabulary(this.vocabulary, [...this.held, ...open], false);
  }

  /** The utterance that `fix` has just finished. Hypotheses that have become the same are one. */
  finish(utterance: UtteranceEvent): UtteranceEvent {
    const words = this.vocabulary.isRestricted ? this.finished : utterance.words;
    const others = new Map<string, Alternative>();
    for (const alternative of utterance.alternatives) {
      const filtered = applyVocabulary(this.vocabulary, alternative.words, true);
      const same = others.get(spoken(filtered)) ?? { ...alternative, words: filtered, confidence: 0 };
      const confidence = Math.round(1000 * (same.confidence + alternative.confidence)) / 1000;
      if (spoken(filtered) !== spoken(words)) others.set(spoken(filtered), { ...same, confidence });
    }
    return { ...utterance, words, alternatives: [...others.values()].sort((a, b) => b.confidence - a.confidence) };
  }

  restrictGraph<Diff extends { addedArcs: { word: string | null }[] }>(graph: Diff): Diff {
    const { vocabulary } = this;
    if (!vocabulary.isRestricted) return graph;
    const addedArcs = graph.addedArcs.map((arc) =>
      arc.word === null || vocabulary.has(arc.word) ? arc : { ...arc, word: UNKNOWN_WORD },
    );
    return { ...graph, addedArcs };
  }

  private sureCount(): number {
    const { vocabulary, held } = this;
    if (vocabulary.isRestricted) return 0;
    const count = firstOpenEntry(
      vocabulary,
      held.map(({ word }) => word),
    );
    return count < held.length ? startOfForm(held, count) : count;
  }
}

function spoken(words: readonly Word[]): string {
  return words.map(({ word }) => word).join(' ');
}

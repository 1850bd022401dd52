import { BOUNDARY, nameLogOdds } from '../text/casing/name-odds.js';
import { endsInMark } from '../text/itn/forms.js';
import { ENGLISH_CODE } from '../text/languages.js';
import type { UtteranceEvent, Word } from '../text/utterance.js';
import { HotwordFilter } from './hotword-filter.js';
import { matchLoneEntries } from './matching.js';
import { wordsOfSpelling } from './spelled-words.js';
import { isPronounced, type Term } from './terms.js';
import type { Vocabulary } from './vocabulary.js';

/** A decoder that writes capitals has weighed the whole sentence. It takes these odds to overrule its lower case. */
const LOWER_CASE_LOG_ODDS = 1;

type Fixed = Parameters<HotwordFilter['fix']>[0];

interface Heard extends Fixed {
  /** They follow the fixed ones. */
  readonly words: readonly Word[];
  readonly isEnded: boolean;
  readonly language?: string;
}

/** A `HotwordFilter` that leaves a boosted "Bill" or "IT" as it was heard, where it is the ordinary word. */
export class CaseFilter extends HotwordFilter {
  /** The fixed words that are not released yet, as they were heard. */
  private readonly waiting: Word[] = [];
  /** The last that was released, unless the speech has ended since. */
  private previous?: Word;
  private hasHeardCase = false;
  private language = ENGLISH_CODE;

  constructor(private readonly boosts: Vocabulary) {
    super(boosts);
  }

  override fix(event: Heard): Fixed {
    this.language = event.language ?? this.language;
    this.waiting.push(...event.newlyStable);
    const heard = [...this.waiting, ...event.words];
    this.hasHeardCase ||= heard.some(({ written }) => written !== undefined);
    const fixed = super.fix(event);
    const newlyStable = this.restore(fixed.newlyStable, heard, this.previous);
    const released = this.waiting.splice(0, newlyStable.length);
    this.previous = event.isEnded ? undefined : (released.at(-1) ?? this.previous);
    return { ...fixed, newlyStable };
  }

  override unstable(open: readonly Word[]): Word[] {
    return this.restore(super.unstable(open), [...this.waiting, ...open], this.previous);
  }

  override finish(utterance: UtteranceEvent): UtteranceEvent {
    const finished = super.finish(utterance);
    const alternatives = finished.alternatives.map((alternative) => {
      const heard = utterance.alternatives.find(({ words }) => spoken(words) === spoken(alternative.words));
      return { ...alternative, words: this.restore(alternative.words, heard?.words ?? alternative.words) };
    });
    return { ...finished, alternatives };
  }

  /** `heard` starts with the same words as `spelled`. */
  private restore(spelled: readonly Word[], heard: readonly Word[], previous?: Word): Word[] {
    const terms = matchLoneEntries(
      this.boosts,
      spelled.map(({ word }) => word),
    );
    return spelled.map((word, index) => {
      const odds = terms[index]?.nameOdds;
      const [before = previous, own = word, next] = [heard[index - 1], heard[index], heard[index + 1]];
      if (this.language !== ENGLISH_CODE) return isOnlyEnglish(terms[index]) ? own : word;
      if (!odds) return word;
      const left = before && !isClosed(before) ? before.word : BOUNDARY;
      if (left !== BOUNDARY && /\p{Lu}/u.test(own.written ?? '')) return word;
      const right = next && !isClosed(own) ? next.word : BOUNDARY;
      return nameLogOdds(odds, left, right) > (this.hasHeardCase ? LOWER_CASE_LOG_ODDS : 0) ? word : own;
    });
  }
}

/** English takes "schon" for a boosted "schön", but in German that is another word. */
function isOnlyEnglish(term: Term | undefined): boolean {
  return term !== undefined && isPronounced(term) && !wordsOfSpelling(term.written).includes(term.word);
}

/** What stands beyond a mark says nothing of a word. */
function isClosed({ written = '' }: Word): boolean {
  return endsInMark(written);
}

function spoken(words: readonly Word[]): string {
  return words.map(({ word }) => word).join(' ');
}

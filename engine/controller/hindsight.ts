import type { FixedWords } from '../speakers/turn-writer.js';
import type { Unit } from '../speakers/units.js';
import { endsSentence, formOf } from '../text/itn/forms.js';
import { isHesitation, PauseEditor } from '../text/pauses/pause-editor.js';
import { JUDGED_WORDS, type PauseJudge } from '../text/pauses/pause-judge.js';
import type { UtteranceEvent, Word } from '../text/utterance.js';
import type { GraphEvent } from './events.js';

/** What follows a longer pause has no say, so that no words wait for it without end. */
const MAX_WAIT_SECONDS = 5;

interface Step {
  readonly type: 'step';
  fixed: FixedWords;
  readonly units: readonly Unit[];
  /** Another speaker follows, as far as the voices so far tell. Mending may find otherwise. */
  endsTurn?: boolean;
}

/** Whatever has to stay in order with the fixed words. */
export type HeldItem = Step | UtteranceEvent | GraphEvent;

/** A word, as long as the gap after it is not settled. */
interface Place {
  readonly word: Word;
  readonly step: Step;
  readonly isHesitation: boolean;
  /** The step that ended the utterance with it. */
  ending?: Step;
}

/**
 * A speaker cannot wait for a stop, but a recording can. This holds the words before each pause until some have come
 * after it, and then has it settled whether their sentence goes on.
 */
export class Hindsight {
  private readonly editor: PauseEditor;
  private readonly items: HeldItem[] = [];
  private readonly places: Place[] = [];

  constructor(judge: PauseJudge) {
    this.editor = new PauseEditor(judge);
  }

  /** Those that it holds. */
  get words(): Word[] {
    return this.items.flatMap((item) => (item.type === 'step' ? item.fixed.words : []));
  }

  take(item: HeldItem): void {
    if (item.type === 'step') this.takeStep(item);
    else this.items.push(item);
  }

  /** No word that is still to come starts before this time. */
  settleUpTo(seconds: number): void {
    const last = this.places.at(-1);
    if (last?.ending && seconds - last.word.end >= MAX_WAIT_SECONDS) this.settle(true);
  }

  /** Waits for nothing more. Unless this `endsSentence`, the last pause is left as a live stream has it. */
  settleAll(endsSentence: boolean): void {
    const ending = this.places.splice(0).at(-1)?.ending;
    if (ending && endsSentence) setMidSentence(ending, false);
    this.editor.breakOff();
  }

  /** Removes and gives the first item, if that is settled. */
  next(): HeldItem | undefined {
    if (this.items[0] === this.places[0]?.step) return undefined;
    const item = this.items.shift();
    return item?.type === 'utterance' ? this.editor.reviseAlternatives(item) : item;
  }

  private takeStep(given: Step): void {
    const { places } = this;
    const { language, isEnded, finishedCount } = given.fixed;
    // The editor writes in them.
    const words = given.fixed.words.map((word) => ({ ...word }));
    const step = { ...given, fixed: { ...given.fixed, words } };
    const [first] = words;
    if (first) {
      this.settleUpTo(first.start);
      const last = places.at(-1);
      if (last?.ending) last.ending.endsTurn = first.speaker !== last.word.speaker;
      if (last?.ending && last.step.fixed.language !== language) this.settleAll(true);
    }
    this.items.push(step);
    places.push(...words.map((word) => ({ word, step, isHesitation: isHesitation(word, language) })));
    const end = places.at(-1);
    if (end && isEnded && finishedCount > 0) end.ending = step;
    this.settle(false);
  }

  /** Goes from gap to gap, for as long as enough is known of what follows. */
  private settle(isWaitOver: boolean): void {
    const { places } = this;
    while (places.length > 0) {
      const nextIndex = places.findIndex(
        (place, index) => index > 0 && place.word.written !== '' && !place.isHesitation,
      );
      const gap = places.slice(0, nextIndex < 0 ? undefined : nextIndex);
      const rest = places.slice(gap.length);
      const stopIndex = rest.findIndex(({ word, ending }) => ending || endsSentence(formOf(word)));
      const after = rest.slice(0, stopIndex < 0 ? undefined : stopIndex + 1).filter((place) => !place.isHesitation);
      // Someone may hum for minutes.
      const isEndless = gap.filter(({ ending }) => ending).length > JUDGED_WORDS;
      if (!isWaitOver && !isEndless && stopIndex < 0 && after.length < JUDGED_WORDS) return;
      this.settleGap(places.splice(0, gap.length), after.slice(0, JUDGED_WORDS));
    }
  }

  private settleGap(gap: readonly Place[], after: readonly Place[]): void {
    const lastEnding = gap.findLast(({ ending }) => ending)?.ending;
    const isEnd = this.editor.settle({
      words: gap.map(({ word }) => word),
      after: after.map(({ word }) => word),
      language: gap[0]?.step.fixed.language,
      wasEnded: lastEnding && !lastEnding.fixed.isMidSentence,
    });
    if (isEnd === undefined) return;
    // Hesitations after a stop open the next sentence.
    for (const { ending, isHesitation } of gap) if (ending) setMidSentence(ending, !isEnd || isHesitation);
  }
}

function setMidSentence(step: Step, isMidSentence: boolean): void {
  step.fixed = { ...step.fixed, isMidSentence };
}

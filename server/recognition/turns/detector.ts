import type { TurnMessage, Word } from '../../../clients/messages.js';
import { commonestLanguage } from '../../../clients/output/languages.js';
import { endingOf, endProbability, secondsToReach, type TurnEnding } from '../../../engine/text/end-of-turn.js';
import { textOf } from '../../../engine/text/itn/forms.js';
import { type Language, languageFor } from '../../../engine/text/language.js';
import type { TurnSettings } from './settings.js';
import { Sounds } from './sounds.js';

/** Before this, it cannot be told whether there is a pause at all. */
const LEAST_WAIT_SECONDS = 0.2;
/** A sound in a pause may be the breath before more words, so it holds the turn open for this long. */
const SOUND_HOLD_SECONDS = 0.7;
/** Speech that never pauses must not fill the memory. */
const MAX_TURN_WORDS = 1000;

export type Turn = Omit<TurnMessage, 'index' | 'channel'>;

interface Spoken {
  readonly words: Word[];
  readonly language?: string;
}

/** What follows the words of the turn so far. Times are seconds of audio. */
interface Pause {
  readonly ending: TurnEnding;
  readonly start: number;
  /** When it ends the turn if it is silent, and at the latest. */
  readonly due: number;
  readonly latest: number;
}

/**
 * Joins a channel's utterances into turns. A pause that is silent until it is due ends the turn at once. One with a
 * sound in it does so when the search has found no word there. Only levels and final words count, and so not the load.
 */
export class TurnDetector {
  private readonly sounds: Sounds;
  /** Each with the time from which it holds. */
  private settings: (TurnSettings & { since: number })[];
  private words: Word[] = [];
  private utterances: Spoken[] = [];
  private pause?: Pause;
  /** Utterances after a pause that has not been judged yet. */
  private readonly waiting: Spoken[] = [];
  private settledSeconds = 0;

  constructor(
    sampleRate: number,
    private readonly language: Language,
    settings: TurnSettings,
    private readonly emit: (turn: Turn) => void,
  ) {
    this.sounds = new Sounds(sampleRate);
    this.settings = [{ ...settings, since: 0 }];
  }

  /** That the turn is over, by the audio so far; 0 unless that ends in a silent pause. */
  get probability(): number {
    const { pause, sounds } = this;
    if (!pause || sounds.after(pause.start).length > 0) return 0;
    return endProbability(pause.ending, sounds.heardSeconds - pause.start);
  }

  /** For the pauses that begin from now on. */
  configure(settings: TurnSettings): void {
    const since = this.sounds.heardSeconds;
    this.settings = [...this.settings.filter((older) => older.since < since), { ...settings, since }];
  }

  hear(samples: Float32Array): void {
    this.sounds.hear(samples);
    this.advance();
  }

  /** The client has asked for the words here. */
  noteCut(): void {
    this.sounds.noteCut();
  }

  /** Without a `language`, the model's own rules hold. */
  addUtterance(words: readonly Word[], language?: string): void {
    this.waiting.push({ words: [...words], language });
    this.advance();
  }

  /** Every word that starts before this time has been added. */
  settle(seconds: number): void {
    this.settledSeconds = seconds;
    this.advance();
    const neededSeconds = this.pause?.start ?? seconds;
    this.sounds.forgetUpTo(neededSeconds);
    while (this.settings.length > 1 && this.settings[1].since <= neededSeconds) this.settings.shift();
  }

  /** Ends the turn now. All words of the audio so far must have been added. */
  finish(): void {
    this.advance(true);
    if (this.pause) this.endTurn(this.pause, this.sounds.heardSeconds, 'end');
  }

  private advance(hasAllWords = false): void {
    while (true) {
      if (this.pause && !this.judge(this.pause, hasAllWords)) return;
      const next = this.waiting.shift();
      if (!next) return;
      this.extend(next);
    }
  }

  /** Ends the turn if the pause does. False while it is too early to say. */
  private judge(pause: Pause, hasAllWords: boolean): boolean {
    const next = this.waiting.at(0)?.words[0];
    const { due, soundEnd } = this.lookInto(pause);
    const hasResumed = next !== undefined && soundEnd !== undefined && next.start < soundEnd;
    const isDue = this.sounds.heardSeconds >= due && !this.sounds.isRinging(pause.start);
    if (hasResumed || !isDue) return hasResumed || hasAllWords;
    if (soundEnd !== undefined && !next && !hasAllWords && this.settledSeconds < soundEnd) return false;
    this.endTurn(pause, due, pause.due < pause.latest ? 'likely' : 'timeout');
    return true;
  }

  /** When the pause is due with the sounds that it has, and where the last of those ends. */
  private lookInto({ start, due: silentDue, latest }: Pause): { due: number; soundEnd?: number } {
    let due = silentDue;
    let soundEnd: number | undefined;
    for (const { noticed, end } of this.sounds.after(start)) {
      if (noticed > due) break;
      soundEnd = Math.min(end, latest);
      due = Math.min(Math.max(due, end + SOUND_HOLD_SECONDS), latest);
    }
    return { due, soundEnd };
  }

  private extend(utterance: Spoken): void {
    const { words, language } = utterance;
    const [first] = words;
    if (this.pause && first.speaker !== this.words[0].speaker) this.endTurn(this.pause, first.start, 'speaker');
    this.words.push(...words);
    this.utterances.push(utterance);
    const start = words[words.length - 1].end;
    const { turnThreshold, maxTurnWaitMs } = this.settings.findLast(({ since }) => since <= start) ?? this.settings[0];
    const ending = endingOf(this.words, language ? languageFor(language) : this.language);
    const latest = start + maxTurnWaitMs / 1000;
    const due = Math.min(start + Math.max(secondsToReach(ending, turnThreshold), LEAST_WAIT_SECONDS), latest);
    this.pause = { ending, start, due, latest };
    this.sounds.forgetUpTo(start);
    if (this.words.length >= MAX_TURN_WORDS) this.endTurn(this.pause, start, 'length');
  }

  private endTurn({ ending, start }: Pause, seconds: number, reason: Turn['reason']): void {
    const { words, utterances } = this;
    const [{ speaker }] = words;
    this.words = [];
    this.utterances = [];
    this.pause = undefined;
    this.emit({
      type: 'turn',
      ...(speaker !== undefined && { speaker }),
      ...commonestLanguage(utterances),
      text: textOf(words),
      words,
      reason,
      probability: endProbability(ending, seconds - start),
      time: Math.round(1000 * Math.max(start, seconds)) / 1000,
    });
  }
}

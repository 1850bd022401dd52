import { SettingsError } from '../model/errors.js';
import type { SearchManifest } from '../model/manifest.js';
import { Mender } from '../speakers/mender.js';
import type { Breather } from '../speakers/relabel.js';
import { SpeakerTracker } from '../speakers/speaker-tracker.js';
import { TurnWriter } from '../speakers/turn-writer.js';
import { styleOf } from '../text/itn/writer.js';
import { languageOf } from '../text/language.js';
import { codesIn, ENGLISH_CODE } from '../text/languages.js';
import type { PauseJudge } from '../text/pauses/pause-judge.js';
import type { Word } from '../text/utterance.js';
import { CaseFilter } from '../vocabulary/case-filter.js';
import { HotwordFilter } from '../vocabulary/hotword-filter.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';
import type { RecognitionEvent, StageEvent } from './events.js';
import { type HeldItem, Hindsight } from './hindsight.js';
import { OpenWords } from './open-words.js';
import { DEFAULT_SETTINGS, type Settings } from './settings.js';

/**
 * Joins what the two stages have heard into one written transcript, and reports each change as a diff.
 * They may be on different workers, so this belongs to whoever receives their events.
 */
export class Transcript {
  private readonly writer: TurnWriter;
  readonly tracker?: SpeakerTracker;
  private readonly mender?: Mender;
  private readonly hindsight?: Hindsight;
  private hotwordFilter?: HotwordFilter;
  private isRestricted = false;
  private stableCount = 0;
  private endingLogOdds = 0;
  private readonly open = new OpenWords();
  private readonly isEnglishModel: boolean;
  private readonly isDictated: boolean;
  /** That of the last words, or else the session's only one. */
  private language?: string;
  /** What follows the stable words, as the client has it. */
  private shown: readonly Word[] = [];

  /** With a `judge`, the words before each pause wait for those after it. That is for recordings. */
  constructor(
    manifest: SearchManifest,
    private readonly emit: (event: RecognitionEvent) => void,
    { speakers, maxSpeakers, mend, language, dictation }: Settings = DEFAULT_SETTINGS,
    judge?: PauseJudge,
  ) {
    if (dictation && !manifest.isEnglish)
      throw new SettingsError('dictation is only for English, which this model lacks.');
    const style = { ...styleOf(manifest, languageOf(manifest)), isDictated: dictation };
    this.isDictated = dictation;
    this.writer = new TurnWriter(style);
    if (speakers) this.tracker = new SpeakerTracker(maxSpeakers);
    if (speakers && mend) this.mender = new Mender(style, maxSpeakers);
    if (judge && !dictation) this.hindsight = new Hindsight(judge);
    this.isEnglishModel = manifest.isEnglish;
    this.useLanguage(language);
  }

  /** Takes the session's setting. Only between utterances. */
  useLanguage(setting: string): void {
    const codes = codesIn(setting);
    this.hearLanguage(codes.length === 1 && this.isEnglishModel ? codes[0] : undefined);
  }

  /** Only between utterances. */
  useVocabulary(vocabulary: Vocabulary | undefined): void {
    this.isRestricted = vocabulary?.isRestricted === true;
    this.hotwordFilter =
      vocabulary && (vocabulary.isRestricted ? new HotwordFilter(vocabulary) : new CaseFilter(vocabulary));
  }

  take(event: StageEvent): void {
    const { hotwordFilter } = this;
    this.open.take(event);
    switch (event.type) {
      case 'provisional':
        this.show([]);
        break;
      case 'handover':
        this.endingLogOdds = event.endingLogOdds;
        break;
      case 'previewed':
        this.hearLanguage(event.language ?? this.language);
        this.show([]);
        break;
      case 'searched':
        this.fix(event);
        break;
      case 'utterance':
        this.pass(hotwordFilter?.finish(event) ?? event);
        break;
      case 'graph':
        this.pass(hotwordFilter?.restrictGraph(event) ?? event);
        break;
      default:
        this.emit(event);
    }
  }

  /** Takes the time before which no word is left to come. Returns the one before which all words are stable. */
  settleUpTo(seconds: number): number {
    this.hindsight?.settleUpTo(seconds);
    this.release();
    return Math.min(seconds, this.hindsight?.words[0]?.start ?? seconds);
  }

  /** The same, once the client has asked for all words so far and the stages have given them. */
  settleAll(seconds: number, endsSentence: boolean): void {
    this.hindsight?.settleUpTo(seconds);
    this.hindsight?.settleAll(endsSentence);
    this.release();
  }

  get isToBeMended(): boolean {
    return this.mender !== undefined;
  }

  /** After the last utterance. */
  async mend(breathe: Breather): Promise<void> {
    const mended = this.tracker && (await this.mender?.mend(this.tracker.conclude(), breathe));
    if (!mended) return;
    const utterances = mended.map(({ type: _, alternatives: __, ...utterance }) => utterance);
    this.emit({ type: 'mended', utterances });
  }

  private hearLanguage(code: string | undefined): void {
    this.language = code;
    this.writer.useLanguage(code);
  }

  private fix(event: Extract<StageEvent, { type: 'searched' }>): void {
    const { index, isEnded, units = [] } = event;
    const { newlyStable, finishedCount } = this.hotwordFilter?.fix(event) ?? event;
    this.language = event.language ?? this.language;
    const isMidSentence = isEnded && (this.isDictated || event.endLogOdds + this.endingLogOdds < 0);
    const words = this.tracker?.fix(newlyStable, event.words, units) ?? newlyStable;
    const fixed = { index, words, finishedCount, isEnded, isMidSentence, language: this.language };
    this.pass({ type: 'step', fixed, units });
    if (this.hindsight) this.show([]);
  }

  /** Each phrase of a restricted session stands alone, so it need not wait. */
  private pass(item: HeldItem): void {
    if (this.hindsight && !this.isRestricted) this.hindsight.take(item);
    else this.write(item);
    this.release();
  }

  private release(): void {
    const { hindsight } = this;
    for (let item = hindsight?.next(); item; item = hindsight?.next()) this.write(item);
  }

  private write(item: HeldItem): void {
    const { writer } = this;
    if (item.type === 'graph') this.emit({ ...item, utterance: item.utterance + writer.indexShift });
    else if (item.type === 'utterance') for (const rest of writer.finish(item)) this.emit(rest);
    else {
      const { fixed, units, endsTurn } = item;
      this.mender?.note(fixed, units);
      const { stable, turns } = writer.fix(endsTurn ? { ...fixed, isMidSentence: false } : fixed);
      this.show(stable);
      for (const turn of turns) this.emit(turn);
    }
  }

  private show(newlyStable: readonly Word[]): void {
    const { shown, stableCount } = this;
    // The forward pass knows only its model's language.
    const open = this.open.words(this.language === ENGLISH_CODE || !this.isEnglishModel);
    const filtered = this.hotwordFilter?.unstable(open) ?? open;
    this.shown = this.writer.unstable([
      ...(this.hindsight?.words ?? []),
      ...(this.tracker?.guess(filtered) ?? filtered),
    ]);
    this.stableCount += newlyStable.length;
    const words = [...newlyStable, ...this.shown];
    let same = 0;
    while (isSame(words[same], shown[same])) same++;
    if (same === words.length && same === shown.length && newlyStable.length === 0) return;
    const diff = { keep: stableCount + same, words: words.slice(same), stable: this.stableCount };
    this.emit({ type: 'transcript', ...diff, language: this.language });
  }
}

function isSame(a: Word | undefined, b: Word | undefined): boolean {
  if (!a || !b) return false;
  return (
    a.word === b.word &&
    a.written === b.written &&
    a.start === b.start &&
    a.end === b.end &&
    a.confidence === b.confidence &&
    a.speaker === b.speaker
  );
}

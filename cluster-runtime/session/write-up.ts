import type { RecognitionEvent, StageEvent } from '../../engine/controller/events.js';
import { LanguageCheck } from '../../engine/controller/language-check.js';
import type { Settings } from '../../engine/controller/settings.js';
import { Transcript } from '../../engine/controller/transcript.js';
import type { GivenVoice } from '../../engine/speakers/speaker-tracker.js';
import { ENGLISH_CODE } from '../../engine/text/languages.js';
import type { Vocabulary } from '../../engine/vocabulary/vocabulary.js';
import type { SharedMemory } from '../shared-memory.js';

/** What the gateway's thread makes of a session's events: its transcript, and a verdict on its language. */
export class WriteUp {
  transcript: Transcript;
  /** Absent once it has spoken, or while confidences cannot tell. */
  private languageCheck?: LanguageCheck;
  private isForeign = false;
  private language: string;
  private vocabulary?: Vocabulary;

  /** `writesText` says whether the session's decoder does. */
  constructor(
    private readonly memory: SharedMemory,
    settings: Settings,
    private readonly writesText: boolean,
    private readonly emit: (event: RecognitionEvent | { type: 'foreign' }) => void,
  ) {
    this.transcript = this.open(settings);
    this.language = settings.language;
    this.updateCheck();
  }

  useVocabulary(vocabulary: Vocabulary | undefined): void {
    this.vocabulary = vocabulary;
    this.transcript.useVocabulary(vocabulary);
    this.updateCheck();
  }

  useLanguage(setting: string): void {
    this.transcript.useLanguage(setting);
    this.language = setting;
    this.updateCheck();
  }

  /** Only before any audio, with `settings` that have `speakers`. */
  giveVoice(voice: GivenVoice, settings: Settings): void {
    if (!this.transcript.tracker) {
      this.transcript = this.open(settings);
      this.transcript.useVocabulary(this.vocabulary);
    }
    this.transcript.tracker?.give(voice);
  }

  take(events: readonly StageEvent[], isLive: boolean): void {
    for (const event of events) {
      this.transcript.take(event);
      this.languageCheck?.take(event);
    }
    // A recording is judged as a whole, but a speaker cannot wait for that.
    if (this.languageCheck?.hasHeardEnough && isLive) this.checkLanguage();
  }

  checkLanguage(): void {
    if (!this.languageCheck?.isForeign) return;
    this.isForeign = true;
    this.updateCheck();
    this.emit({ type: 'foreign' });
  }

  /** Whatever is not on a list of phrases is not understood, in any language. */
  private updateCheck(): void {
    const canTell = this.writesText && this.language === ENGLISH_CODE && !this.vocabulary?.isRestricted;
    this.languageCheck = canTell && !this.isForeign ? (this.languageCheck ?? new LanguageCheck()) : undefined;
  }

  private open(settings: Settings): Transcript {
    const { memory } = this;
    return new Transcript(memory.manifest, this.emit, settings, settings.hindsight ? memory.pauseJudge : undefined);
  }
}

import type { TranscriptMessage, UtteranceMessage, Word } from '../../../clients/messages.js';
import { UnsentWords } from '../unsent-words.js';
import { type Alternative, alternativeOf } from './alternative.js';
import type { ListenQuery } from './query.js';
import { Editor, settledCount, wordingIn } from './wording/editor.js';

interface Flags {
  readonly is_final: boolean;
  readonly speech_final: boolean;
  readonly from_finalize: boolean;
}

const INTERIM: Flags = { is_final: false, speech_final: false, from_finalize: false };
const FINAL: Flags = { ...INTERIM, is_final: true };

/** Cuts a channel's transcript into Deepgram's segments: stable words are final, and the others interim. */
export class Segments {
  private readonly unsent = new UnsentWords();
  private readonly editor = new Editor();
  private stableCount = 0;
  private finishedWordCount = 0;
  private startSeconds = 0;
  private interimText = '';
  private isInSpeech = false;
  /** Where turns decide on `speech_final`: whether an utterance has ended, and its turn has not. */
  private isInTurn = false;
  /** Of the last final word, until `UtteranceEnd` has told of it. */
  private lastWordEnd?: number;
  /** Of the utterance that has ended, while its words are still to be sent. */
  private endedLanguage?: string;

  constructor(
    public query: ListenQuery,
    private readonly channel: readonly [index: number, count: number],
    private readonly metadata: object,
    private readonly send: (message: object) => void,
    private readonly heardLanguage?: () => string | undefined,
  ) {}

  /** Sends nothing: an utterance may follow at once, and then the same words end the speech. */
  apply(diff: TranscriptMessage): void {
    this.unsent.apply(diff);
    this.stableCount = diff.stable;
  }

  /** Sends what the diffs so far have changed. */
  update(): void {
    const { unsent, query } = this;
    const stable = unsent.words.slice(0, this.stableCount - unsent.takenCount);
    const wording = wordingIn(this.language, query);
    const settled = unsent.takeUpTo(unsent.takenCount + settledCount(stable, wording));
    if (settled.length > 0) this.sendResults(settled, FINAL);
    const { words } = unsent;
    this.noteSpeech(words);
    const isChanged = this.alternativeOf(words, INTERIM).transcript !== this.interimText;
    if (words.length === 0 && this.unsent.takenCount === this.finishedWordCount) this.endEmptySpeech();
    else if (this.query.sendsInterims && isChanged) this.sendResults(words, INTERIM);
  }

  /** Words that came to nothing have opened speech for the client all the same. */
  private endEmptySpeech(): void {
    const { endpoints, sendsSpeechStarted, sendsInterims } = this.query;
    if (this.isInTurn && this.interimText !== '') this.sendResults([], INTERIM);
    if (!this.isInSpeech || this.isInTurn) return;
    if (sendsSpeechStarted || sendsInterims) this.sendResults([], { ...FINAL, speech_final: endpoints });
    this.endSpeech();
  }

  /** With no `speech_final`, only `UtteranceEnd` can end what `SpeechStarted` began. */
  private endSpeech(): void {
    const { endpoints, sendsSpeechStarted, utteranceEndMs } = this.query;
    const comesLater = utteranceEndMs !== undefined && this.lastWordEnd !== undefined;
    if (this.isInSpeech && sendsSpeechStarted && !endpoints && !comesLater) {
      this.send({ type: 'UtteranceEnd', channel: this.channel, last_word_end: this.lastWordEnd ?? -1 });
    }
    this.isInSpeech = false;
  }

  /** `isFlushed` leaves its words to the `flush` that follows. */
  endUtterance({ words, language }: UtteranceMessage, isFlushed: boolean): void {
    this.endedLanguage = language;
    this.finishedWordCount += words.length;
    this.isInTurn = this.query.options.turns === true;
    if (isFlushed) return;
    const rest = this.unsent.takeUpTo(this.finishedWordCount);
    // Speech that never pauses is cut into utterances too.
    const gapSeconds = (this.unsent.words.at(0)?.start ?? Number.POSITIVE_INFINITY) - words[words.length - 1].end;
    const isPause = !this.isInTurn && gapSeconds * 1000 >= this.query.options.pauseMs / 2;
    const endsSpeech = isPause && this.query.endpoints;
    if (rest.length > 0 || endsSpeech) this.sendResults(rest, { ...FINAL, speech_final: endsSpeech });
    this.endedLanguage = undefined;
    if (isPause) this.endSpeech();
  }

  endTurn(isFlushed: boolean): void {
    this.isInTurn = false;
    if (isFlushed) return;
    this.sendResults([], { ...FINAL, speech_final: true });
    this.endSpeech();
  }

  /** Sends all that is left of the audio so far as one result, even if that is nothing. */
  flush(audioSeconds: number, isFinalize: boolean): void {
    const flags = { is_final: true, speech_final: this.query.endpoints && !this.isInTurn, from_finalize: isFinalize };
    this.sendResults(this.unsent.takeUpTo(), flags, audioSeconds);
    this.endedLanguage = undefined;
    if (!this.isInTurn) this.endSpeech();
  }

  /** Says that the audio up to here has been searched. */
  advanceTo(audioSeconds: number): void {
    if (this.unsent.words.length === 0) this.noteSilenceUntil(audioSeconds);
  }

  private get language(): string | undefined {
    return this.endedLanguage ?? this.heardLanguage?.();
  }

  private alternativeOf(words: readonly Word[], { is_final }: Flags): Alternative {
    const { editor, query, language } = this;
    const wording = wordingIn(language, query);
    const shown = is_final ? editor.edit(words, wording) : editor.preview(words, wording);
    return alternativeOf(query.namesLanguages ? shown.map((word) => ({ ...word, language })) : shown, query);
  }

  private noteSilenceUntil(seconds: number): void {
    const { utteranceEndMs = Number.POSITIVE_INFINITY } = this.query;
    if (this.lastWordEnd === undefined || (seconds - this.lastWordEnd) * 1000 < utteranceEndMs) return;
    this.send({ type: 'UtteranceEnd', channel: this.channel, last_word_end: this.lastWordEnd });
    this.lastWordEnd = undefined;
  }

  private noteSpeech([first]: readonly Word[]): void {
    if (!first) return;
    this.noteSilenceUntil(first.start);
    if (this.isInSpeech) return;
    this.isInSpeech = true;
    if (this.query.sendsSpeechStarted)
      this.send({ type: 'SpeechStarted', channel: this.channel, timestamp: first.start });
  }

  private sendResults(words: readonly Word[], flags: Flags, audioSeconds = 0): void {
    this.noteSpeech(words);
    const alternative = this.alternativeOf(words, flags);
    const start = this.startSeconds;
    const end = Math.max(start, words.at(-1)?.end ?? 0, audioSeconds);
    this.send({
      type: 'Results',
      channel_index: this.channel,
      start,
      duration: Math.round((end - start) * 1e6) / 1e6,
      ...flags,
      channel: { alternatives: [alternative] },
      metadata: this.metadata,
    });
    this.interimText = flags.is_final ? '' : alternative.transcript;
    if (!flags.is_final) return;
    this.startSeconds = end;
    this.lastWordEnd = words.at(-1)?.end ?? this.lastWordEnd;
  }
}

import type { TranscriptMessage, TurnMessage, Word } from '../../../../clients/messages.js';
import { textOf } from '../../../../engine/text/itn/forms.js';
import type { Recognition } from '../../../recognition/recognition.js';
import { OpenTurn } from '../../open-turn.js';
import { Editor, wordingIn } from '../wording/editor.js';
import { Replacements } from '../wording/replacements.js';
import type { FluxSettings } from './query.js';

const UPDATE_SECONDS = 0.25;
const WORDING = { punctuates: true, writesNumerals: true, dropsFillers: false, replacements: new Replacements([]) };
const TRIGGERS = { likely: 'model', speaker: 'model', timeout: 'timeout', length: 'timeout', end: 'manual' };

type Progress = Pick<Recognition, 'audioSeconds' | 'turnProbability' | 'languageOf'>;

/** Tells a stream's turns as Flux's `TurnInfo`s, each of which has the whole turn so far. */
export class TurnInfos {
  private readonly turn = new OpenTurn();
  private index = 0;
  private startSeconds = 0;
  private sent = { text: '', seconds: 0 };
  /** Of the `EagerEndOfTurn` that stands. */
  private eagerText?: string;

  constructor(
    public settings: FluxSettings,
    private readonly stream: Progress,
    private readonly send: (fields: object) => void,
  ) {}

  apply(diff: TranscriptMessage): void {
    this.turn.apply(diff);
    this.update();
  }

  /** Sends what new words or more audio have made due. */
  update(): void {
    const { turn, stream, sent } = this;
    const state = turn.look(stream.audioSeconds);
    const text = textOf(turn.words);
    if (state === 'begun') this.tell('StartOfTurn');
    else if (state === 'vanished') this.endWordless('likely');
    else if (this.eagerText !== undefined && text !== this.eagerText) this.resume();
    else if (this.isEager()) {
      this.eagerText = text;
      this.tell('EagerEndOfTurn');
    } else if (text !== sent.text || stream.audioSeconds - sent.seconds >= UPDATE_SECONDS) this.tell('Update');
  }

  end({
    words,
    text,
    language,
    reason,
    probability,
  }: Pick<TurnMessage, 'words' | 'text' | 'language' | 'reason' | 'probability'>): void {
    if (this.eagerText !== undefined && text !== this.eagerText) this.resume();
    this.tell('EndOfTurn', words, { trigger: TRIGGERS[reason], end_of_turn_confidence: probability }, language);
    this.turn.close(words.length);
    this.index++;
    this.eagerText = undefined;
    this.sent.text = '';
    this.startSeconds = words.at(-1)?.end ?? this.startSeconds;
    this.update();
  }

  /** Words that came to nothing have started a turn for the client all the same. */
  endWordless(reason: TurnMessage['reason']): void {
    if (this.turn.hasBegun) this.end({ words: [], text: '', reason, probability: 1 });
  }

  /** Ends the turn with its stable words. */
  cutOff(): void {
    const words = this.turn.stableWords;
    this.turn.dropUnstable();
    if (this.turn.hasBegun) this.end({ words: [...words], text: textOf(words), reason: 'timeout', probability: 1 });
  }

  private isEager(): boolean {
    const { eager_eot_threshold: threshold } = this.settings.thresholds;
    const { words, stableWords } = this.turn;
    if (threshold === undefined || this.eagerText !== undefined || words.length > stableWords.length) return false;
    return this.stream.turnProbability > threshold;
  }

  private resume(): void {
    this.eagerText = undefined;
    this.tell('TurnResumed');
  }

  private tell(
    event: string,
    words: readonly Word[] = this.turn.words,
    fields?: object,
    language = this.stream.languageOf(),
  ): void {
    const { masksProfanity, isMultilingual, languageHints } = this.settings;
    const { audioSeconds, turnProbability } = this.stream;
    const shown = new Editor().edit(words, wordingIn(language, { ...WORDING, masksProfanity }));
    this.sent = { text: textOf(words), seconds: audioSeconds };
    this.send({
      event,
      turn_index: this.index,
      audio_window_start: this.startSeconds,
      audio_window_end: audioSeconds,
      transcript: shown.map(({ written }) => written).join(' '),
      words: shown.map(({ written, confidence, start, end }) => ({ word: written, confidence, start, end })),
      end_of_turn_confidence: turnProbability,
      languages: isMultilingual ? [language ?? languageHints[0]] : undefined,
      ...fields,
    });
  }
}

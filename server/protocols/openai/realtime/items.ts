import type { TranscriptMessage, TurnMessage, Word } from '../../../../clients/messages.js';
import { textOf } from '../../../../engine/text/itn/forms.js';
import type { Recognition } from '../../../recognition/recognition.js';
import { OpenTurn } from '../../open-turn.js';
import { listLanguages } from '../formats.js';
import { logprobsOf } from '../logprobs.js';
import type { RealtimeSession } from './session.js';

const TRANSCRIPTION = 'conversation.item.input_audio_transcription';

export const newId = (prefix: string): string => `${prefix}_${crypto.randomUUID().replaceAll('-', '')}`;

/** The audio since the last commit. */
class Item {
  readonly id = newId('item');
  /** Of the turns that have ended in it. Where the client commits, there may be many. */
  text = '';
  readonly logprobs: object[] = [];
  readonly turns: Pick<TurnMessage, 'words' | 'language'>[] = [];
  isInSpeech = false;

  constructor(readonly startSeconds: number) {}
}

/** Tells a stream's words as the Realtime API's items. Deltas can only append, so they have the stable words. */
export class Items {
  /** The codes of those since the last item. */
  readonly warnings = new Set<string>();
  private readonly turn = new OpenTurn();
  private item = new Item(0);
  private previousId: string | null = null;
  /** How many of the open turn's words have been in a delta. */
  private toldCount = 0;

  constructor(
    public session: RealtimeSession,
    private readonly stream: Pick<Recognition, 'audioSeconds'>,
    private readonly send: (type: string, fields: object) => void,
    private readonly listsLanguages = false,
  ) {}

  apply(diff: TranscriptMessage): void {
    this.turn.apply(diff);
    this.update();
  }

  /** Sends what new words or more audio have made due. */
  update(): void {
    const { turn, item } = this;
    const state = turn.look(this.stream.audioSeconds);
    if (state === 'vanished') {
      turn.close(0);
      if (item.isInSpeech) this.commit();
    } else if (state === 'begun' && this.session.turn_detection && !item.isInSpeech) {
      item.isInSpeech = true;
      const audio_start_ms = Math.round(1000 * turn.words[0].start);
      this.send('input_audio_buffer.speech_started', { item_id: item.id, audio_start_ms });
    }
    const words = turn.stableWords.slice(this.toldCount);
    if (words.length === 0) return;
    const followsText = item.text !== '' || this.toldCount > 0;
    this.toldCount += words.length;
    const delta = `${followsText ? ' ' : ''}${textOf(words)}`;
    const logprobs = this.logprobsOf(words, followsText);
    this.send(`${TRANSCRIPTION}.delta`, { item_id: item.id, content_index: 0, delta, logprobs });
  }

  /** One that the client has ended is left to its `commit` or `clear`. */
  endTurn({
    words,
    text,
    language,
    reason,
    time,
  }: Pick<TurnMessage, 'words' | 'text' | 'language' | 'reason' | 'time'>): void {
    const { item } = this;
    item.logprobs.push(...(this.logprobsOf(words, item.text !== '') ?? []));
    if (this.listsLanguages) item.turns.push({ words, language });
    item.text += item.text ? ` ${text}` : text;
    this.turn.close(words.length);
    this.toldCount = 0;
    if (this.session.turn_detection && reason !== 'end') this.commit(time);
    this.update();
  }

  /** Commits the stable words, if there are any. */
  cutOff(): void {
    const words = [...this.turn.stableWords];
    this.turn.dropUnstable();
    if (words.length > 0) this.endTurn({ words, text: textOf(words), reason: 'end', time: this.stream.audioSeconds });
    if (this.item.text) this.commit();
  }

  commit(seconds = this.stream.audioSeconds): void {
    const { id: item_id, text: transcript, logprobs, turns, startSeconds } = this.item;
    this.clear(seconds);
    this.send('input_audio_buffer.committed', { item_id, previous_item_id: this.previousId });
    this.send(`${TRANSCRIPTION}.completed`, {
      item_id,
      content_index: 0,
      transcript,
      languages: listLanguages(turns),
      logprobs: this.session.include.length > 0 ? logprobs : undefined,
      usage: { type: 'duration', seconds: Math.round(1000 * Math.max(0, seconds - startSeconds)) / 1000 },
      backpass_warnings: this.warnings.size > 0 ? [...this.warnings] : undefined,
    });
    this.warnings.clear();
    this.previousId = item_id;
  }

  clear(seconds = this.stream.audioSeconds): void {
    const { id: item_id, isInSpeech } = this.item;
    this.item = new Item(seconds);
    this.turn.close(0);
    if (isInSpeech)
      this.send('input_audio_buffer.speech_stopped', { item_id, audio_end_ms: Math.round(1000 * seconds) });
  }

  private logprobsOf(words: readonly Word[], followsText: boolean): object[] | undefined {
    return this.session.include.length > 0 ? logprobsOf(words, followsText) : undefined;
  }
}

import { applyTranscript } from './diffs.js';
import type { SpeechEvent } from './events.js';
import type { Word } from './messages.js';
import { textOf } from './output/written-words.js';
import { middleOf, shiftWords, type Timeline } from './timeline.js';

/** A `Seam` for a `multichannel` stream. Each channel goes on after its last stable word, in a new utterance. */
export class ChannelSeam {
  private readonly oldCount: number;
  /** By channel: where its last stable word and its last block end. */
  private readonly oldEnds: number[] = [];
  private readonly oldAudioEnds: readonly number[];
  private heard: Word[] = [];

  constructor(
    private readonly timeline: Timeline,
    private readonly offsetSeconds: number,
  ) {
    this.oldCount = timeline.stableCount;
    this.oldAudioEnds = [...timeline.audioEnds];
    for (const { channel = 0, end } of timeline.words.slice(0, this.oldCount)) this.oldEnds[channel] = end;
  }

  /** The timeline must have recorded each answer before the next call. */
  translate(message: SpeechEvent): SpeechEvent[] {
    const { timeline, oldCount, offsetSeconds } = this;
    const index = timeline.utterances.length;
    switch (message.type) {
      case 'ready':
        return [
          message,
          { type: 'transcript', seq: 0, keep: oldCount, words: [], stable: oldCount },
          ...timeline.unfinished(index),
        ];
      case 'transcript': {
        const words = shiftWords(message.words, offsetSeconds);
        this.heard = applyTranscript(this.heard, { ...message, words });
        const [keep, stable] = [message.keep, message.stable].map(
          (count) => oldCount + this.newWords(this.heard.slice(0, count)).length,
        );
        return [{ ...message, keep, words: this.newWords(words), stable }];
      }
      case 'block':
        return timeline.renumber(message, offsetSeconds, this.oldAudioEnds);
      case 'utterance': {
        const words = this.newWords(shiftWords(message.words, offsetSeconds));
        const alternatives = (words.length === message.words.length ? message.alternatives : []).map((other) => ({
          ...other,
          words: shiftWords(other.words, offsetSeconds),
        }));
        return words.length > 0 ? [{ ...message, index, text: textOf(words), words, alternatives }] : [];
      }
      case 'turn':
        return timeline.continueTurn(message, offsetSeconds);
      default:
        return [message];
    }
  }

  private newWords(words: readonly Word[]): Word[] {
    return words.filter((word) => middleOf(word) > (this.oldEnds[word.channel ?? 0] ?? 0));
  }
}

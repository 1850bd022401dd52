import type { Block } from '../../decoding/block.js';
import { shifted } from '../../decoding/graph-words.js';
import type { DecodedWord } from '../../decoding/n-best-graph.js';
import type { Arena } from '../../memory/arena.js';
import { Document } from '../../memory/document.js';
import { FRAME_SAMPLES } from '../../model/neural.js';
import { startOfForm, withoutStop, withStop } from '../../text/itn/forms.js';
import { LEAD_IN_FRAMES, MAX_CONTEXT_FRAMES } from './frames.js';
import type { WindowEncoder } from './window-encoder.js';

/** A word's sound fades a little after its end. */
const FADE_FRAMES = 4;
/** Room for a word in every other frame. */
const STATE_BYTES = 128 * MAX_CONTEXT_FRAMES;

/** The block that ended the words, and what they say of the sentence's end. */
interface Ending {
  readonly block: number;
  readonly endLogOdds: number;
  /** Where the next utterance's sound goes on with no gap, if it does. */
  readonly cutFrame?: number;
}

interface State {
  readonly ending?: Ending;
  readonly isMidSentence?: boolean;
  readonly frameCount: number;
  /** Their frames count back from the end of the sound. */
  readonly words: readonly DecodedWord[];
}

const NOTHING: State = { frameCount: 0, words: [] };

/**
 * The last words before a pause, and their sound. The next utterance's first windows hear that sound just before their
 * own, however long the pause was, and the decoder reads those words as its prefix.
 */
export class Context {
  private readonly stored: Document<State>;
  private readonly buffer: Float32Array;

  constructor(arena: Arena) {
    this.stored = new Document(arena, STATE_BYTES, NOTHING);
    this.buffer = arena.floats(MAX_CONTEXT_FRAMES * FRAME_SAMPLES);
  }

  get samples(): Float32Array {
    return this.buffer.subarray(0, this.stored.value.frameCount * FRAME_SAMPLES);
  }

  /** At the times that they have in a window whose own sound starts at `frame`. */
  wordsBefore(frame: number): DecodedWord[] {
    const { words, isMidSentence = false } = this.stored.value;
    return ended(words, isMidSentence).map((word) => shifted(word, frame));
  }

  /** Keeps the last of `words`, which are of the window `heard`, as far as whole written forms fit. */
  keep(
    words: readonly DecodedWord[],
    heard: Pick<WindowEncoder, 'startFrame' | 'frameCount' | 'samples'>,
    ending?: Ending,
  ): void {
    const soundEnd = ending?.cutFrame ?? (words.at(-1)?.endFrame ?? 0) + FADE_FRAMES;
    const endFrame = Math.min(soundEnd, heard.startFrame + heard.frameCount);
    const soundStarts = words.map(({ startFrame }, index) =>
      Math.max(startFrame - LEAD_IN_FRAMES, words[index - 1]?.endFrame ?? heard.startFrame),
    );
    const first = soundStarts.findIndex(
      (frame, index) => words[index]?.written !== '' && endFrame - frame <= MAX_CONTEXT_FRAMES,
    );
    const startFrame = soundStarts[first];
    if (startFrame === undefined) {
      this.clear();
      return;
    }
    const [start, end] = [startFrame, endFrame].map((frame) => (frame - heard.startFrame) * FRAME_SAMPLES);
    this.buffer.set(heard.samples.subarray(start, end));
    this.stored.value = {
      frameCount: endFrame - startFrame,
      words: words.slice(first).map((word) => shifted(word, -endFrame)),
      ending,
    };
  }

  /** A step of its own, since a block that is searched early does not know yet how long its pause will be. */
  settleSentence({ index, endingLogOdds }: Pick<Block, 'index' | 'endingLogOdds'>): void {
    const { value } = this.stored;
    if (value.ending?.block !== index) return;
    this.stored.value = { ...value, isMidSentence: value.ending.endLogOdds + endingLogOdds < 0 };
  }

  clear(): void {
    if (this.stored.value.frameCount > 0) this.stored.value = NOTHING;
  }
}

/** With the last mark that the client got. */
function ended(words: readonly DecodedWord[], isMidSentence: boolean): DecodedWord[] {
  const last = words.length > 0 ? startOfForm(words, words.length - 1) : 0;
  const end = isMidSentence ? withoutStop : withStop;
  return words.map((word, index) => (index === last ? { ...word, written: end(word.written ?? word.word) } : word));
}

import type { TranscriptEvent, Word } from '../events.js';
import type { Arena } from '../memory/arena.js';
import { Document } from '../memory/document.js';

/** Room for the unstable words of the longest utterance. */
const TAIL_BYTES = 96 * 1024;

/** The end of the transcript, as the client has it. */
interface Tail {
  readonly stableCount: number;
  /** The words after the stable ones: first from the word graph, then from the forward pass. */
  readonly searched: readonly Word[];
  readonly provisional: readonly Word[];
}

/** Keeps the part of a session's transcript that can still change, and reports each change as a diff. */
export class Transcript {
  private readonly tail: Document<Tail>;

  constructor(
    arena: Arena,
    private readonly emit: (event: TranscriptEvent) => void,
  ) {
    this.tail = new Document<Tail>(arena, TAIL_BYTES, { stableCount: 0, searched: [], provisional: [] });
  }

  showProvisional(provisional: readonly Word[]): void {
    this.update([], this.tail.value.searched, provisional);
  }

  /** Replaces all that follows the stable words. */
  update(newlyStable: readonly Word[], searched: readonly Word[], provisional: readonly Word[]): void {
    const old = this.tail.value;
    const oldWords = [...old.searched, ...old.provisional];
    const words = [...newlyStable, ...searched, ...provisional];
    let same = 0;
    while (same < Math.min(words.length, oldWords.length) && isSame(words[same], oldWords[same])) same++;
    const isChanged = same < words.length || same < oldWords.length || newlyStable.length > 0;
    if (!isChanged && searched.length === old.searched.length) return;
    const stable = old.stableCount + newlyStable.length;
    this.tail.value = { stableCount: stable, searched, provisional };
    if (isChanged) this.emit({ type: 'transcript', keep: old.stableCount + same, words: words.slice(same), stable });
  }
}

function isSame(a: Word, b: Word): boolean {
  return (
    a.word === b.word &&
    a.written === b.written &&
    a.start === b.start &&
    a.end === b.end &&
    a.confidence === b.confidence
  );
}

import type { RecognitionEvent, StageEvent, Word } from '../events.js';
import type { SearchManifest } from '../model/manifest.js';
import { Listing } from '../vocabulary/listing.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';
import { styleOf, Writer } from '../writing/writer.js';

/**
 * Joins what the two stages have heard into one written transcript, and reports each change as a diff.
 * They may be on different workers, so this belongs to whoever receives their events.
 */
export class Transcript {
  private readonly writer: Writer;
  private listing?: Listing;
  private stableCount = 0;
  /** What follows the fixed words, in this order. The middle part stands in for the block that is being searched. */
  private searched: readonly Word[] = [];
  private handedOver: readonly Word[] = [];
  private provisional: readonly Word[] = [];
  /** What follows the stable words, as the client has it. */
  private shown: readonly Word[] = [];

  constructor(
    manifest: SearchManifest,
    private readonly emit: (event: RecognitionEvent) => void,
  ) {
    this.writer = new Writer(styleOf(manifest));
  }

  /** Only between utterances. */
  useVocabulary(vocabulary: Vocabulary | undefined): void {
    this.listing = vocabulary && new Listing(vocabulary);
  }

  take(event: StageEvent): void {
    const { listing, writer } = this;
    switch (event.type) {
      case 'provisional':
        this.provisional = event.words;
        this.show([]);
        break;
      case 'handover':
        this.handedOver = event.words;
        this.provisional = event.provisional;
        break;
      case 'searched': {
        const { newlyStable, finishedCount } = listing?.fix(event) ?? event;
        this.searched = event.words;
        this.handedOver = [];
        this.show(writer.fix(newlyStable, finishedCount, event.isEnded));
        break;
      }
      case 'utterance':
        this.emit(writer.finish(listing?.finish(event) ?? event));
        break;
      case 'graph':
        this.emit(listing?.restrictGraph(event) ?? event);
        break;
      default:
        this.emit(event);
    }
  }

  private show(newlyStable: readonly Word[]): void {
    const { shown, stableCount } = this;
    const open = [...this.searched, ...this.handedOver, ...this.provisional];
    this.shown = this.writer.unstable(this.listing?.unstable(open) ?? open);
    this.stableCount += newlyStable.length;
    const words = [...newlyStable, ...this.shown];
    let same = 0;
    while (same < Math.min(words.length, shown.length) && isSame(words[same], shown[same])) same++;
    if (same === words.length && same === shown.length && newlyStable.length === 0) return;
    this.emit({ type: 'transcript', keep: stableCount + same, words: words.slice(same), stable: this.stableCount });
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

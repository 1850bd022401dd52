import type { SearchManifest } from '../model/manifest.js';
import { styleOf, Writer } from '../text/itn/writer.js';
import type { Word } from '../text/utterance.js';
import { HotwordFilter } from '../vocabulary/hotword-filter.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';
import type { RecognitionEvent, StageEvent } from './events.js';

/**
 * Joins what the two stages have heard into one written transcript, and reports each change as a diff.
 * They may be on different workers, so this belongs to whoever receives their events.
 */
export class Transcript {
  private readonly writer: Writer;
  private hotwordFilter?: HotwordFilter;
  private stableCount = 0;
  private endingLogOdds = 0;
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
    this.hotwordFilter = vocabulary && new HotwordFilter(vocabulary);
  }

  take(event: StageEvent): void {
    const { hotwordFilter, writer } = this;
    switch (event.type) {
      case 'provisional':
        this.provisional = event.words;
        this.show([]);
        break;
      case 'handover':
        this.handedOver = event.words;
        this.endingLogOdds = event.endingLogOdds;
        this.provisional = event.provisional;
        break;
      case 'searched': {
        const { newlyStable, finishedCount } = hotwordFilter?.fix(event) ?? event;
        this.searched = event.words;
        this.handedOver = [];
        const isMidSentence = event.isEnded && event.endLogOdds + this.endingLogOdds < 0;
        this.show(writer.fix(newlyStable, finishedCount, event.isEnded, isMidSentence));
        break;
      }
      case 'utterance':
        this.emit(writer.finish(hotwordFilter?.finish(event) ?? event));
        break;
      case 'graph':
        this.emit(hotwordFilter?.restrictGraph(event) ?? event);
        break;
      default:
        this.emit(event);
    }
  }

  private show(newlyStable: readonly Word[]): void {
    const { shown, stableCount } = this;
    const open = [...this.searched, ...this.handedOver, ...this.provisional];
    this.shown = this.writer.unstable(this.hotwordFilter?.unstable(open) ?? open);
    this.stableCount += newlyStable.length;
    const words = [...newlyStable, ...this.shown];
    let same = 0;
    while (isSame(words[same], shown[same])) same++;
    if (same === words.length && same === shown.length && newlyStable.length === 0) return;
    this.emit({ type: 'transcript', keep: stableCount + same, words: words.slice(same), stable: this.stableCount });
  }
}

function isSame(a: Word | undefined, b: Word | undefined): boolean {
  if (!a || !b) return false;
  return (
    a.word === b.word &&
    a.written === b.written &&
    a.start === b.start &&
    a.end === b.end &&
    a.confidence === b.confidence
  );
}

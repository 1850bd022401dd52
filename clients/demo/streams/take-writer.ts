import { applyTranscript, type SpeechEvent, type Word } from '../../index.js';
import { TranscriptCollector } from '../../output/transcript.js';
import { middleOf } from '../../timeline.js';
import { carriedNames } from '../takes/carried-names.js';
import type { Shelf } from '../takes/shelf.js';
import { Sketcher } from '../takes/sketches.js';
import type { Part, Take } from '../takes/take.js';

const COLLECTED_EVENTS = ['utterance', 'mended', 'warning', 'vocabulary'];

/** The parts that turn one list or map into another. */
function changes<Kind extends Part['kind'], Value>(kind: Kind, old: Map<number, Value>, fresh: Map<number, Value>) {
  const keys = [...new Set([...old.keys(), ...fresh.keys()])];
  return keys.filter((key) => old.get(key) !== fresh.get(key)).map((key) => ({ kind, key, value: fresh.get(key) }));
}

/** Writes a stream's events into a take, as they come. */
export class TakeWriter {
  private readonly collector = new TranscriptCollector();
  private readonly sketcher = new Sketcher();
  private finished = this.collector.transcript;
  private words: Word[] = [];
  private stableCount = 0;
  /** The take has words that the stream must hear again. They stay until it has, so that a second failure loses none. */
  private isBehind = true;
  /** Speakers may get other numbers when they are heard again, or mended. */
  private isRenumbered = true;

  constructor(
    private readonly shelf: Shelf,
    private readonly take: Take,
  ) {}

  write(event: SpeechEvent): void {
    if (event.type === 'reconnecting') {
      this.isBehind = true;
      return;
    }
    this.collector.take(event);
    if (COLLECTED_EVENTS.includes(event.type)) this.finished = this.collector.transcript;
    if (event.type === 'graph') this.sketcher.update(event);
    if (event.type === 'block') this.shelf.update(this.take, { heardSeconds: event.audioEnd });
    if (event.type === 'mended') this.isRenumbered = true;
    if (event.type === 'transcript') {
      this.words = applyTranscript(this.words, event);
      this.stableCount = event.stable;
    }
    this.isBehind &&= event.type !== 'done' && this.lacksWords;
    if (!this.isBehind && event.type !== 'block') this.save();
  }

  private get lacksWords(): boolean {
    const last = this.take.passages.at(-1)?.words.at(-1);
    return last !== undefined && (this.words.at(-1)?.end ?? 0) < middleOf(last);
  }

  private save(): void {
    const { take, stableCount } = this;
    const { utterances, words, warnings, vocabulary } = this.finished;
    const tail = this.words.slice(words.length);
    const names = this.isRenumbered ? carriedNames(take, [...words, ...tail]) : take.names;
    this.isRenumbered = false;
    this.shelf.update(take, { tail, stableCount, warnings: [...warnings], vocabulary }, [
      ...changes('utterance', new Map(take.utterances.entries()), new Map(utterances.entries())),
      ...changes('sketch', take.sketches, this.sketcher.sketches),
      ...changes('name', take.names, names),
    ]);
  }
}

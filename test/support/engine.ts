import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Engine } from '../../engine/controller/engine.js';
import type { RecognitionEvent } from '../../engine/controller/events.js';
import { Recognizer } from '../../engine/controller/recognizer.js';
import { resolveSettings, type Settings } from '../../engine/controller/settings.js';
import { Transcript } from '../../engine/controller/transcript.js';
import { alone } from '../../engine/kernels/work-sharing.js';
import { Arena } from '../../engine/memory/arena.js';
import { Heap, RESERVED_BYTES } from '../../engine/memory/heap.js';
import { HEADER, headerField } from '../../engine/model/bundle.js';
import type { Tuning } from '../../engine/search/tuning.js';

const MEGABYTE = 2 ** 20;

/** Every kind of search there is. */
export const VARIANTS = [
  { model: 'sphinx', quality: 'best' },
  { model: 'neural', quality: 'best' },
  { model: 'neural', quality: 'fast' },
] as const;

export type Variant = (typeof VARIANTS)[number];

export const SPHINX_SOURCES = fileURLToPath(new URL('../../.cache/sphinx/', import.meta.url));

export function builtInBundle(name: string) {
  const read = (model: string) => readFileSync(new URL(`../../dist/models/${model}.backpass`, import.meta.url));
  const file = read(name);
  const borrowedBytes = headerField(file, HEADER.borrowedBytes);
  if (borrowedBytes === 0) return file;
  const borrowed = read('neural').subarray(HEADER.bytes, HEADER.bytes + borrowedBytes);
  return Buffer.concat([file.subarray(0, HEADER.bytes), borrowed, file.subarray(HEADER.bytes)]);
}

export function textFile(name: string, text: string) {
  return { name, bytes: new TextEncoder().encode(text) };
}

/** A model in memory, with room for two engines and for one session at a time. */
export class Bench {
  readonly heap = Heap.create(640 * MEGABYTE);
  readonly engines: Engine[];
  readonly session = { address: 512 * MEGABYTE, bytes: 128 * MEGABYTE };
  /** Runs wherever an engine gives way. */
  interruption?: () => void;
  private usedBytes = 0;

  constructor(bundle: Uint8Array, shardCount = 1) {
    this.heap.u8.set(bundle, RESERVED_BYTES);
    const model = { address: RESERVED_BYTES, bytes: bundle.length };
    this.engines = [256, 384].map(
      (start) =>
        new Engine(new Arena(this.heap, { address: start * MEGABYTE, bytes: 128 * MEGABYTE }), [model], {
          ...alone(shardCount),
          giveWay: () => this.interruption?.(),
        }),
    );
  }

  /** A new session, with a recogniser on each engine. */
  open(settings: Partial<Settings> = {}, tuning?: Tuning) {
    this.heap.bytes(this.session.address, this.usedBytes).fill(0);
    const events: RecognitionEvent[] = [];
    const transcript = new Transcript(this.engines[0].manifest, (event) => events.push(event));
    const recognizers = this.engines.map((engine) => {
      const arena = new Arena(this.heap, this.session);
      const recognizer = new Recognizer(
        engine,
        arena,
        resolveSettings(settings),
        (event) => transcript.take(event),
        tuning,
      );
      this.usedBytes = arena.usedBytes;
      return recognizer;
    });
    return { events, recognizer: recognizers[0], recognizers };
  }

  recognize(samples: Float32Array, settings: Partial<Settings> = {}, tuning?: Tuning) {
    const { events, recognizer } = this.open(settings, tuning);
    recognizer.write(samples);
    recognizer.flush();
    return events;
  }
}

const benches = new Map<string, Bench>();

/** One for all test files of a process. */
export function builtInBench(name: string) {
  const bench = benches.get(name) ?? new Bench(builtInBundle(name));
  benches.set(name, bench);
  return bench;
}

export function ofType<Type extends RecognitionEvent['type']>(events: RecognitionEvent[], type: Type) {
  return events.filter((event): event is Extract<RecognitionEvent, { type: Type }> => event.type === type);
}

export function finalWords(events: RecognitionEvent[]) {
  return ofType(events, 'utterance').flatMap(({ words }) => words);
}

export function spoken(words: { word: string }[]) {
  return words.map(({ word }) => word).join(' ');
}

/** Each word of the language model, with its number. */
export function wordNumbers({ words }: Engine) {
  // Of "a" and the letter "a.", which are spelled alike in transcripts, the first.
  return new Map(Array.from({ length: words.count }, (_, word) => [words.spellingOf(word), word] as const).reverse());
}

import { LRUCache } from 'lru-cache';
import type { Region } from '../engine/memory/arena.js';
import { ENGLISH_CODE } from '../engine/text/languages.js';
import { Pronouncer } from '../engine/text/pronunciation/pronouncer.js';
import { type CompiledVocabulary, compileVocabulary } from '../engine/vocabulary/compile.js';
import type { VocabularyRequest } from '../engine/vocabulary/request.js';
import { Vocabulary } from '../engine/vocabulary/vocabulary.js';
import { runInSlices } from '../engine/vocabulary/work.js';
import type { SharedMemory } from './shared-memory.js';

const CACHE_BYTES = 64 * 2 ** 20;
/** What a cached vocabulary takes besides its image: its request as the key, and a report of at most about that size. */
const BYTES_PER_KEY_CHARACTER = 8;

/** A compiled vocabulary in the shared memory. Sessions that ask for the same one share it. */
export interface PlacedVocabulary {
  /** Unlike its address, this is never used again. */
  readonly id: number;
  readonly image: Uint8Array;
  readonly region: Region;
  readonly view: Vocabulary;
  holders: number;
}

/** Compiles vocabularies on the gateway's thread, a slice at a time, and keeps those that are in use in the memory. */
export class Vocabularies {
  private readonly compiled: LRUCache<string, CompiledVocabulary, { request: VocabularyRequest; language: string }>;
  private readonly placed = new Map<Uint8Array, PlacedVocabulary>();
  private pronouncer?: Pronouncer;
  private nextId = 0;

  constructor(private readonly memory: SharedMemory) {
    this.compiled = new LRUCache({
      maxSize: CACHE_BYTES,
      sizeCalculation: ({ image }, key) => (image?.length ?? 0) + BYTES_PER_KEY_CHARACTER * key.length,
      // Being pushed out of the cache is no reason to fail those who wait.
      ignoreFetchAbort: true,
      fetchMethod: (_key, _stale, { context }) => {
        this.pronouncer ??= new Pronouncer(memory.bundle);
        return runInSlices(compileVocabulary(context.request, this.pronouncer, memory.manifest, context.language));
      },
    });
  }

  /**
   * `language` is the session's resolved setting. Rejects with a `SettingsError`. Sessions that ask for the same at
   * once wait for one compilation.
   */
  compile(request: VocabularyRequest, language = ENGLISH_CODE): Promise<CompiledVocabulary> {
    return this.compiled.forceFetch(JSON.stringify([language, request]), { context: { request, language } });
  }

  /** Throws a `CapacityError`. */
  hold(image: Uint8Array): PlacedVocabulary {
    const vocabulary = this.placed.get(image) ?? this.place(image);
    vocabulary.holders++;
    return vocabulary;
  }

  release(vocabulary: PlacedVocabulary): void {
    if (--vocabulary.holders > 0) return;
    this.placed.delete(vocabulary.image);
    this.memory.release(vocabulary.region);
  }

  private place(image: Uint8Array): PlacedVocabulary {
    const { heap } = this.memory;
    const region = this.memory.allocate(image.length, 'another vocabulary');
    heap.u8.set(image, region.address);
    const vocabulary = { id: this.nextId++, image, region, view: new Vocabulary(heap, region.address), holders: 0 };
    this.placed.set(image, vocabulary);
    return vocabulary;
  }
}

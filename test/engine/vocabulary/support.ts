import { Heap } from '../../../engine/memory/heap.js';
import { openBundle } from '../../../engine/model/bundle.js';
import type { Manifest } from '../../../engine/model/manifest.js';
import { Pronouncer } from '../../../engine/text/pronunciation/pronouncer.js';
import { compileVocabulary } from '../../../engine/vocabulary/compile.js';
import { NO_VOCABULARY, resolveRequest, type VocabularyRequest } from '../../../engine/vocabulary/request.js';
import { Vocabulary } from '../../../engine/vocabulary/vocabulary.js';
import { builtInBundle } from '../../support/engine.js';

const bundle = openBundle<Manifest>(new Uint8Array(builtInBundle('sphinx')));
const pronouncer = new Pronouncer(bundle);

export function compile(request: Partial<VocabularyRequest>, language = 'en') {
  const work = compileVocabulary(resolveRequest(request, NO_VOCABULARY), pronouncer, bundle.manifest, language);
  let step = work.next();
  while (!step.done) step = work.next();
  return step.value;
}

export function vocabularyOf(request: Partial<VocabularyRequest>, language = 'en'): Vocabulary {
  const { image = new Uint8Array() } = compile(request, language);
  const heap = Heap.create(image.length);
  heap.u8.set(image);
  return new Vocabulary(heap, 0);
}

/** Words of half a second each, with no pause between them. */
export function heard(text: string, start = 0) {
  return text
    .split(' ')
    .map((word, index) => ({ word, start: start + index / 2, end: start + index / 2 + 0.5, confidence: 0.9 }));
}

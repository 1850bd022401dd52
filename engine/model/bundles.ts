import type { Region } from '../memory/arena.js';
import type { Heap } from '../memory/heap.js';
import { type Bundle, openBundle, partOf } from './bundle.js';
import type { Manifest } from './manifest.js';
import { BASE_PREFIX, baseConfigOf } from './neural.js';

/** The bundles of a runtime. The first is the model that users name, and has its words. */
export interface Bundles {
  readonly model: Bundle<Manifest>;
  /** Each under its family, and a neural bundle's larger network as `neural/base`. */
  readonly byName: ReadonlyMap<string, Bundle<unknown>>;
}

/** `regions` hold verified bundles. */
export function openBundles(heap: Heap, regions: readonly Region[]): Bundles {
  const all = regions.map(({ address, bytes }) => openBundle<Manifest>(heap.bytes(address, bytes)));
  const [model] = all;
  if (!model) throw new RangeError('A runtime needs a model.');
  const byName = new Map<string, Bundle<unknown>>();
  for (const bundle of all) {
    const { manifest } = bundle;
    byName.set(manifest.family, bundle);
    if (manifest.family !== 'neural') continue;
    const neural = baseConfigOf(manifest.neural);
    byName.set('neural/base', neural ? partOf(bundle, BASE_PREFIX, { ...manifest, neural }) : bundle);
  }
  return { model, byName };
}

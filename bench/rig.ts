import type { Kernels } from '../cluster-runtime/kernel-choice.js';
import { bundlesOf, loadBundle } from '../cluster-runtime/startup/model-files.js';
import { bindKernels } from '../cluster-runtime/startup/native-addon.js';
import { Engine } from '../engine/controller/engine.js';
import { Recognizer } from '../engine/controller/recognizer.js';
import { resolveSettings } from '../engine/controller/settings.js';
import type { NativeKernels } from '../engine/kernels/native.js';
import { alone } from '../engine/kernels/work-sharing.js';
import { Arena, type Region } from '../engine/memory/arena.js';
import { Heap, RESERVED_BYTES } from '../engine/memory/heap.js';
import { openBundle } from '../engine/model/bundle.js';
import { packWeights } from '../engine/network/pack-weights.js';
import type { Word } from '../engine/text/utterance.js';
import type { Variant } from './variants.js';

const MEGABYTE = 2 ** 20;
const MODEL_BYTES = 1024 * MEGABYTE;
const ENGINE_BYTES = 256 * MEGABYTE;
const SESSION_BYTES = 64 * MEGABYTE;

/** An engine on this thread, with room for one session at a time. */
export class Rig {
  private readonly heap = Heap.create(RESERVED_BYTES + MODEL_BYTES + ENGINE_BYTES + SESSION_BYTES);
  readonly native?: NativeKernels;
  private readonly bundles: Region[] = [];
  private session?: Arena;

  private constructor(kernels: Kernels) {
    this.native = bindKernels(kernels, this.heap);
  }

  static async load(model: string, kernels: Kernels): Promise<Rig> {
    const rig = new Rig(kernels);
    rig.native?.adviseHugePages(RESERVED_BYTES, MODEL_BYTES);
    const arena = new Arena(rig.heap, { address: RESERVED_BYTES, bytes: MODEL_BYTES });
    for (const name of await bundlesOf(model)) {
      const bundle = await loadBundle(name, (bytes) => rig.heap.bytes(arena.allocate(bytes), bytes));
      if (rig.native) packWeights(openBundle(bundle), rig.native);
      rig.bundles.push({ address: bundle.byteOffset, bytes: bundle.length });
    }
    return rig;
  }

  /** Only once. */
  startEngine(native = this.native): Engine {
    const arena = new Arena(this.heap, { address: RESERVED_BYTES + MODEL_BYTES, bytes: ENGINE_BYTES });
    return new Engine(arena, this.bundles, alone(), native);
  }

  /** Zeros, in the place of the session before. */
  private freshArena(): Arena {
    const address = RESERVED_BYTES + MODEL_BYTES + ENGINE_BYTES;
    this.heap.bytes(address, this.session?.usedBytes ?? 0).fill(0);
    this.session = new Arena(this.heap, { address, bytes: SESSION_BYTES });
    return this.session;
  }

  /** The final words of a session of its own. */
  recognize(engine: Engine, samples: Float32Array, quality: Variant['quality'] = 'best'): Word[] {
    const words: Word[] = [];
    const recognizer = new Recognizer(engine, this.freshArena(), resolveSettings({ quality }), (event) => {
      if (event.type === 'utterance') words.push(...event.words);
    });
    recognizer.write(samples);
    recognizer.flush();
    return words;
  }
}

import type { Kernels } from '../../../cluster-runtime/kernel-choice.js';
import { bundlesOf, loadBundle, SPEAKER_BUNDLE_PATH } from '../../../cluster-runtime/startup/model-files.js';
import { bindKernels } from '../../../cluster-runtime/startup/native-addon.js';
import { Engine } from '../../../engine/controller/engine.js';
import { alone } from '../../../engine/kernels/work-sharing.js';
import { Arena, type Region } from '../../../engine/memory/arena.js';
import { Heap, MAX_BYTES, RESERVED_BYTES } from '../../../engine/memory/heap.js';
import { openBundle } from '../../../engine/model/bundle.js';
import { type Bundles, openBundles } from '../../../engine/model/bundles.js';
import { packWeights } from '../../../engine/network/pack-weights.js';

/** More than any model takes. A page costs nothing until it is touched. */
const ENGINE_BYTES = 512 * 2 ** 20;
const SESSION_BYTES = 128 * 2 ** 20;

/** An engine on the calling thread, with no speaker encoder, and with room for one session at a time. */
export class LoneEngine {
  private constructor(
    readonly engine: Engine,
    readonly bundles: Bundles,
    private session: Arena,
  ) {}

  static async load(model: string | undefined, kernels: Kernels): Promise<LoneEngine> {
    const heap = Heap.create(RESERVED_BYTES);
    const native = bindKernels(kernels, heap);
    const arena = new Arena(heap, { address: RESERVED_BYTES, bytes: MAX_BYTES - RESERVED_BYTES });
    const regions: Region[] = [];
    for (const name of (await bundlesOf(model)).filter((each) => each !== SPEAKER_BUNDLE_PATH)) {
      const bundle = await loadBundle(name, (bytes) => {
        const address = arena.allocate(bytes);
        native?.adviseHugePages(address, bytes);
        return heap.bytes(address, bytes);
      });
      if (native) packWeights(openBundle(bundle), native);
      regions.push({ address: bundle.byteOffset, bytes: bundle.length });
    }
    // The heap must have stopped growing before an engine takes its views.
    const [scratch, session] = [ENGINE_BYTES, SESSION_BYTES].map(
      (bytes) => new Arena(heap, { address: arena.allocate(bytes), bytes }),
    );
    return new LoneEngine(new Engine(scratch, regions, alone(), native), openBundles(heap, regions), session);
  }

  /** Zeros, in the place of the session before. */
  freshArena(): Arena {
    const { heap, region, usedBytes } = this.session;
    heap.clear(region.address, usedBytes);
    this.session = new Arena(heap, region);
    return this.session;
  }
}

import type { Address } from '../../memory/heap.js';
import type { Scratch } from '../../memory/overlay.js';
import { MAX_PASS_FRAMES } from '../../model/transducer.js';
import { Rows } from '../rows.js';
import type { MatrixView } from '../weights.js';
import { ConformerBatch, ConformerLayer, type Run } from './conformer-layer.js';
import { Subsampling } from './subsampling.js';
import type { TransducerNetwork } from './transducer-network.js';

/** Some frames of one session, which see each other and their left context. */
export interface Pass extends Omit<Run, 'firstRow'> {
  readonly features: Address;
  /** Whether the features of the frame before lie before them. */
  readonly hasLeadIn: boolean;
  /** Gets a row for each frame, as the joint takes it. */
  readonly output: Address;
}

/** The transducer's encoder. */
export class Conformer {
  private readonly subsampling: Subsampling;
  private readonly batch: ConformerBatch;
  private readonly input: MatrixView;
  private readonly layers: readonly ConformerLayer[];
  private readonly output: MatrixView;

  constructor(
    private readonly network: TransducerNetwork,
    memory: Scratch = network.arena,
  ) {
    this.subsampling = new Subsampling(network);
    this.batch = new ConformerBatch(network, memory, this.subsampling.width);
    this.input = network.matrix('subsampling.output');
    this.layers = Array.from({ length: network.config.layers }, (_, at) => new ConformerLayer(network, this.batch, at));
    this.output = network.matrix('encoder.output');
  }

  /** The passes are of different sessions. They share each read of the weights, and nothing else: no row depends on the batch. */
  encode(passes: readonly Pass[]): void {
    const { network, batch } = this;
    const subsampled = new Rows(network.arena.heap, batch.wide, this.subsampling.width);
    let count = 0;
    const runs = passes.map((pass) => {
      count += pass.frameCount;
      return { ...pass, firstRow: count - pass.frameCount };
    });
    if (count > MAX_PASS_FRAMES) throw new RangeError(`A batch has at most ${MAX_PASS_FRAMES} frames, not ${count}.`);
    Object.assign(batch, { runs, count });
    for (const run of runs)
      this.subsampling.run(run.features, run.hasLeadIn, run.frameCount, subsampled.at(run.firstRow));
    network.multiply(this.input, subsampled.address, count, batch.frames.address);
    for (const layer of this.layers) layer.run();
    for (const { firstRow, frameCount, output, context, keptCount } of runs) {
      network.multiply(this.output, batch.frames.at(firstRow), frameCount, output);
      context.advance(keptCount);
    }
  }
}

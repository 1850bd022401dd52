import { Plane } from '../../kernels/network.js';
import type { Address } from '../../memory/heap.js';
import { HOPS_PER_FRAME } from '../../model/transducer.js';
import { Rows } from '../rows.js';
import { type SharedRowTask, shareRows } from '../shared-rows.js';
import type { MatrixView } from '../weights.js';
import type { TransducerNetwork } from './transducer-network.js';

/** One of the three convolutions, each of which halves the rows and the bands. */
interface Stage {
  readonly plane: Address;
  readonly bands: number;
  readonly pointwise?: MatrixView;
  /** The last row of the frame before, and then those of the frame at hand. */
  readonly inputs: Rows;
  readonly inputCount: number;
}

/** Makes a frame of each eight rows of features. It takes one at a time, which stays in the processor's cache. */
export class Subsampling {
  /** Of a frame: its bands times its channels. */
  readonly width: number;
  private readonly stages: readonly Stage[];
  private readonly filtered: Rows;
  private readonly makeFrames: SharedRowTask;

  constructor(private readonly network: TransducerNetwork) {
    const { melBands, subsamplingChannels: channels } = network.config;
    this.stages = [0, 1, 2].map((index) => {
      const name = `subsampling.${index}`;
      const [bands, inputCount] = [melBands >> (index + 1), HOPS_PER_FRAME >> index];
      const taps = network.vector(`${name}.taps`);
      return {
        plane: network.arena.record(Plane, { taps, bands, channels, spreads: Number(index === 0) }).address,
        bands,
        pointwise: index > 0 ? network.matrix(`${name}.pointwise`) : undefined,
        inputs: network.rows(1 + inputCount, 2 * bands * (index > 0 ? channels : 1)),
        inputCount,
      };
    });
    this.width = (melBands / HOPS_PER_FRAME) * channels;
    this.filtered = network.rows(melBands / 2, channels);
    this.makeFrames = shareRows(network.sharing, (first, count, [features, hasLeadIn, output]) => {
      const { heap } = network.arena;
      const [from, to] = [new Rows(heap, features, HOPS_PER_FRAME * melBands), new Rows(heap, output, this.width)];
      for (const { inputs } of this.stages) inputs.clear(0, 1);
      // One frame is enough to fill the rows that each stage keeps of the frame before.
      if (first > 0 || hasLeadIn) this.makeFrame(from.at(first - 1), to.at(first));
      for (let frame = first; frame < first + count; frame++) this.makeFrame(from.at(frame), to.at(frame));
    });
  }

  /** If the features `haveLeadIn`, those of one more frame lie before them. Otherwise zeros stand for it. */
  run(features: Address, haveLeadIn: boolean, count: number, output: Address): void {
    this.makeFrames(count, features, Number(haveLeadIn), output);
  }

  private makeFrame(features: Address, frame: Address): void {
    const { network, stages, filtered } = this;
    stages[0].inputs.copyFrom(features, 1, HOPS_PER_FRAME);
    for (const [index, { plane, bands, pointwise, inputs, inputCount }] of stages.entries()) {
      const output = stages[index + 1]?.inputs.at(1) ?? frame;
      const rows = inputCount / 2;
      network.kernels.convolve(plane, inputs.address, rows, pointwise ? filtered.address : output);
      inputs.copyFrom(inputs.at(inputCount), 0, 1);
      if (!pointwise) continue;
      network.multiplyHere(pointwise, filtered.address, rows * bands, output);
      network.kernels.rectify(output, rows * bands * filtered.width);
    }
  }
}

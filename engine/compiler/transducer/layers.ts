/** From the tensors of `transformers` to the sections that `engine/network/conformer/` and the transducer read. */
import { NORM_EPSILON, TILE_OUTPUTS } from '../../kernels/network.js';
import { alignUp } from '../../memory/layout.js';
import { HOPS_PER_FRAME, type TransducerConfig } from '../../model/transducer.js';
import { type MatrixRow, packMatrix } from '../neural/network.js';
import type { Tensors } from '../readers/safetensors.js';
import type { Sections } from '../write-bundle.js';
import { compileDistances } from './distances.js';
import { quantizeRows } from './quantize.js';

const PLANE_TAPS = 9;
/** The bias of an output that only fills a tile. */
const NEVER = -1e9;

/** Each method compiles the tensors whose names start alike, and needs no others. */
export class LayerCompiler {
  constructor(
    private readonly tensors: Tensors,
    private readonly config: TransducerConfig,
  ) {}

  subsampling(source: string): Sections {
    const { subsamplingChannels: channels, melBands, width } = this.config;
    const pointwise = (layer: number): MatrixRow[] =>
      this.linear(`${source}.layers.${layer}`, [channels, channels, 1, 1]);
    const bands = melBands / HOPS_PER_FRAME;
    // Our rows have the bands outermost.
    const outputs = this.linear(`${source}.linear`, [width, channels * bands]).map((row) => ({
      ...row,
      weights: transpose(row.weights, channels, new Int8Array(row.weights.length)),
    }));
    return {
      'subsampling.0.taps': this.planeTaps(`${source}.layers.0`),
      'subsampling.1.taps': this.planeTaps(`${source}.layers.2`),
      'subsampling.2.taps': this.planeTaps(`${source}.layers.5`),
      ...packMatrix('subsampling.1.pointwise', pointwise(3)),
      ...packMatrix('subsampling.2.pointwise', pointwise(6)),
      ...packMatrix('subsampling.output', outputs),
    };
  }

  conformerLayer(source: string, name: string): Sections {
    return {
      ...this.feedForward(source, 'feed_forward1', name),
      ...this.attention(source, `${name}.attention`),
      ...this.convolution(source, `${name}.convolution`),
      ...this.feedForward(source, 'feed_forward2', name),
      ...this.norm(`${source}.norm_out`, name),
    };
  }

  encoderProjection(source: string): Sections {
    return packMatrix('encoder.output', this.linear(source, [this.config.predictorWidth, this.config.width]));
  }

  predictor(source: string): Sections {
    const { predictorWidth: width, predictorLayers, blank } = this.config;
    const sections = {
      ...packMatrix('predictor.embedding', inWholeTiles(this.linear(`${source}.embedding`, [blank + 1, width]))),
      ...packMatrix('predictor.output', this.linear(`${source}.decoder_projector`, [width, width])),
    };
    for (let layer = 0; layer < predictorLayers; layer++) {
      for (const [part, kind] of Object.entries({ input: 'ih', recurrent: 'hh' })) {
        const weights = this.tensors.floats(`${source}.lstm.weight_${kind}_l${layer}`, [4 * width, width]);
        const biases = this.tensors.floats(`${source}.lstm.bias_${kind}_l${layer}`, [4 * width]);
        Object.assign(sections, packMatrix(`predictor.${layer}.${part}`, quantizeRows(weights, width, biases)));
      }
    }
    return sections;
  }

  joint(source: string): Sections {
    const { blank, durations, predictorWidth } = this.config;
    const rows = this.linear(`${source}.head`, [blank + 1 + durations.length, predictorWidth]);
    return packMatrix('joint', [rows.slice(0, blank + 1), rows.slice(blank + 1)].flatMap(inWholeTiles));
  }

  /** The norm's bias has a few huge channels, beside which the others would round to little. So it goes into the matrix. */
  private feedForward(source: string, part: string, layer: string): Sections {
    const { tensors } = this;
    const { width, feedForwardWidth } = this.config;
    const name = `${layer}.${part}`;
    const weights = tensors.floats(`${source}.${part}.linear1.weight`, [feedForwardWidth, width]);
    const biases = product(weights, tensors.floats(`${source}.norm_${part}.bias`, [width]));
    return {
      [`${name}.norm.weight`]: tensors.floats(`${source}.norm_${part}.weight`, [width]),
      ...packMatrix(`${name}.expand`, quantizeRows(weights, width, biases)),
      ...packMatrix(`${name}.contract`, this.linear(`${source}.${part}.linear2`, [width, feedForwardWidth], 0.5)),
    };
  }

  private attention(layer: string, name: string): Sections {
    const { width, attentionHeads: heads } = this.config;
    const source = `${layer}.self_attn`;
    const square = (part: string): MatrixRow[] => this.linear(`${source}.${part}_proj`, [width, width]);
    const [forKeys, forDistances] = ['u', 'v'].map((bias) =>
      this.tensors.floats(`${source}.bias_${bias}`, [heads, width / heads]),
    );
    const queries = square('q').map((row, channel) => ({ ...row, bias: forKeys[channel] }));
    const shift = Float64Array.from(forDistances, (bias, channel) => bias - forKeys[channel]);
    const projection = this.tensors.floats(`${source}.relative_k_proj.weight`, [width, width]);
    return {
      ...this.norm(`${layer}.norm_self_att`, name),
      ...packMatrix(`${name}.query_key_value`, [...queries, ...square('k'), ...square('v')]),
      ...compileDistances(`${name}.distances`, projection, shift, heads),
      ...packMatrix(`${name}.output`, square('o')),
    };
  }

  /** The batch norm is folded into the depthwise taps. */
  private convolution(layer: string, name: string): Sections {
    const { width, kernelFrames } = this.config;
    const source = `${layer}.conv`;
    const [weights, biases, means, variances] = ['weight', 'bias', 'running_mean', 'running_var'].map((part) =>
      this.tensors.floats(`${source}.norm.${part}`, [width]),
    );
    const gainOf = (channel: number): number => weights[channel] / Math.sqrt(variances[channel] + NORM_EPSILON);
    const taps = this.tensors
      .floats(`${source}.depthwise_conv.weight`, [width, 1, kernelFrames])
      .map((tap, index) => tap * gainOf(Math.floor(index / kernelFrames)));
    return {
      ...this.norm(`${layer}.norm_conv`, name),
      ...packMatrix(`${name}.expand`, this.linear(`${source}.pointwise_conv1`, [2 * width, width, 1])),
      [`${name}.taps`]: transpose(taps, width, new Float32Array(taps.length)),
      [`${name}.biases`]: biases.map((bias, channel) => bias - means[channel] * gainOf(channel)),
      ...packMatrix(`${name}.contract`, this.linear(`${source}.pointwise_conv2`, [width, width, 1])),
    };
  }

  private norm(source: string, name: string): Sections {
    const vector = (part: string): Float32Array => this.tensors.floats(`${source}.${part}`, [this.config.width]);
    return { [`${name}.norm.weight`]: vector('weight'), [`${name}.norm.bias`]: vector('bias') };
  }

  /** See `Plane`. */
  private planeTaps(source: string): Float32Array {
    const { subsamplingChannels: channels } = this.config;
    const taps = new Float32Array((PLANE_TAPS + 1) * channels);
    transpose(this.tensors.floats(`${source}.weight`, [channels, 1, 3, 3]), channels, taps);
    taps.set(this.tensors.floats(`${source}.bias`, [channels]), PLANE_TAPS * channels);
    return taps;
  }

  private linear(source: string, shape: readonly number[], gain?: number): MatrixRow[] {
    const { tensors } = this;
    const biases = tensors.typeOf(`${source}.bias`) ? tensors.floats(`${source}.bias`, [shape[0]]) : undefined;
    return quantizeRows(tensors.floats(`${source}.weight`, shape), shape[1], biases, gain);
  }
}

function product(matrix: Float32Array, vector: Float32Array): Float64Array {
  return Float64Array.from({ length: matrix.length / vector.length }, (_, row) => {
    let sum = 0;
    for (let at = 0; at < vector.length; at++) sum += matrix[row * vector.length + at] * vector[at];
    return sum;
  });
}

function inWholeTiles(rows: MatrixRow[]): MatrixRow[] {
  const never = { weights: new Int8Array(rows[0].weights.length), scale: 0, zero: 0, bias: NEVER };
  return [...rows, ...new Array(alignUp(rows.length, TILE_OUTPUTS) - rows.length).fill(never)];
}

function transpose<Cells extends Int8Array | Float32Array>(cells: Cells, rows: number, output: Cells): Cells {
  const columns = cells.length / rows;
  for (let index = 0; index < cells.length; index++) {
    output[(index % columns) * rows + Math.floor(index / columns)] = cells[index];
  }
  return output;
}

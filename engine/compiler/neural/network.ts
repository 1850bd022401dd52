import { LOW_BYTE_OFFSET, TILE_OUTPUTS } from '../../kernels/network.js';
import { alignUp } from '../../memory/layout.js';
import type { Precision } from '../../model/bundle.js';
import { BASE_PREFIX, baseConfigOf, CLASS_COUNT, type NeuralConfig } from '../../model/neural.js';
import {
  BAND_WIDTH,
  PRODUCTS_PER_FRAME,
  productWidthOf,
  SAMPLES_PER_BAND,
  SAMPLES_PER_PRODUCT,
} from '../../network/stem.js';
import type { Tensors } from '../readers/safetensors.js';
import type { Sections } from '../write-bundle.js';

/** One output of a quantised matrix: see `Matrix`. */
export interface MatrixRow {
  readonly weights: Int8Array;
  readonly scale: number;
  readonly zero: number;
  readonly bias: number;
}

/** The sections that `Network.matrix` reads. There must be whole tiles of rows; their length is padded. */
export function packMatrix(name: string, rows: readonly MatrixRow[]): Sections {
  const inputs = alignUp(rows[0].weights.length, TILE_OUTPUTS);
  const tiles = new Int8Array(rows.length * inputs);
  for (const [output, { weights, zero }] of rows.entries()) {
    const place = output % TILE_OUTPUTS;
    const isHigh = place >= TILE_OUTPUTS / 2;
    const first = (output - place) * inputs + 4 * (place % (TILE_OUTPUTS / 2)) + Number(isHigh);
    for (let input = 0; input < inputs; input++) {
      const weight = input < weights.length ? weights[input] : zero;
      tiles[first + (input & ~1) * TILE_OUTPUTS + 2 * (input & 1)] = isHigh ? weight : weight + LOW_BYTE_OFFSET;
    }
  }
  return {
    [`${name}.tiles`]: tiles,
    [`${name}.scales`]: Float32Array.from(rows, ({ scale }) => scale),
    [`${name}.zeros`]: Float32Array.from(rows, ({ zero }) => zero),
    [`${name}.biases`]: Float32Array.from(rows, ({ bias }) => bias),
  };
}

export function readMatrix(tensors: Tensors, name: string, outputs: number, inputs: number): MatrixRow[] {
  const weights = tensors.bytes(`${name}.weight`, [outputs, inputs]);
  const scales = tensors.floats(`${name}.scale`, [outputs]);
  const zeros = tensors[tensors.typeOf(`${name}.zero`) === 'F32' ? 'floats' : 'bytes'](`${name}.zero`, [outputs]);
  const biases = tensors.typeOf(`${name}.bias`) ? tensors.floats(`${name}.bias`, [outputs]) : undefined;
  return Array.from(scales, (scale, row) => ({
    weights: weights.subarray(row * inputs, (row + 1) * inputs),
    scale,
    zero: zeros[row],
    bias: biases?.[row] ?? 0,
  }));
}

/** Gathers a network's sections, and the list for its manifest. */
export class Matrices {
  readonly sections: Sections = {};
  readonly byteMatrices: string[] = [];

  constructor(readonly tensors: Tensors) {}

  /** Several `parts` with the same input become one matrix. */
  add(name: string, outputs: number, inputs: number, precision: Precision, parts = [name]): void {
    const rows = parts.flatMap((part) => readMatrix(this.tensors, part, outputs, inputs));
    Object.assign(this.sections, packMatrix(name, rows));
    if (precision === 'bytes') this.byteMatrices.push(name);
  }
}

/** Lays out all weights but the embedding for the kernels, and checks their shapes on the way. */
export function compileNetwork(tensors: Tensors, config: NeuralConfig): Matrices {
  const matrices = new Matrices(tensors);
  const compiler = new NetworkCompiler(matrices, config);
  compiler.encoder('streaming_encoder', config.streamingLayers);
  compiler.phoneHead('forward_head', config.forwardTaps.length);
  compiler.windowNetwork('');
  const baseConfig = baseConfigOf(config);
  if (baseConfig) new NetworkCompiler(matrices, baseConfig).windowNetwork(BASE_PREFIX);
  return matrices;
}

class NetworkCompiler {
  private readonly width: number;

  constructor(
    private readonly matrices: Matrices,
    private readonly config: NeuralConfig,
  ) {
    this.width = config.width;
  }

  /** All that hears a whole window. */
  windowNetwork(prefix: string): void {
    this.stem(`${prefix}stem`);
    this.encoder(`${prefix}encoder`, this.config.encoderLayers);
    this.phoneHead(`${prefix}backward_head`, this.config.backwardTaps.length);
    this.decoder(`${prefix}decoder`);
  }

  private stem(name: string): void {
    const productWidth = productWidthOf(this.config);
    this.matrices.add(`${name}.level`, BAND_WIDTH, SAMPLES_PER_BAND.span, 'bytes');
    this.matrices.add(`${name}.product`, productWidth, SAMPLES_PER_PRODUCT.span, 'fine');
    this.vector(`${name}.offset`, productWidth);
    this.matrices.add(`${name}.output`, this.width, PRODUCTS_PER_FRAME.span * productWidth, 'fine');
  }

  encoder(name: string, layerCount: number): void {
    for (let index = 0; index < layerCount; index++) {
      this.transformerLayer(`${name}.layers.${index}`, this.config.feedForwardWidth, 'bytes');
    }
  }

  phoneHead(name: string, tapCount: number): void {
    const { phoneHeadWidth, phoneHeadHiddenWidth, phoneHeadKernel, phoneHeadLookAhead } = this.config;
    this.matrices.add(`${name}.input`, phoneHeadWidth, tapCount * this.width, 'fine');
    for (const index of phoneHeadLookAhead.keys()) {
      const block = `${name}.blocks.${index}`;
      this.vector(`${block}.filter`, phoneHeadKernel, phoneHeadWidth);
      this.vector(`${block}.norm.weight`, phoneHeadWidth);
      this.matrices.add(`${block}.expand`, phoneHeadHiddenWidth, phoneHeadWidth, 'bytes');
      this.matrices.add(`${block}.contract`, phoneHeadWidth, phoneHeadHiddenWidth, 'bytes');
    }
    this.vector(`${name}.norm.weight`, phoneHeadWidth);
    this.matrices.add(`${name}.output`, CLASS_COUNT, phoneHeadWidth, 'fine');
  }

  private decoder(name: string): void {
    this.vector(`${name}.audio_norm.weight`, this.width);
    for (let index = 0; index < this.config.decoderLayers; index++) {
      const layer = `${name}.layers.${index}`;
      this.transformerLayer(layer, 2 * this.config.feedForwardWidth, 'fine');
      this.vector(`${layer}.cross_attention_norm.weight`, this.width);
      this.matrices.add(`${layer}.cross_attention.query`, this.width, this.width, 'bytes');
      this.projections(`${layer}.cross_attention`, ['key', 'value'], 'bytes');
      this.matrices.add(`${layer}.cross_attention.output`, this.width, this.width, 'bytes');
    }
    this.vector(`${name}.norm.weight`, this.width);
  }

  /** `outer` is for its first matrix and its last. */
  private transformerLayer(layer: string, expandedWidth: number, outer: Precision): void {
    this.vector(`${layer}.attention_norm.weight`, this.width);
    this.projections(`${layer}.attention`, ['query', 'key', 'value'], outer);
    this.matrices.add(`${layer}.attention.output`, this.width, this.width, 'bytes');
    this.vector(`${layer}.feed_forward_norm.weight`, this.width);
    this.matrices.add(`${layer}.expand`, expandedWidth, this.width, 'bytes');
    this.matrices.add(`${layer}.contract`, this.width, this.config.feedForwardWidth, outer);
  }

  private projections(attention: string, parts: readonly string[], precision: Precision): void {
    const names = parts.map((part) => `${attention}.${part}`);
    this.matrices.add(`${attention}.${parts.join('_')}`, this.width, this.width, precision, names);
  }

  private vector(name: string, ...shape: number[]): void {
    this.matrices.sections[name] = this.matrices.tensors.floats(name, shape);
  }
}

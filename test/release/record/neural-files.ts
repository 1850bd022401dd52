import { Random } from './random.js';

const WIDTH = 288;
const HIDDEN = 32;
const KERNEL = 5;
const TOKENS = 96;
const WEIGHTS_PER_ROW = 5;
const SIZES = {
  feedForwardWidth: HIDDEN,
  encoderLayers: 2,
  streamingLayers: 1,
  decoderLayers: 1,
  pastFrames: 16,
  backwardTaps: [1, 2],
  forwardTaps: [1],
  phoneHeadWidth: 2 * HIDDEN,
  phoneHeadHiddenWidth: HIDDEN,
  phoneHeadKernel: KERNEL,
  phoneHeadLookAhead: [2, 0],
  rotaryBase: 500,
  vocabularySize: TOKENS,
};
const BASE = {
  width: WIDTH,
  headSize: 36,
  feedForwardWidth: HIDDEN,
  encoderLayers: 2,
  decoderLayers: 1,
  backwardTaps: [1, 2],
};

/** Random tensors, sparse so that they compress. */
class Weights {
  private readonly random = new Random();
  private readonly header: Record<string, object> = {};
  private data = Buffer.alloc(0);

  get file(): Uint8Array {
    const header = Buffer.from(JSON.stringify(this.header));
    return Buffer.concat([new Uint8Array(Uint32Array.of(header.length, 0).buffer), header, this.data]);
  }

  vector(name: string, shape: number[], least = 0.5, greatest = 1.5): void {
    const count = shape.reduce((product, size) => product * size);
    this.add(name, shape, Float32Array.from(this.random.floats(count, least, greatest)));
  }

  /** `gain` is about what it multiplies its input's deviation by. */
  matrix(name: string, outputs: number, inputs: number, { gain = 1, hasBias = false } = {}): void {
    const { random } = this;
    const zeros = Int8Array.from({ length: outputs }, (_, row) => (row % 7 === 5 ? -60 : 0));
    const weights = Int8Array.from({ length: outputs * inputs }, (_, index) => zeros[Math.floor(index / inputs)]);
    for (let index = 0; index < outputs * WEIGHTS_PER_ROW; index++) {
      weights[(index % outputs) * inputs + random.below(inputs)] = [-128, -45, 51, 127][random.below(4)];
    }
    this.add(`${name}.weight`, [outputs, inputs], weights);
    this.add(`${name}.zero`, [outputs], zeros);
    this.vector(`${name}.scale`, [outputs], gain / 300, gain / 150);
    if (hasBias) this.vector(`${name}.bias`, [outputs], -0.5, 0.5);
  }

  /** Its taps add up to 0 in each channel, so that the scores follow what changes in the audio. */
  filter(name: string, width: number): void {
    const taps = this.random.floats(KERNEL * width, -1, 1);
    const differences = taps.map((tap, index) => tap - taps[(index + width) % taps.length]);
    this.add(name, [KERNEL, width], Float32Array.from(differences));
  }

  attention(name: string): void {
    this.vector(`${name}_norm.weight`, [WIDTH]);
    for (const part of ['query', 'key', 'value', 'output']) this.matrix(`${name}.${part}`, WIDTH, WIDTH, { gain: 1.3 });
  }

  feedForward(layer: string, norm: string, width: number, { expandedWidth = HIDDEN, gain = 1 } = {}): void {
    this.vector(`${layer}.${norm}.weight`, [width]);
    this.matrix(`${layer}.expand`, expandedWidth, width, { hasBias: true });
    this.matrix(`${layer}.contract`, width, HIDDEN, { gain, hasBias: true });
  }

  private add(name: string, shape: number[], values: Int8Array | Float32Array): void {
    const start = this.data.length;
    this.data = Buffer.concat([this.data, new Uint8Array(values.buffer)]);
    const dtype = values instanceof Int8Array ? 'I8' : 'F32';
    this.header[name] = { dtype, shape, data_offsets: [start, this.data.length] };
  }
}

function encoder(weights: Weights, name: string, layerCount: number): void {
  for (let layer = 0; layer < layerCount; layer++) {
    weights.attention(`${name}.layers.${layer}.attention`);
    weights.feedForward(`${name}.layers.${layer}`, 'feed_forward_norm', WIDTH);
  }
}

function phoneHead(weights: Weights, name: string, tapCount: number, classCount: number): void {
  const { phoneHeadWidth, phoneHeadLookAhead } = SIZES;
  weights.matrix(`${name}.input`, phoneHeadWidth, tapCount * WIDTH, { hasBias: true });
  for (const block of phoneHeadLookAhead.keys()) {
    weights.filter(`${name}.blocks.${block}.filter`, phoneHeadWidth);
    weights.feedForward(`${name}.blocks.${block}`, 'norm', phoneHeadWidth, { gain: 5 });
  }
  weights.vector(`${name}.norm.weight`, [phoneHeadWidth]);
  weights.matrix(`${name}.output`, classCount, phoneHeadWidth, { gain: 1.5, hasBias: true });
}

function networks(classCount: number): Uint8Array {
  const weights = new Weights();
  for (const prefix of ['', 'base.']) {
    weights.matrix(`${prefix}stem.level`, 128, 127);
    weights.matrix(`${prefix}stem.product`, 2 * WIDTH, 511, { gain: 12 });
    weights.vector(`${prefix}stem.offset`, [2 * WIDTH], -0.5, 0.5);
    weights.matrix(`${prefix}stem.output`, WIDTH, 6 * WIDTH, { gain: 2, hasBias: true });
    encoder(weights, `${prefix}encoder`, SIZES.encoderLayers);
    phoneHead(weights, `${prefix}backward_head`, SIZES.backwardTaps.length, classCount);
    const decoder = `${prefix}decoder`;
    weights.vector(`${decoder}.audio_norm.weight`, [WIDTH]);
    weights.attention(`${decoder}.layers.0.attention`);
    weights.attention(`${decoder}.layers.0.cross_attention`);
    weights.feedForward(`${decoder}.layers.0`, 'feed_forward_norm', WIDTH, { expandedWidth: 2 * HIDDEN });
    weights.vector(`${decoder}.norm.weight`, [WIDTH]);
    weights.matrix(`${decoder}.embedding`, TOKENS, WIDTH, { gain: 2 });
  }
  encoder(weights, 'streaming_encoder', SIZES.streamingLayers);
  phoneHead(weights, 'forward_head', SIZES.forwardTaps.length, classCount);
  return weights.file;
}

/** Letters, and the starts of the words, from the shortest up. */
function tokenizer(words: readonly string[]): Uint8Array {
  const starts = words.flatMap((word) => [...word].map((_, last) => `▁${word.slice(0, last + 1)}`));
  const texts = new Set(['<unk>', '<s>', '</s>', '▁', '.', ',', ...words.join('')]);
  for (const start of starts.sort((a, b) => a.length - b.length)) texts.add(start);
  const tokens = Array.from({ length: TOKENS }, (_, token) => Buffer.from([...texts][token] ?? `<${token}>`));
  return Buffer.concat(tokens.flatMap((bytes) => [Buffer.of(bytes.length), bytes]));
}

/** Two small networks of random weights. What `SIZES` does not name is as in `builtIn`, the release's own config. */
export function neuralFiles(builtIn: { classes: string[] }, words: readonly string[]): Record<string, Uint8Array> {
  return {
    config: Buffer.from(JSON.stringify({ ...builtIn, ...SIZES, base: BASE })),
    weights: networks(builtIn.classes.length),
    tokenizer: tokenizer(words),
  };
}

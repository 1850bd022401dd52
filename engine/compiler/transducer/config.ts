import { Type } from '@sinclair/typebox';
import { RUN_INPUTS, TILE_OUTPUTS } from '../../kernels/network.js';
import { HOPS_PER_FRAME, type TransducerConfig } from '../../model/transducer.js';
import type { SourceFile } from '../../text/source-file.js';
import { readJson } from '../readers/json.js';

const Count = Type.Integer({ minimum: 1 });
const multipleOf = (step: number) => Type.Integer({ minimum: step, multipleOf: step });

/** What `transformers` writes. The literals are choices that our layers do not have. */
const Config = Type.Object({
  model_type: Type.Literal('parakeet_tdt'),
  blank_token_id: Count,
  decoder_hidden_size: multipleOf(TILE_OUTPUTS),
  num_decoder_layers: Count,
  durations: Type.Array(Type.Integer({ minimum: 0 }), { minItems: 2 }),
  max_symbols_per_step: Count,
  hidden_act: Type.Literal('relu'),
  encoder_config: Type.Object({
    num_mel_bins: multipleOf(HOPS_PER_FRAME),
    subsampling_conv_channels: multipleOf(TILE_OUTPUTS),
    hidden_size: multipleOf(RUN_INPUTS),
    intermediate_size: multipleOf(RUN_INPUTS),
    num_attention_heads: Count,
    num_hidden_layers: Count,
    conv_kernel_size: Count,
    subsampling_factor: Type.Literal(HOPS_PER_FRAME),
    hidden_act: Type.Literal('silu'),
    attention_bias: Type.Literal(false),
    convolution_bias: Type.Literal(false),
    scale_input: Type.Literal(false),
  }),
});

const Tokenizer = Type.Object({ model: Type.Object({ vocab: Type.Record(Type.String(), Type.Integer()) }) });

export function readTransducerConfig(file: SourceFile): TransducerConfig {
  const { encoder_config: encoder, ...config } = readJson(file, Config);
  return {
    melBands: encoder.num_mel_bins,
    subsamplingChannels: encoder.subsampling_conv_channels,
    width: encoder.hidden_size,
    attentionHeads: encoder.num_attention_heads,
    feedForwardWidth: encoder.intermediate_size,
    layers: encoder.num_hidden_layers,
    kernelFrames: encoder.conv_kernel_size,
    predictorWidth: config.decoder_hidden_size,
    predictorLayers: config.num_decoder_layers,
    blank: config.blank_token_id,
    durations: config.durations,
    maxTokensPerFrame: config.max_symbols_per_step,
  };
}

/** Each token's text, with a space before one that starts a word. Markers, such as `<unk>`, keep their brackets. */
export function readTokenTexts(file: SourceFile, { blank }: TransducerConfig): string[] {
  const texts = new Array<string>(blank).fill('<pad>');
  for (const [text, token] of Object.entries(readJson(file, Tokenizer).model.vocab)) {
    if (token < blank) texts[token] = text.replaceAll('▁', ' ');
  }
  return texts;
}

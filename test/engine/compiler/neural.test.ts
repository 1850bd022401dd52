import { describe, expect, it } from 'vitest';
import { compileNeuralBundle, type NeuralSources } from '../../../engine/compiler/neural/bundle.js';
import { ctcPhones } from '../../../engine/compiler/neural/ctc-phones.js';
import { NO_WORD } from '../../../engine/kernels/layouts/lexicon.js';
import { POSITION_ALONE, POSITION_FIRST, POSITION_LAST } from '../../../engine/kernels/layouts/phone-models.js';
import { openBundle, verifyBundle } from '../../../engine/model/bundle.js';
import { ModelError } from '../../../engine/model/errors.js';
import { BLANK } from '../../../engine/model/neural.js';
import { Dictionary } from '../../../engine/text/pronunciation/dictionary.js';
import { textFile } from '../../support/engine.js';
import { repositoryFile, tinyConfig, tinyWeights } from '../../support/neural-files.js';
import { arena, heap, windows } from '../network/support.js';

const { classes, width, headSize, feedForwardWidth, encoderLayers, decoderLayers, backwardTaps } =
  windows.base.network.config;
const BASE = { width, headSize, feedForwardWidth, encoderLayers, decoderLayers, backwardTaps };
const sources: NeuralSources = {
  name: 'small',
  weights: tinyWeights(),
  config: tinyConfig(),
  tokenizer: repositoryFile('models/neural/tokenizer.bin'),
  dictionary: textFile('small.dict', 'yes Y EH1 S\nThe DH AH\nthe(2) DH IY\ncafé K AE F EY\n'),
  languageModel: textFile(
    'small.arpa',
    '\\data\\\nngram 1=4\n\n\\1-grams:\n-1 <s>\n-1 </s>\n-1 the\n-1 yes\n\n\\end\\\n',
  ),
};

function withConfig(changes: object) {
  const config = JSON.parse(new TextDecoder().decode(sources.config.bytes));
  return { config: textFile('config.json', JSON.stringify({ ...config, ...changes })) };
}

function cutWeights(length: number) {
  const [first, ...others] = sources.weights;
  return { weights: [{ ...first, bytes: first.bytes.subarray(0, length) }, ...others] };
}

function cut(source: 'config' | 'tokenizer', length: number) {
  return { [source]: { ...sources[source], bytes: sources[source].bytes.subarray(0, length) } };
}

describe('compiling a neural model', () => {
  it('keeps the whole dictionary, also the words that the language model lacks', async () => {
    const compiled = await compileNeuralBundle(sources, () => {});
    verifyBundle('small', compiled);
    const bytes = heap.bytes(arena.allocate(compiled.length), compiled.length);
    bytes.set(compiled);
    const dictionary = new Dictionary(openBundle(bytes));
    const lookUp = (spelling: string) => {
      const entry = dictionary.find(spelling);
      return (
        entry && [entry.word, ...entry.pronunciations.map((phones) => Array.from(phones, (n) => classes[n]).join(' '))]
      );
    };
    expect(['café', 'the', 'yes'].map(lookUp)).toEqual([
      [NO_WORD, 'K AE F EY'],
      [2, 'DH AH', 'DH IY'],
      [3, 'Y EH S'],
    ]);
    expect(['', 'a', 'th', 'them', 'zoo'].flatMap((spelling) => lookUp(spelling) ?? [])).toEqual([]);
  });

  it.each([
    ['empty weights', cutWeights(0), /tiny\.safetensors: /],
    ['weights cut in their header', cutWeights(100), /tiny\.safetensors: /],
    ['weights cut in their data', cutWeights(9e6), /cut short or damaged/],
    [
      'text in place of weights',
      { weights: [textFile('weights', 'version 1 of a pointer')] },
      /not a safetensors file/,
    ],
    ['a cut configuration', cut('config', 50), /config\.json: has damaged JSON/],
    [
      'a width that its heads do not add up to',
      withConfig({ width: 416 }),
      /config\.json: width must be attentionHeads/,
    ],
    ['another width than the weights have', withConfig({ width: 416, headSize: 52 }), /must be F32 \[416\]/],
    [
      'heads of an odd size',
      withConfig({ attentionHeads: 16, headSize: 18 }),
      /config\.json: headSize: .*multiple of 4/,
    ],
    ['more rotary channels than a head has', withConfig({ rotarySize: 40 }), /rotarySize exceeds headSize/],
    ['a width beyond the kernels', withConfig({ width: 1440, attentionHeads: 40 }), /8640 inputs; at most 8192/],
    ['a base whose heads do not add up', withConfig({ base: { ...BASE, headSize: 36 } }), /under base: width must be/],
    ['a base without its weights', withConfig({ base: BASE }), /lacks the tensor base\.stem/],
    ['a missing setting', withConfig({ pastFrames: undefined }), /config\.json: pastFrames/],
    ['a tap beyond the layers', withConfig({ forwardTaps: [2, 4, 9] }), /forwardTaps names a layer/],
    ['more layers than the weights have', withConfig({ encoderLayers: 7 }), /lacks the tensor encoder\.layers\.6/],
    ['other shapes than the weights have', withConfig({ feedForwardWidth: 64 }), /must be I8 \[64, 288\]/],
    ['a cut tokenizer', cut('tokenizer', 1000), /tokenizer\.bin: /],
    ['other phones', { dictionary: textFile('odd.dict', 'the DH AX\n') }, /odd\.dict: line 1/],
  ])('refuses %s', async (_, damage, message) => {
    const compiling = compileNeuralBundle({ ...sources, ...damage }, () => {});
    await expect(compiling).rejects.toThrow(ModelError);
    await expect(compiling).rejects.toThrow(message);
  });
});

describe('the CTC phones', () => {
  const phones = ctcPhones(classes);

  it('let a blank follow a phone inside a word, and demand it before the same phone', () => {
    expect(phones.inContext(POSITION_FIRST, 5, 0, 6)).toMatchObject({
      tiedStates: [5, BLANK],
      topology: { exit: [0, 0] },
    });
    expect(phones.inContext(POSITION_FIRST, 5, 0, 5).topology.exit).toEqual([Number.NEGATIVE_INFINITY, 0]);
  });

  it('end a word with its last phone, and leave the blanks after it to silence', () => {
    expect(phones.inContext(POSITION_LAST, 5, 6, 7).tiedStates).toEqual([5]);
    expect(phones.inContext(POSITION_ALONE, phones.silence, 6, 7).tiedStates).toEqual([BLANK]);
  });
});

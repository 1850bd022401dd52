import type { Transcript } from '../../clients/output/transcript.js';
import { factsOf, type ModelFacts } from '../../cluster-runtime/model-facts.js';
import { chooseKernels } from '../../cluster-runtime/startup/native-addon.js';
import { alignText } from '../../engine/alignment/align.js';
import { readText } from '../../engine/alignment/read-text.js';
import type { Script } from '../../engine/alignment/script.js';
import { type Sketch, Sketcher } from '../../engine/alignment/sketch.js';
import { resolveSettings, type Settings } from '../../engine/controller/settings.js';
import { languageOf } from '../../engine/text/language.js';
import { quote } from '../../engine/text/text-file.js';
import { type AudioFormat, AudioInput, type AudioSource } from '../audio/audio-input.js';
import { DcBlocker } from '../audio/dc-blocker.js';
import { readSamples } from '../audio/decode-audio.js';
import { StreamError } from '../contract/errors.js';
import { FILE_BLOCK_MS } from '../recognition/file-blocks.js';
import { chooseHearing, type Hearing } from '../recognition/language-defaults.js';
import type { ServiceOptions } from '../recognition/service.js';
import { type Alignment, toAlignment } from './alignment.js';
import { LoneEngine } from './startup/lone-engine.js';

/** So many of the heard words show what a recording is about. */
const QUOTED_WORDS = 12;

export type AlignerOptions = Pick<ServiceOptions, 'model' | 'language' | 'quality' | 'kernels'>;

export interface AlignOptions extends Omit<AudioFormat, 'multichannel'> {
  /** Is told how many seconds of the audio have been heard. */
  onProgress?(seconds: number): void;
}

/** Gives texts the times of their recordings. It computes on the calling thread, and takes one call after the other. */
export class Aligner {
  private readonly model: ModelFacts;
  private readonly settings: Settings;
  private lastCall: Promise<unknown> = Promise.resolve();

  static async start({ model, kernels, language, quality }: AlignerOptions = {}): Promise<Aligner> {
    return new Aligner(await LoneEngine.load(model, chooseKernels(kernels)), { language, quality });
  }

  private constructor(
    private readonly host: LoneEngine,
    wanted: Partial<Hearing>,
  ) {
    this.model = factsOf(host.engine.manifest.name, host.bundles);
    const hearing = chooseHearing(this.model, wanted, { pace: 'upload' });
    this.settings = resolveSettings({ ...hearing, blockMs: FILE_BLOCK_MS });
  }

  /** Rejects if the text does not belong to the audio, with a `StreamError` whose code is `invalid_option`. */
  async align(audio: AudioSource, text: string | Script, options: AlignOptions = {}): Promise<Alignment> {
    const { forms } =
      typeof text === 'string' ? readText({ name: 'The text', bytes: new TextEncoder().encode(text) }, () => {}) : text;
    const warnings: Transcript['warnings'] = [];
    const call = this.lastCall.then(() => this.sketch(audio, options, warnings));
    this.lastCall = call.catch(() => {});
    const sketch = await call;
    const aligned = alignText(forms, sketch, languageOf(this.host.engine.manifest));
    if (!aligned) throw new StreamError('invalid_option', this.explainMismatch(sketch));
    return toAlignment(aligned, warnings, this.model.isEnglish ? this.settings.language : undefined);
  }

  private async sketch(audio: AudioSource, options: AlignOptions, warnings: Transcript['warnings']): Promise<Sketch> {
    const { host, model, settings } = this;
    const { encoding, sampleRate, channels, channel, onProgress } = options;
    const input = new AudioInput({ encoding, sampleRate, channels, channel }, model.sampleRate, (code, message) =>
      warnings.push({ code, message }),
    );
    const dcBlocker = new DcBlocker(model.sampleRate);
    const sketcher = new Sketcher(host.engine, host.bundles.model, host.freshArena(), settings);
    for await (const [samples] of readSamples(audio, input)) {
      sketcher.write(dcBlocker.filter(samples));
      onProgress?.(sketcher.seconds);
    }
    return sketcher.finish();
  }

  private explainMismatch({ words }: Sketch): string {
    if (words.length === 0) return 'No speech was heard, so the text gets no times.';
    const start = words.slice(0, QUOTED_WORDS).map(({ word }) => word);
    return (
      `The text does not belong to this recording, which seems to start with ${quote(start.join(' '))}. ` +
      'If the speech is in another language, give that language.'
    );
  }
}

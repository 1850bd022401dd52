import type { Word } from '../../clients/messages.js';
import type { Runtime } from '../../cluster-runtime/runtime.js';
import { TUNING } from '../../engine/decoders/transducer/tuning.js';
import { textOf } from '../../engine/text/itn/forms.js';
import { codesIn, ENGLISH_CODE } from '../../engine/text/languages.js';

/** Tells the language of words whose utterance has not ended, and so has not named its own. */
export class HeardLanguages {
  /** Of each channel's last utterance. */
  private readonly last: (string | undefined)[] = [];

  constructor(private readonly runtime: Pick<Runtime, 'model' | 'identifier'>) {}

  note(channel: number, language: string | undefined): void {
    this.last[channel] = language;
  }

  /** Undefined for a model that does not record its language. */
  guess(setting: string, words: readonly Word[], channel: number): string | undefined {
    const { model, identifier } = this.runtime;
    if (!model.isEnglish) return undefined;
    const codes = codesIn(setting);
    if (codes.length === 1 || !identifier) return codes[0];
    const evidence = identifier.weighText(textOf(words));
    const last = this.last[channel];
    const [favourite, lead] = last ? [last, TUNING.stayLogOdds] : [ENGLISH_CODE, TUNING.englishLogOdds];
    const scores = codes.map((code) => evidence[identifier.codes.indexOf(code)] + (code === favourite ? lead : 0));
    return codes[scores.indexOf(Math.max(...scores))];
  }
}

import { quote, StreamError } from '../contract/errors.js';
import type { ModelFacts } from '../recognition/service.js';

/** Throws if a client names a language that the model is known not to have: the words would be nonsense. */
export function checkLanguage(tag: string | undefined, { isEnglish }: Pick<ModelFacts, 'isEnglish'>): void {
  if (!tag || !isEnglish || /^(en([-_].+)?|eng|english|multi|auto)$/i.test(tag)) return;
  const cause = `The language ${quote(tag)} is not supported: this server's model knows only English.`;
  throw new StreamError('invalid_option', `${cause} Ask for "en", or serve a model of that language.`);
}

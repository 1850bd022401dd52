import { quote, StreamError } from '../contract/errors.js';
import type { ModelFacts } from '../recognition/service.js';

type Model = Pick<ModelFacts, 'isEnglish'>;

function knowledgeOf({ isEnglish }: Model): string {
  return `this server's model knows only ${isEnglish ? 'English' : 'one language'}`;
}

/** A model has one language, and would give its name for any speech. `option` is what has asked for detection. */
export function detectionRefusal(option: string, model: Model): StreamError {
  const cause = `${option} is not supported: ${knowledgeOf(model)}, and detects none.`;
  return new StreamError('invalid_option', `${cause} Leave it out.`);
}

/** Throws if a client asks for detection, or for a language that the model is known not to have. */
export function checkLanguage(tag: string | undefined, model: Model): void {
  if (tag && /^(multi|auto)$/i.test(tag)) throw detectionRefusal(`The language ${quote(tag)}`, model);
  if (!tag || !model.isEnglish || /^(en([-_].+)?|eng|english)$/i.test(tag)) return;
  const cause = `The language ${quote(tag)} is not supported: ${knowledgeOf(model)}.`;
  throw new StreamError('invalid_option', `${cause} Ask for "en", or serve a model of that language.`);
}

/** The same for a choice of languages, which asks for detection unless they are variants of one. */
export function checkLanguages(tags: readonly string[], model: Model): void {
  for (const tag of tags) checkLanguage(tag, model);
  const languages = new Set(tags.map((tag) => tag.toLowerCase().split(/[-_]/)[0]));
  if (!model.isEnglish && languages.size > 1) throw detectionRefusal('A choice of languages', model);
}

/** The languages that a query asks for. */
import { isMultilingual, type LanguageFacts } from '../../../cluster-runtime/model-facts.js';
import { ANY_LANGUAGE, mayBeEnglish } from '../../../engine/text/languages.js';
import { readLanguages } from '../language.js';
import { refusal, valuesOf } from './parameters.js';

export const NO_PROFANITY_LIST = 'profanity_filter is not supported here: it knows only English.';

export interface LanguageQuery {
  readonly language?: string;
  /** Whether each channel names its commonest language, and whether alternatives and words name theirs. */
  readonly detectsLanguage: boolean;
  readonly namesLanguages: boolean;
}

/** `detect_language` is true or repeats with the languages to choose from, and it overrides `language`. */
export function readLanguageQuery(query: URLSearchParams, model: LanguageFacts): LanguageQuery {
  const detected = valuesOf(query, 'detect_language')
    .filter((value) => !/^false$/i.test(value))
    .map((value) => value.replace(/^true$/i, ANY_LANGUAGE));
  if (detected.length > 0 && !isMultilingual(model)) {
    const cause = "detect_language is not supported: this server's model knows only one language.";
    throw refusal(`${cause} Leave it out, or start Backpass with --model parakeet.`);
  }
  const given = [...valuesOf(query, 'language'), ...valuesOf(query, 'language_hint')];
  const language = readLanguages(detected.length > 0 ? detected : given, model);
  const isChoice = language === ANY_LANGUAGE || language?.includes(',') === true;
  return {
    language,
    detectsLanguage: detected.length > 0,
    namesLanguages: isChoice || given.some((tag) => /^multi$/i.test(tag)),
  };
}

/** Whether the filter could find anything. */
export function canMaskProfanity(language: string | undefined, model: LanguageFacts): boolean {
  return model.isEnglish && (language === undefined || mayBeEnglish(language));
}

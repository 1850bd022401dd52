import type { Bundles } from '../engine/model/bundles.js';
import { SettingsError } from '../engine/model/errors.js';
import { ANY_LANGUAGE, ENGLISH_CODE, LANGUAGE_CODES, LANGUAGES, resolveLanguage } from '../engine/text/languages.js';

export interface ModelFacts {
  readonly name: string;
  readonly sampleRate: number;
  /** False for a user's own Sphinx model of another language, which does not record which. */
  readonly isEnglish: boolean;
  /** Their codes. Such a model has none. */
  readonly languages: readonly string[];
}

export type LanguageFacts = Pick<ModelFacts, 'isEnglish' | 'languages'>;

/** The only one whose decoder knows other languages than English. */
export const MULTILINGUAL_QUALITY = 'best';

export function factsOf(name: string, { model, byName }: Bundles): ModelFacts {
  const { sampleRate, isEnglish } = model.manifest;
  const languages = byName.has('transducer') ? LANGUAGE_CODES : [ENGLISH_CODE];
  return { name, sampleRate, isEnglish, languages: isEnglish ? languages : [] };
}

export function isMultilingual({ languages }: LanguageFacts): boolean {
  return languages.length > 1;
}

/** The setting for what a user gives. Throws a `SettingsError` unless the model can serve it. */
export function languageOn(model: LanguageFacts, given: string): string {
  if (!model.isEnglish) return ownLanguage(given);
  const setting = resolveLanguage(given);
  if (setting === ENGLISH_CODE || isMultilingual(model)) return setting;
  const cause = LANGUAGES[setting]
    ? `${LANGUAGES[setting].name} is not supported: this model knows only English`
    : 'This model knows only English, and detects none';
  throw new SettingsError(`${cause}. Ask for "en", or start Backpass with --model parakeet.`);
}

/** Any one language may be the model's. The default setting runs its passes. */
function ownLanguage(given: string): string {
  const codes = new Set(given.split(',').map((tag) => tag.trim().toLowerCase().split(/[-_]/)[0]));
  if (codes.size === 1 && !codes.has(ANY_LANGUAGE)) return ENGLISH_CODE;
  throw new SettingsError(
    'This model knows only one language, and detects none. Leave the language out, or start Backpass with --model parakeet.',
  );
}

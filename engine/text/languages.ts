/** The languages that Parakeet hears, and how a session names those that it wants. */
import { SettingsError } from '../model/errors.js';

export type Script = 'Latin' | 'Cyrillic' | 'Greek';

export interface LanguageFacts {
  /** In English. */
  readonly name: string;
  readonly script: Script;
  /** In lower case. Any language of the Latin script has a to z too. */
  readonly letters: string;
}

const latin = (name: string, letters: string): LanguageFacts => ({ name, script: 'Latin', letters });
const cyrillic = (name: string, own: string): LanguageFacts => ({
  name,
  script: 'Cyrillic',
  letters: `абвгдежзийклмнопрстуфхцчшщьюя${own}`,
});

/** By their codes in ISO 639-1. */
export const LANGUAGES: Readonly<Record<string, LanguageFacts>> = {
  bg: cyrillic('Bulgarian', 'ъѝ'),
  cs: latin('Czech', 'áčďéěíňóřšťúůýž'),
  da: latin('Danish', 'æøåé'),
  de: latin('German', 'äöüß'),
  el: { name: 'Greek', script: 'Greek', letters: 'αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋΐΰ' },
  en: latin('English', ''),
  es: latin('Spanish', 'áéíñóúü'),
  et: latin('Estonian', 'äöõüšž'),
  fi: latin('Finnish', 'äöå'),
  fr: latin('French', 'àâæçéèêëîïôœùûüÿ'),
  hr: latin('Croatian', 'čćđšž'),
  hu: latin('Hungarian', 'áéíóöőúüű'),
  it: latin('Italian', 'àèéìòù'),
  lt: latin('Lithuanian', 'ąčęėįšųūž'),
  lv: latin('Latvian', 'āčēģīķļņšūž'),
  mt: latin('Maltese', 'ċġħżàèìòù'),
  nl: latin('Dutch', 'éèëïöü'),
  pl: latin('Polish', 'ąćęłńóśźż'),
  pt: latin('Portuguese', 'áâãàçéêíóôõúü'),
  ro: latin('Romanian', 'ăâîșțşţ'),
  ru: cyrillic('Russian', 'ёъыэ'),
  sk: latin('Slovak', 'áäčďéíĺľňóôŕšťúýž'),
  sl: latin('Slovenian', 'čšž'),
  sv: latin('Swedish', 'åäöé'),
  uk: cyrillic('Ukrainian', 'ґєії'),
};

export const LANGUAGE_CODES: readonly string[] = Object.keys(LANGUAGES);
export const ENGLISH_CODE = 'en';
export const ANY_LANGUAGE = 'auto';

/**
 * From what a user gives, such as `pt-BR`, `German` or `de, en_US`, to `auto` or to codes in order with commas between.
 * Throws a `SettingsError` for a language that no model has.
 */
export function resolveLanguage(given: string): string {
  const tags = given
    .trim()
    .toLowerCase()
    .split(/\s*,\s*/);
  if (tags.length === 1 && tags[0] === ANY_LANGUAGE) return ANY_LANGUAGE;
  const codes = tags.map((tag) => {
    const first = tag.replace(/[-_].*/s, '');
    const code = LANGUAGE_CODES.find((each) => each === first || LANGUAGES[each].name.toLowerCase() === tag);
    if (code) return code;
    const choices = `${ANY_LANGUAGE}, or one or more of ${LANGUAGE_CODES.join(', ')}`;
    throw new SettingsError(`No model knows the language ${JSON.stringify(tag.slice(0, 40))}. Give ${choices}.`);
  });
  return [...new Set(codes)].sort().join(',');
}

/** Those that a session with this resolved setting may hear. */
export function codesIn(setting: string): readonly string[] {
  return setting === ANY_LANGUAGE ? LANGUAGE_CODES : setting.split(',');
}

export function mayBeEnglish(setting: string): boolean {
  return setting === ANY_LANGUAGE || setting.includes(ENGLISH_CODE);
}

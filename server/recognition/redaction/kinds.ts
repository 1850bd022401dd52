import type { RedactionKind } from '../../../clients/options.js';
import { languageOn, type ModelFacts } from '../../../cluster-runtime/model-facts.js';
import { SettingsError } from '../../../engine/model/errors.js';
import { ENGLISH_CODE } from '../../../engine/text/languages.js';
import { oneOf, quote, StreamError } from '../../contract/errors.js';

export type { RedactionKind };

export const REDACTION_KINDS: readonly RedactionKind[] = ['pci', 'ssn', 'numbers', 'aggressive_numbers'];

/** Throws a `StreamError` for any kind that could not be hidden. */
export function checkKinds(kinds: unknown): RedactionKind[] {
  const refuse = (message: string): never => {
    throw new StreamError('invalid_option', message);
  };
  if (!Array.isArray(kinds)) return refuse(`redact must be a list such as ["pci"], not ${quote(kinds)}.`);
  const stranger = kinds.findIndex((kind) => !REDACTION_KINDS.includes(kind));
  return stranger < 0 ? kinds : refuse(`redact takes ${oneOf(REDACTION_KINDS)}, not ${quote(kinds[stranger])}.`);
}

/** The numbers of another language would show. */
export function refuseUnredactable(model: ModelFacts, language: string): void {
  if (model.isEnglish && languageOn(model, language) === ENGLISH_CODE) return;
  throw new SettingsError('redact knows only English. Set the language to en, or leave redact out.');
}

/** Each text may name several. */
export function namesIn(texts: readonly string[]): string[] {
  return texts.flatMap((text) =>
    text
      .toLowerCase()
      .trim()
      .split(/[,;\s]+/),
  );
}

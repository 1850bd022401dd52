import {
  isMultilingual,
  languageOn,
  type ModelFacts,
  MULTILINGUAL_QUALITY,
} from '../../cluster-runtime/model-facts.js';
import { resolveSettings, type Settings } from '../../engine/controller/settings.js';
import { ANY_LANGUAGE, ENGLISH_CODE } from '../../engine/text/languages.js';
import { refuseUnredactable } from './redaction/kinds.js';
import type { OpeningOptions } from './stream-options.js';

export type Hearing = Pick<Settings, 'language' | 'quality'>;

/** A stream's language and quality, from its own options and the server's. Throws a `SettingsError`. */
export function chooseHearing(model: ModelFacts, server: Partial<Hearing>, own: OpeningOptions): Hearing {
  const { quality } = resolveSettings({ quality: own.quality ?? server.quality });
  const needsEnglish = own.dictation || own.redact?.length;
  const detects = isMultilingual(model) && own.pace === 'upload' && quality === MULTILINGUAL_QUALITY && !needsEnglish;
  const language = languageOn(
    model,
    String(own.language ?? server.language ?? (detects ? ANY_LANGUAGE : ENGLISH_CODE)),
  );
  if (own.redact?.length) refuseUnredactable(model, language);
  return { language, quality: language === ENGLISH_CODE ? quality : MULTILINGUAL_QUALITY };
}

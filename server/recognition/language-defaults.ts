import {
  isMultilingual,
  languageOn,
  type ModelFacts,
  MULTILINGUAL_QUALITY,
} from '../../cluster-runtime/model-facts.js';
import { resolveSettings, type Settings } from '../../engine/controller/settings.js';
import { ANY_LANGUAGE, ENGLISH_CODE } from '../../engine/text/languages.js';
import type { OpeningOptions } from './recognition.js';

export type Hearing = Pick<Settings, 'language' | 'quality'>;

/** A stream's language and quality, from its own options and the server's. Throws a `SettingsError`. */
export function chooseHearing(model: ModelFacts, server: Partial<Hearing>, own: OpeningOptions): Hearing {
  const { quality } = resolveSettings({ quality: own.quality ?? server.quality });
  const detects = isMultilingual(model) && own.pace === 'upload' && quality === MULTILINGUAL_QUALITY;
  const language = languageOn(
    model,
    String(own.language ?? server.language ?? (detects ? ANY_LANGUAGE : ENGLISH_CODE)),
  );
  return { language, quality: language === ENGLISH_CODE ? quality : MULTILINGUAL_QUALITY };
}

/** What a client of Flux asks for, in its query and in `Configure`. Both readers throw a `StreamError`. */
import type { LanguageFacts as Model } from '../../../../cluster-runtime/model-facts.js';
import { oneOf, quote } from '../../../contract/errors.js';
import type { StreamOptions } from '../../../recognition/service.js';
import { readObject, readTexts } from '../../json-object.js';
import { readLanguages } from '../../language.js';
import { refuseLacking } from '../lacking.js';
import { canMaskProfanity, NO_PROFANITY_LIST } from '../languages.js';
import { readLabels } from '../metadata.js';
import { isAskedFor, isOn, parameter, readRedaction, refusal, valuesOf } from '../parameters.js';
import { readFormat } from '../query.js';
import { changeThresholds, readThresholds, type Thresholds, turnSettingsOf } from '../thresholds.js';

export interface FluxSettings {
  readonly thresholds: Thresholds;
  readonly keyterms: readonly string[];
  readonly masksProfanity: boolean;
  /** Whether the client asked for `flux-general-multi`, whose results name their language. */
  readonly isMultilingual: boolean;
  readonly languageHints: readonly string[];
  /** What follows from those two. Without it the server's default holds. */
  readonly language?: string;
}

export interface FluxQuery {
  readonly settings: FluxSettings;
  readonly options: StreamOptions;
}

const CONFIGURE_FIELDS = ['keyterms', 'thresholds', 'language_hints', 'numerals', 'profanity_filter'];

function checked(settings: FluxSettings, model: Model): FluxSettings {
  const { isMultilingual, languageHints, masksProfanity } = settings;
  const language = readLanguages([...(isMultilingual ? ['multi'] : []), ...languageHints], model);
  if (masksProfanity && !canMaskProfanity(language, model)) throw refusal(`${NO_PROFANITY_LIST} Leave it out.`);
  return { ...settings, language };
}

export function readFluxQuery(query: URLSearchParams, model: Model): FluxQuery {
  refuseLacking(query);
  if (isAskedFor(query, 'dictation')) throw refusal('dictation is not supported here. Use /v1/listen.');
  if (isAskedFor(query, 'detect_language'))
    throw refusal('detect_language is not supported here. Use the model flux-general-multi.');
  // Flux gives no tag back, and numerals are always written. Bad values are still faults.
  readLabels(query);
  isOn(query, 'numerals');
  const [thresholds, keyterms] = [readThresholds(query), valuesOf(query, 'keyterm')];
  const asked = {
    thresholds,
    keyterms,
    masksProfanity: isOn(query, 'profanity_filter'),
    isMultilingual: parameter(query, 'model') === 'flux-general-multi',
    languageHints: [...valuesOf(query, 'language_hint'), ...valuesOf(query, 'language')],
  };
  const settings = checked(asked, model);
  const { language } = settings;
  const boost = keyterms.length > 0 ? keyterms : undefined;
  return {
    settings,
    options: {
      ...readFormat(query),
      ...turnSettingsOf(thresholds),
      turns: true,
      language,
      alternatives: 0,
      boost,
      redact: readRedaction(query),
    },
  };
}

export function readFluxConfigure(message: Record<string, unknown>, old: FluxSettings, model: Model): FluxSettings {
  const stranger = Object.keys(message).find(
    (name) => name !== 'type' && !CONFIGURE_FIELDS.includes(name) && message[name] !== null,
  );
  if (stranger !== undefined) throw refusal(`Configure takes ${oneOf(CONFIGURE_FIELDS)}, not ${quote(stranger)}.`);
  const unswitched = ['numerals', 'profanity_filter'].find((name) => typeof (message[name] ?? false) !== 'boolean');
  if (unswitched) throw refusal(`${unswitched} must be true or false, not ${quote(message[unswitched])}.`);
  const settings = {
    ...old,
    thresholds: changeThresholds(old.thresholds, readObject('thresholds', message.thresholds)),
    keyterms: readTexts('keyterms', message.keyterms) ?? old.keyterms,
    masksProfanity: (message.profanity_filter ?? old.masksProfanity) === true,
    languageHints: readTexts('language_hints', message.language_hints) ?? old.languageHints,
  };
  return checked(settings, model);
}

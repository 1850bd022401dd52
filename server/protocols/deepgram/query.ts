import type { LanguageFacts as Model } from '../../../cluster-runtime/model-facts.js';
import { DEFAULT_SETTINGS } from '../../../engine/controller/settings.js';
import { ENGLISH_CODE } from '../../../engine/text/languages.js';
import { LIMITS, type WeightedPhrase } from '../../../engine/vocabulary/request.js';
import type { AudioFormat } from '../../audio/audio-input.js';
import { checkLayout } from '../../audio/decoder.js';
import { oneOf, quote } from '../../contract/errors.js';
import type { StreamOptions } from '../../recognition/service.js';
import { TURN_PAUSE_MS } from '../../recognition/turns/settings.js';
import { nearestPauseMs, readCount } from '../query.js';
import { refuseLacking, refuseLackingLive } from './lacking.js';
import { canMaskProfanity, type LanguageQuery, NO_PROFANITY_LIST, readLanguageQuery } from './languages.js';
import { type Labels, readLabels } from './metadata.js';
import { isAskedFor, isOn, parameter, readRedaction, refusal, valuesOf } from './parameters.js';
import { readThresholds, turnSettingsOf } from './thresholds.js';
import type { Wording } from './wording/editor.js';
import { Replacements } from './wording/replacements.js';

/** The parameters that `Configure` can turn on and off too. */
export const SWITCHES = [
  'punctuate',
  'smart_format',
  'numerals',
  'filler_words',
  'profanity_filter',
  'interim_results',
  'vad_events',
] as const;

export const DICTATION_NEEDS_MARKS = 'dictation needs punctuate or smart_format.';

export type Features = Readonly<Record<(typeof SWITCHES)[number], boolean>>;

/** What follows from the features. */
interface Switched extends Omit<Wording, 'replacements' | 'isDictated'> {
  readonly features: Features;
  readonly sendsInterims: boolean;
  readonly sendsSpeechStarted: boolean;
}

export interface ListenQuery extends Switched, Wording, LanguageQuery {
  readonly options: StreamOptions & { readonly pauseMs: number };
  /** Those of its boosts that `Configure` does not replace. */
  readonly keywords: readonly WeightedPhrase[];
  /** Whether a pause is reported as `speech_final`. */
  readonly endpoints: boolean;
  readonly utteranceEndMs?: number;
  readonly labels: Labels;
}

export interface RecordingQuery extends ListenQuery {
  readonly hasUtterances: boolean;
  readonly hasParagraphs: boolean;
}

/** Undefined stands for a container, whose header tells the rest. */
const ENCODINGS = new Map<string, AudioFormat['encoding']>([
  ['linear16', 's16le'],
  ['linear32', 'f32le'],
  ['mulaw', 'mulaw'],
  ['alaw', 'alaw'],
  ['flac', undefined],
  ['opus', undefined],
  ['ogg-opus', undefined],
]);

export function switchedBy(features: Features, { isEnglish }: Model): Switched {
  return {
    features,
    punctuates: features.punctuate || features.smart_format,
    writesNumerals: features.numerals,
    // "um" is a word in other languages.
    dropsFillers: isEnglish && !features.filler_words,
    masksProfanity: features.profanity_filter,
    sendsInterims: features.interim_results,
    sendsSpeechStarted: features.vad_events,
  };
}

export function readFormat(query: URLSearchParams): AudioFormat {
  const name = parameter(query, 'encoding');
  if (name && !ENCODINGS.has(name)) {
    throw refusal(`The encoding ${quote(name)} is not supported. Use ${oneOf([...ENCODINGS.keys()])}.`);
  }
  const encoding = ENCODINGS.get(name ?? '');
  if (!encoding) return {};
  const rate = parameter(query, 'sample_rate');
  if (!rate) throw refusal(`The encoding ${name} has no header, so sample_rate must be given.`);
  const layout = {
    sampleRate: readCount('sample_rate', rate),
    channels: readCount('channels', parameter(query, 'channels') ?? '1'),
  };
  checkLayout(layout, 'The request', 'invalid_option');
  return { encoding, ...layout };
}

function readPauseMs(endpointing: string): number {
  if (endpointing === 'true' || endpointing === 'false') return DEFAULT_SETTINGS.pauseMs;
  return nearestPauseMs(readCount('endpointing', endpointing));
}

/** A keyword may end in its intensifier, as in "Nguyen:2.5". One of 0 asks for nothing. */
function readKeywords(query: URLSearchParams): WeightedPhrase[] {
  return valuesOf(query, 'keywords').flatMap((keyword) => {
    const [, phrase = keyword, intensifier = '1'] = /^(.+):([+-]?\d*\.?\d+)$/.exec(keyword) ?? [];
    const weight = Math.min(Number(intensifier), LIMITS.weight);
    if (weight < 0) throw refusal(`keywords cannot suppress a word. Leave out ${quote(keyword)}.`);
    return weight > 0 ? { phrase, weight } : [];
  });
}

/** `model`, `version` and parameters that are not Deepgram's are ignored. */
function readQuery(query: URLSearchParams, model: Model): ListenQuery {
  const format = readFormat(query);
  refuseLacking(query);
  const languages = readLanguageQuery(query, model);
  const features = Object.fromEntries(SWITCHES.map((name) => [name, isOn(query, name)])) as Features;
  if (features.profanity_filter && !canMaskProfanity(languages.language, model))
    throw refusal(`${NO_PROFANITY_LIST} Leave it out.`);
  const dictation = isOn(query, 'dictation');
  if (dictation && !features.punctuate && !features.smart_format)
    throw refusal(`${DICTATION_NEEDS_MARKS} Add punctuate=true.`);
  if (dictation && (languages.language ?? ENGLISH_CODE) !== ENGLISH_CODE)
    throw refusal('dictation is only for English. Set language=en, or leave it out.');
  const endpointing = parameter(query, 'endpointing') ?? 'true';
  const utteranceEnd = parameter(query, 'utterance_end_ms');
  const keywords = readKeywords(query);
  const boost = [...keywords, ...valuesOf(query, 'keyterm').map((phrase) => ({ phrase }))];
  return {
    options: {
      ...format,
      multichannel: isOn(query, 'multichannel'),
      speakers: isAskedFor(query, 'diarize') || isAskedFor(query, 'diarize_model'),
      pauseMs: readPauseMs(endpointing),
      language: languages.language,
      previews: features.interim_results,
      alternatives: 0,
      redact: readRedaction(query),
      dictation,
      boost: boost.length > 0 ? boost : undefined,
    },
    ...languages,
    keywords,
    endpoints: endpointing !== 'false',
    utteranceEndMs: utteranceEnd ? readCount('utterance_end_ms', utteranceEnd) : undefined,
    ...switchedBy(features, model),
    isDictated: dictation,
    replacements: new Replacements(valuesOf(query, 'replace')),
    labels: readLabels(query),
  };
}

/** For a live stream. Throws a `StreamError`. */
export function readListenQuery(query: URLSearchParams, model: Model): ListenQuery {
  refuseLackingLive(query);
  const common = readQuery(query, model);
  if (!parameter(query, 'eot_threshold') && !parameter(query, 'eot_timeout_ms')) return common;
  if (!common.endpoints) throw refusal('eot_threshold and eot_timeout_ms do not go with endpointing=false.');
  const pauseMs = /^\d/.test(parameter(query, 'endpointing') ?? '') ? common.options.pauseMs : TURN_PAUSE_MS;
  return { ...common, options: { ...common.options, ...turnSettingsOf(readThresholds(query)), turns: true, pauseMs } };
}

/** The same for `POST /v1/listen`. */
export function readRecordingQuery(query: URLSearchParams, model: Model): RecordingQuery {
  const common = readQuery(query, model);
  const splitText = parameter(query, 'utt_split');
  const splitSeconds = splitText ? Number(splitText) : common.options.pauseMs / 1000;
  if (!(splitSeconds >= 0)) throw refusal(`utt_split must be a number of seconds, not ${quote(splitText)}.`);
  const hasParagraphs = isOn(query, 'paragraphs') || common.features.smart_format;
  return {
    ...common,
    options: { ...common.options, pauseMs: nearestPauseMs(1000 * splitSeconds) },
    punctuates: common.punctuates || hasParagraphs,
    hasUtterances: isOn(query, 'utterances'),
    hasParagraphs,
  };
}

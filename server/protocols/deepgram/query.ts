import { DEFAULT_SETTINGS, SETTING_RANGES } from '../../../engine/controller/settings.js';
import { LIMITS, type WeightedPhrase } from '../../../engine/vocabulary/request.js';
import type { AudioFormat } from '../../audio/audio-input.js';
import { checkLayout } from '../../audio/decoder.js';
import { oneOf, quote, StreamError } from '../../contract/errors.js';
import type { ModelFacts, StreamOptions } from '../../recognition/service.js';
import { checkLanguage } from '../language.js';
import { readCount, readSwitch } from '../query.js';

export interface ListenQuery {
  readonly options: StreamOptions & { readonly pauseMs: number };
  /** Those of its boosts that `Configure` does not replace. */
  readonly keywords: readonly WeightedPhrase[];
  /** Whether a pause is reported as `speech_final`. */
  readonly endpoints: boolean;
  readonly sendsInterims: boolean;
  readonly sendsSpeechStarted: boolean;
  readonly utteranceEndMs?: number;
  readonly punctuates: boolean;
  readonly writesNumerals: boolean;
  /** The features that were asked for, and that the results will lack. */
  readonly ignored: readonly string[];
}

export interface RecordingQuery extends ListenQuery {
  readonly hasUtterances: boolean;
  readonly hasParagraphs: boolean;
  readonly detectsLanguage: boolean;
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

const LACKING = [
  ...['callback', 'detect_entities', 'dictation', 'profanity_filter', 'replace', 'search'],
  ...['intents', 'sentiment', 'summarize', 'topics'],
];

function refusal(message: string): StreamError {
  return new StreamError('invalid_option', message);
}

/** Python's clients write "True" and "False". */
function parameter(query: URLSearchParams, name: string): string | undefined {
  return query.get(name)?.toLowerCase() || undefined;
}

function isOn(query: URLSearchParams, name: string): boolean {
  return readSwitch(name, parameter(query, name) ?? 'false');
}

function isAskedFor(query: URLSearchParams, name: string): boolean {
  return (parameter(query, name) ?? 'false') !== 'false';
}

function readFormat(query: URLSearchParams): AudioFormat {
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

function nearestPauseMs(wantedMs: number): number {
  const [least, greatest] = SETTING_RANGES.pauseMs;
  return Math.min(Math.max(Math.round(wantedMs), least), greatest);
}

/** A keyword may end in its intensifier, as in "Nguyen:2.5". */
function readKeywords(query: URLSearchParams): WeightedPhrase[] {
  return query.getAll('keywords').map((keyword) => {
    const [, phrase = keyword, intensifier = '1'] = /^(.+):([+-]?\d*\.?\d+)$/.exec(keyword) ?? [];
    return { phrase, weight: Math.min(Number(intensifier), LIMITS.weight) };
  });
}

/** Throws a `StreamError`. Unknown parameters are ignored, and so is `model`. */
export function readListenQuery(query: URLSearchParams, model: Pick<ModelFacts, 'isEnglish'>): ListenQuery {
  const format = readFormat(query);
  // To go on without it would hand over what the client meant to hide.
  if (isAskedFor(query, 'redact')) throw refusal('redact is not supported. Leave it out, and redact the results.');
  checkLanguage(parameter(query, 'language'), model);
  const endpointing = parameter(query, 'endpointing') ?? 'true';
  const utteranceEnd = parameter(query, 'utterance_end_ms');
  const keywords = readKeywords(query);
  const boost = [...keywords, ...query.getAll('keyterm').map((phrase) => ({ phrase }))];
  return {
    options: {
      ...format,
      multichannel: isOn(query, 'multichannel'),
      speakers: isAskedFor(query, 'diarize') || isAskedFor(query, 'diarize_model'),
      pauseMs: readPauseMs(endpointing),
      alternatives: 0,
      boost: boost.length > 0 ? boost : undefined,
    },
    keywords,
    endpoints: endpointing !== 'false',
    sendsInterims: isOn(query, 'interim_results'),
    sendsSpeechStarted: isOn(query, 'vad_events'),
    utteranceEndMs: utteranceEnd ? readCount('utterance_end_ms', utteranceEnd) : undefined,
    punctuates: isOn(query, 'punctuate') || isOn(query, 'smart_format'),
    writesNumerals: isOn(query, 'numerals'),
    ignored: LACKING.filter((name) => isAskedFor(query, name)),
  };
}

/** The same for `POST /v1/listen`. */
export function readRecordingQuery(query: URLSearchParams, model: Pick<ModelFacts, 'isEnglish'>): RecordingQuery {
  if (isAskedFor(query, 'callback')) throw refusal('callback is not supported. Leave it out, and wait for the answer.');
  const common = readListenQuery(query, model);
  const splitText = parameter(query, 'utt_split');
  const splitSeconds = splitText ? Number(splitText) : common.options.pauseMs / 1000;
  if (!(splitSeconds >= 0)) throw refusal(`utt_split must be a number of seconds, not ${quote(splitText)}.`);
  const hasParagraphs = isOn(query, 'paragraphs') || isOn(query, 'smart_format');
  return {
    ...common,
    options: { ...common.options, pauseMs: nearestPauseMs(1000 * splitSeconds) },
    punctuates: common.punctuates || hasParagraphs,
    hasUtterances: isOn(query, 'utterances'),
    hasParagraphs,
    detectsLanguage: isAskedFor(query, 'detect_language'),
  };
}

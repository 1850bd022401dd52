/** The settings of a Realtime session, in OpenAI's names. */
import type { AudioFormat } from '../../../audio/audio-input.js';
import { checkLayout } from '../../../audio/decoder.js';
import { quote, StreamError } from '../../../contract/errors.js';
import type { ModelFacts, StreamOptions } from '../../../recognition/service.js';
import { readObject, readTexts } from '../../json-object.js';
import { readLanguages } from '../../language.js';
import { readChoice, readCount } from '../../query.js';
import { termsOfPrompt } from '../prompt.js';
import { readTurnDetection, type TurnDetection, turnSettingsOf } from './turn-detection.js';

const ENCODINGS: Record<string, AudioFormat['encoding']> = {
  'audio/pcm': 's16le',
  'audio/pcmu': 'mulaw',
  'audio/pcma': 'alaw',
};
const PCM_RATE = 24_000;
const TELEPHONE_RATE = 8000;
const LOGPROBS = 'item.input_audio_transcription.logprobs';
/** At OpenAI these find no turns, so LiveKit commits by itself and does not say so. */
const COMMITTING_MODELS = /^gpt-(realtime-whisper|live-transcribe)/;

interface Transcription {
  readonly model: string;
  readonly language?: string;
  readonly languages?: readonly string[];
  readonly prompt?: string;
  readonly keywords?: readonly string[];
}

export interface RealtimeSession {
  readonly format: { readonly type: string; readonly rate?: number };
  readonly transcription: Transcription;
  readonly turn_detection: TurnDetection;
  readonly include: readonly string[];
}

const fault = (message: string): StreamError => new StreamError('invalid_option', message);

export function firstSession(model: string): RealtimeSession {
  return {
    format: { type: 'audio/pcm', rate: PCM_RATE },
    transcription: { model },
    turn_detection: readTurnDetection(COMMITTING_MODELS.test(model) ? null : {}),
    include: [],
  };
}

function readText(name: string, value: unknown): string | undefined {
  if (value === undefined || value === null || typeof value === 'string') return value ?? undefined;
  throw fault(`${name} must be a string, not ${quote(value)}.`);
}

function readFormat(value: unknown): RealtimeSession['format'] {
  const fields = readObject('format', value);
  const name = 'The type of format';
  const type = readChoice(name, readText(name, fields.type) ?? 'audio/pcm', Object.keys(ENCODINGS));
  if (type !== 'audio/pcm') return { type };
  const rate = readCount('rate', quote(fields.rate ?? PCM_RATE));
  checkLayout({ sampleRate: rate, channels: 1 }, 'The format', 'invalid_option');
  return { type, rate };
}

function readTranscription(value: unknown, old: Transcription): Transcription {
  const given = readObject('transcription', value);
  // They say the same in two ways, so either replaces both.
  const cleared = ('language' in given || 'languages' in given) && { language: undefined, languages: undefined };
  const fields = { ...old, ...cleared, ...given };
  const [language, languages] = [readText('language', fields.language), readTexts('languages', fields.languages)];
  return {
    model: readText('model', fields.model) ?? old.model,
    language,
    languages,
    prompt: readText('prompt', fields.prompt),
    keywords: readTexts('keywords', fields.keywords),
  };
}

/** A field that is left out keeps its value. Throws a `StreamError`. */
export function updateSession(old: RealtimeSession, update: unknown): RealtimeSession {
  const { type = 'transcription', audio, include = old.include } = readObject('session', update);
  if (type !== 'transcription') throw fault(`The session's type must be transcription, not ${quote(type)}.`);
  const input = { ...old, ...readObject('audio.input', readObject('audio', audio).input) };
  const included = readTexts('include', include) ?? [];
  if (included.some((name) => name !== LOGPROBS)) throw fault(`include may hold only ${LOGPROBS}.`);
  return {
    format: readFormat(input.format),
    transcription: readTranscription(input.transcription, old.transcription),
    turn_detection: readTurnDetection(input.turn_detection),
    include: included,
  };
}

/** Throws a `StreamError`. */
export function languageOf({ transcription }: RealtimeSession, model: ModelFacts): string | undefined {
  const { language = '', languages = [] } = transcription;
  return readLanguages([language, ...languages], model);
}

export function boostOf({ transcription: { keywords = [], prompt = '' } }: RealtimeSession): string[] {
  return [...keywords, ...termsOfPrompt(prompt)];
}

/** All but its language and its boosts, which may be refused without the stream's being lost. */
export function optionsOf({ format, turn_detection }: RealtimeSession): StreamOptions {
  const audio = { encoding: ENCODINGS[format.type], sampleRate: format.rate ?? TELEPHONE_RATE };
  return { ...audio, ...turnSettingsOf(turn_detection), turns: true, alternatives: 0, previews: false };
}

/** As `session.created` and `session.updated` have it. */
export function describeSession({ include, ...input }: RealtimeSession, id: string): object {
  const audio = { input: { ...input, noise_reduction: null } };
  return { type: 'transcription', object: 'realtime.transcription_session', id, include, audio };
}

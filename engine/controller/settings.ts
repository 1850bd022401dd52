import type { Quality } from '../decoders/qualities.js';
import { QUALITIES } from '../decoders/qualities.js';
import type { DecodingSettings } from '../decoding/options.js';
import { SettingsError } from '../model/errors.js';
import { ENGLISH_CODE, resolveLanguage } from '../text/languages.js';

/** What each session may choose. */
export interface Settings extends DecodingSettings {
  quality: Quality;
  /** How much audio the detailed pass takes at once. Longer blocks cost less, and settle words later. */
  blockMs: number;
  /** The silence that ends an utterance. Shorter gives quicker results, and splits more sentences. */
  pauseMs: number;
  /** Speech that goes on this long without a pause is cut at a word boundary. */
  maxUtteranceMs: number;
  /** How many other hypotheses of each utterance to report, at most. */
  alternatives: number;
  /** Whether to report changes to the word graph. */
  graph: boolean;
  /** Whether to give each word a speaker. */
  speakers: boolean;
  maxSpeakers: number;
  /** Whether to report the speakers again at the end, as all of the recording gives them. */
  mend: boolean;
  /** Without it, blocks fall due by voice activity, and no words come between them. */
  forwardPass: boolean;
  /** A code such as `de`, several with commas between them, or `auto`. With no English among them there is no forward pass. */
  language: string;
  /** Whether the decoder improves a live stream's provisional words while workers have time to spare. */
  previews: boolean;
  /** Whether "comma", "new line" and their like become marks. Only in English. */
  dictation: boolean;
  /** Whether the words before a pause wait for those after it, which tell if the sentence goes on. That is for recordings. */
  hindsight: boolean;
}

const MAX_SPEAKERS = 20;

export const DEFAULT_SETTINGS: Readonly<Settings> = {
  quality: 'best',
  blockMs: 3000,
  fullOverlapMs: 1000,
  partialOverlapMs: 1500,
  pauseMs: 700,
  maxUtteranceMs: 30_000,
  alternatives: 3,
  graph: false,
  speakers: false,
  maxSpeakers: MAX_SPEAKERS,
  mend: false,
  forwardPass: true,
  language: ENGLISH_CODE,
  previews: true,
  dictation: false,
  hindsight: false,
  lastPass: 'all',
};

/** The least and the greatest value of each numeric setting. */
export const SETTING_RANGES = {
  blockMs: [500, 30_000],
  fullOverlapMs: [0, 5000],
  partialOverlapMs: [100, 5000],
  pauseMs: [200, 10_000],
  maxUtteranceMs: [5000, 60_000],
  alternatives: [0, 10],
  maxSpeakers: [1, MAX_SPEAKERS],
} as const;

/** No backward pass is longer: the greatest block and overlaps, and what they may stretch by. */
export const MAX_WINDOW_MS = 44_000;

const SETTING_CHOICES = {
  quality: QUALITIES,
  graph: [true, false],
  speakers: [true, false],
  mend: [true, false],
  forwardPass: [true, false],
  previews: [true, false],
  dictation: [true, false],
  hindsight: [true, false],
  lastPass: ['forward', 'backward', 'all'],
} as const;

/** `base` with the defined values of `changes`, checked as a whole. */
export function resolveSettings(changes: Partial<Settings>, base: Settings = DEFAULT_SETTINGS): Settings {
  const given = Object.entries(changes).filter(([name, value]) => name in base && value !== undefined);
  const settings: Settings = { ...base, ...Object.fromEntries(given) };
  for (const [name, [least, greatest]] of Object.entries(SETTING_RANGES)) {
    const value = settings[name as keyof typeof SETTING_RANGES];
    if (!Number.isInteger(value) || value < least || value > greatest) {
      throw new SettingsError(`${name} must be a whole number from ${least} to ${greatest}, not ${value}.`);
    }
  }
  for (const [name, choices] of Object.entries<readonly unknown[]>(SETTING_CHOICES)) {
    const value = settings[name as keyof typeof SETTING_CHOICES];
    if (!choices.includes(value))
      throw new SettingsError(`${name} must be ${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}, not ${value}.`);
  }
  const overlapMs = settings.fullOverlapMs + settings.partialOverlapMs;
  if (overlapMs >= settings.blockMs) {
    throw new SettingsError(
      `fullOverlapMs and partialOverlapMs add up to ${overlapMs}, which must be less than blockMs (${settings.blockMs}).`,
    );
  }
  const language = resolveLanguage(String(settings.language));
  if (settings.dictation && language !== ENGLISH_CODE) {
    throw new SettingsError(`dictation is only for English, so the language must be ${ENGLISH_CODE}, not ${language}.`);
  }
  return { ...settings, language };
}

/** The settings that shape a session's memory or its results as a whole, and so hold from its first audio on. */
export const FIXED_SETTINGS = [
  'quality',
  'blockMs',
  'fullOverlapMs',
  'partialOverlapMs',
  'graph',
  'speakers',
  'maxSpeakers',
  'mend',
  'forwardPass',
  'dictation',
  'hindsight',
  'lastPass',
] as const;

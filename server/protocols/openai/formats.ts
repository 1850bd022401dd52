import type { Utterance, Word } from '../../../clients/messages.js';
import { countLanguages } from '../../../clients/output/languages.js';
import { srtWriter, vttWriter } from '../../../clients/output/subtitles.js';
import { headingOf, nameOf, writeAll } from '../../../clients/output/text.js';
import type { Transcript } from '../../../clients/output/transcript.js';
import { unpunctuated, writtenWords } from '../../../clients/output/written-words.js';
import { LANGUAGES } from '../../../engine/text/languages.js';
import { labelOf } from './known-speakers.js';
import { logConfidence, logprobsOf } from './logprobs.js';

/** Typed clients need these, which tell of Whisper's decoding. The values pass the filters that are usual for them. */
const WHISPER_FIELDS = { seek: 0, tokens: [], temperature: 0, compression_ratio: 1, no_speech_prob: 0 };

export interface Transcription {
  readonly transcript: Transcript;
  readonly audioSeconds: number;
  readonly language: string;
  readonly listsLanguages: boolean;
  readonly granularities: readonly string[];
  readonly hasLogprobs: boolean;
  readonly keywords: readonly string[];
  readonly speakerNames: readonly string[];
}

/** As `verbose_json` has it, such as `german`. Undefined for anything but one language's code. */
export function nameOfLanguage(code = ''): string | undefined {
  return LANGUAGES[code]?.name.toLowerCase();
}

/** The field `languages`, the commonest first. */
export function listLanguages(utterances: Parameters<typeof countLanguages>[0]): object[] | undefined {
  const counts = countLanguages(utterances);
  return counts.length > 0 ? counts.map(([code]) => ({ code })) : undefined;
}

function meanLogConfidence(words: readonly Word[]): number {
  return words.reduce((sum, word) => sum + logConfidence(word), 0) / words.length;
}

/** A prompt's terms are guesses, so only a keyword that cannot be boosted is worth a warning. */
export function warningCodesOf({ transcript, keywords }: Transcription): string[] {
  const isRejected = transcript.vocabulary?.rejected.some(({ text }) => keywords.some((own) => own.startsWith(text)));
  return [...(isRejected ? ['rejected_terms'] : []), ...transcript.warnings.map(({ code }) => code)];
}

/** What JSON and the last event have alike. */
export function summaryOf(transcription: Transcription): object {
  const { transcript, hasLogprobs, listsLanguages } = transcription;
  const codes = warningCodesOf(transcription);
  return {
    text: transcript.text,
    languages: listsLanguages ? listLanguages(transcript.utterances) : undefined,
    logprobs: hasLogprobs ? logprobsOf(transcript.words) : undefined,
    backpass_warnings: codes.length > 0 ? codes : undefined,
  };
}

function usageOf(audioSeconds: number): object {
  return { type: 'duration', seconds: Math.ceil(audioSeconds) };
}

function brief(transcription: Transcription): object {
  return { ...summaryOf(transcription), usage: usageOf(transcription.audioSeconds) };
}

function verbose(transcription: Transcription): object {
  const { transcript, audioSeconds, granularities } = transcription;
  const language = nameOfLanguage(transcript.language) ?? transcription.language;
  const segments = transcript.utterances.map(({ text, words, speaker, channel }, id) => ({
    id,
    speaker,
    channel,
    start: words[0].start,
    end: words[words.length - 1].end,
    // Clients join segments as they are.
    text: ` ${text}`,
    avg_logprob: meanLogConfidence(words),
    ...WHISPER_FIELDS,
  }));
  const words = writtenWords(transcript.words).map(({ written, start, end, speaker, channel }) => ({
    word: unpunctuated(written),
    speaker,
    channel,
    start,
    end,
  }));
  return {
    task: 'transcribe',
    language: transcript.warnings.some(({ code }) => code === 'foreign_speech') ? 'unknown' : language,
    duration: audioSeconds,
    ...brief(transcription),
    segments: granularities.includes('segment') ? segments : undefined,
    words: granularities.includes('word') ? words : undefined,
  };
}

export function diarizedSegment(
  { index, speaker = 0, channel, text, words }: Utterance,
  speakerNames: readonly string[],
): { type: string; id: string } {
  const fields = {
    start: words[0].start,
    end: words[words.length - 1].end,
    text,
    speaker: labelOf(speaker, channel, speakerNames),
  };
  return { type: 'transcript.text.segment', id: `seg_${index}`, ...fields };
}

function diarized(transcription: Transcription): object {
  const { transcript, speakerNames } = transcription;
  const segments = transcript.utterances.map((utterance) => diarizedSegment(utterance, speakerNames));
  return { task: 'transcribe', duration: transcription.audioSeconds, ...brief(transcription), segments };
}

function textOf({ transcript: { text, utterances }, speakerNames }: Transcription): string {
  if (!utterances.some((utterance) => nameOf(utterance))) return `${text}\n`;
  return utterances.map((utterance) => `${headingOf(utterance, speakerNames)}${utterance.text}\n`).join('');
}

function plain(text: string, type = 'text/plain'): Response {
  return new Response(text, { headers: { 'content-type': `${type}; charset=utf-8` } });
}

interface Format {
  answer(transcription: Transcription): Response;
  /** Whether server-sent events can stand for it. */
  readonly streams?: boolean;
  readonly hasSpeakers?: boolean;
}

export const FORMATS: Record<string, Format> = {
  json: { answer: (transcription) => Response.json(brief(transcription)), streams: true },
  text: { answer: (transcription) => plain(textOf(transcription)), streams: true },
  srt: {
    answer: ({ transcript, speakerNames }) => plain(writeAll(srtWriter({ speakerNames }), transcript.utterances)),
  },
  vtt: {
    answer: ({ transcript, speakerNames }) =>
      plain(writeAll(vttWriter({ speakerNames }), transcript.utterances), 'text/vtt'),
  },
  verbose_json: { answer: (transcription) => Response.json(verbose(transcription)) },
  diarized_json: {
    answer: (transcription) => Response.json(diarized(transcription)),
    streams: true,
    hasSpeakers: true,
  },
};

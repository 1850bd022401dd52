import type { Word } from '../../../clients/messages.js';
import { formatSrt, formatVtt } from '../../output/subtitles.js';
import type { Transcript } from '../../output/transcript.js';
import { unpunctuated, writtenWords } from '../../output/written-words.js';

/** The least that a confidence counts as, since the logarithm of 0 is no JSON number. */
const LEAST_CONFIDENCE = 1e-4;

/** Typed clients need these, which tell of Whisper's decoding. The values pass the filters that are usual for them. */
const WHISPER_FIELDS = { seek: 0, tokens: [], temperature: 0, compression_ratio: 1, no_speech_prob: 0 };

export interface Transcription {
  readonly transcript: Transcript;
  readonly audioSeconds: number;
  readonly language: string;
  readonly granularities: readonly string[];
}

function meanLogConfidence(words: readonly Word[]): number {
  return (
    words.reduce((sum, { confidence }) => sum + Math.log(Math.max(confidence, LEAST_CONFIDENCE)), 0) / words.length
  );
}

function usageOf(audioSeconds: number): object {
  return { type: 'duration', seconds: Math.ceil(audioSeconds) };
}

function brief({ transcript, audioSeconds }: Transcription): object {
  return { text: transcript.text, usage: usageOf(audioSeconds) };
}

function verbose(transcription: Transcription): object {
  const { transcript, audioSeconds, language, granularities } = transcription;
  const segments = transcript.utterances.map(({ text, words }, id) => ({
    id,
    start: words[0].start,
    end: words[words.length - 1].end,
    // Clients join segments as they are.
    text: ` ${text}`,
    avg_logprob: meanLogConfidence(words),
    ...WHISPER_FIELDS,
  }));
  const words = writtenWords(transcript.words).map(({ written, start, end }) => ({
    word: unpunctuated(written),
    start,
    end,
  }));
  return {
    task: 'transcribe',
    language,
    duration: audioSeconds,
    ...brief(transcription),
    segments: granularities.includes('segment') ? segments : undefined,
    words: granularities.includes('word') ? words : undefined,
  };
}

function plain(text: string, type = 'text/plain'): Response {
  return new Response(text, { headers: { 'content-type': `${type}; charset=utf-8` } });
}

interface Format {
  answer(transcription: Transcription): Response;
  /** Whether server-sent events can stand for it. */
  readonly streams?: boolean;
}

export const FORMATS: Record<string, Format> = {
  json: { answer: (transcription) => Response.json(brief(transcription)), streams: true },
  text: { answer: ({ transcript }) => plain(`${transcript.text}\n`), streams: true },
  srt: { answer: ({ transcript }) => plain(formatSrt(transcript)) },
  vtt: { answer: ({ transcript }) => plain(formatVtt(transcript), 'text/vtt') },
  verbose_json: { answer: (transcription) => Response.json(verbose(transcription)) },
};

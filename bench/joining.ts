import { type Recording, SAMPLE_RATE } from './speech-sets.js';

const FRAME_SAMPLES = SAMPLE_RATE / 100;
/** Kept on each side, for the weak sounds that begin and end words. */
const MARGIN_FRAMES = 8;
/** Speech is louder than this share of the way from the recording's noise to its peak, in decibels. */
const SPEECH_LEVEL = 0.35;
/** Digital silence would otherwise pass for the noise level. */
const MAX_RANGE_DB = 55;
/** About a word's length. */
const CUT_REACH_FRAMES = 30;

function levelDb(frame: Int16Array): number {
  return 10 * Math.log10(1 + frame.reduce((energy, sample) => energy + sample * sample, 0) / FRAME_SAMPLES);
}

function framesOf({ samples }: Recording, start: number, end: number): Int16Array {
  return samples.subarray(Math.max(0, start) * FRAME_SAMPLES, end * FRAME_SAMPLES);
}

/** Whether each frame is speech. */
function speechFrames(recording: Recording): boolean[] {
  const frameCount = Math.ceil(recording.samples.length / FRAME_SAMPLES);
  const levelsDb = Float64Array.from({ length: frameCount }, (_, frame) =>
    levelDb(framesOf(recording, frame, frame + 1)),
  );
  const sortedDb = levelsDb.toSorted();
  const peakDb = sortedDb[frameCount - 1];
  const noiseDb = Math.max(sortedDb[Math.floor(frameCount / 20)], peakDb - MAX_RANGE_DB);
  return Array.from(levelsDb, (frameDb) => frameDb >= noiseDb + SPEECH_LEVEL * (peakDb - noiseDb));
}

/** Cuts the silence before the first word and after the last. */
export function trimSilence(recording: Recording): Recording {
  const isSpeech = speechFrames(recording);
  const [first, last] = [isSpeech.indexOf(true), isSpeech.lastIndexOf(true)];
  return { ...recording, samples: framesOf(recording, first - MARGIN_FRAMES, last + 1 + MARGIN_FRAMES) };
}

/** The samples at which speech has been followed by so much silence. */
export function silenceEnds(recording: Recording, silenceMs: number): number[] {
  let silentFrames = Number.POSITIVE_INFINITY;
  return speechFrames(recording).flatMap((isSpeech, frame) => {
    silentFrames = isSpeech ? 0 : silentFrames + 1;
    return silentFrames * FRAME_SAMPLES === (silenceMs * SAMPLE_RATE) / 1000 ? (frame + 1) * FRAME_SAMPLES : [];
  });
}

/** The middle of the quietest frame near a sample, which mostly lies between two words. */
export function quietestSample(recording: Recording, near: number): number {
  const first = Math.floor(near / FRAME_SAMPLES) - CUT_REACH_FRAMES;
  const levelsDb = Array.from({ length: CUT_REACH_FRAMES }, (_, index) =>
    levelDb(framesOf(recording, first + index, first + index + 1)),
  );
  return (first + levelsDb.indexOf(Math.min(...levelsDb)) + 0.5) * FRAME_SAMPLES;
}

export function joinRecordings(id: string, recordings: readonly Recording[]): Recording {
  const samples = new Int16Array(recordings.reduce((count, part) => count + part.samples.length, 0));
  let offset = 0;
  for (const part of recordings) {
    samples.set(part.samples, offset);
    offset += part.samples.length;
  }
  return {
    id,
    speaker: id,
    text: recordings.map(({ text }) => text).join(' '),
    language: recordings[0]?.language,
    samples,
  };
}

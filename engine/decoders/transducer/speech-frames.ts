import type { Block } from '../../decoding/block.js';
import { ENCODER_FRAME_SAMPLES } from '../../model/transducer.js';
import type { TimedWord } from '../../search/graph/word-graph.js';
import { type HeardWindow, LEAD_SAMPLES } from './block-encoder.js';
import { FRAME_RATIO } from './hearing.js';

/** By its level alone, a frame holds speech if it is within so many dB of the window's loudest, and so many above its faintest. */
const BELOW_PEAK_DB = 25;
const ABOVE_FLOOR_DB = 10;

/** How many of some of the encoder's frames hold speech. */
export type SpeechFrames = (startFrame: number, endFrame: number) => number;

/** The frames of `words` are the session's, from the start of the speech. */
export function speechOfWords(words: readonly TimedWord[]): SpeechFrames {
  return (startFrame, endFrame) =>
    words.reduce((frames, word) => {
      const overlap =
        Math.min(endFrame, word.endFrame / FRAME_RATIO) - Math.max(startFrame, word.startFrame / FRAME_RATIO);
      return frames + Math.max(0, overlap);
    }, 0);
}

/** For any language. */
export function speechOfLevels({ span, samples }: HeardWindow, block: Block): SpeechFrames {
  const levels = Array.from({ length: span.endFrame - span.startFrame }, (_, frame) => {
    const first = LEAD_SAMPLES + frame * ENCODER_FRAME_SAMPLES;
    let energy = Number.MIN_VALUE;
    for (let at = first; at < first + ENCODER_FRAME_SAMPLES; at++) energy += samples[at] * samples[at];
    return 10 * Math.log10(energy);
  });
  const least = Math.max(Math.max(...levels) - BELOW_PEAK_DB, Math.min(...levels) + ABOVE_FLOOR_DB);
  const isSpeech = levels.map((level, index) => {
    const frame = span.speechFrame + Math.floor((span.startFrame + index) * FRAME_RATIO);
    return level > least && !block.isNonSpeech(frame, frame + 1);
  });
  return (startFrame, endFrame) =>
    isSpeech.slice(Math.max(0, startFrame - span.startFrame), Math.max(0, endFrame - span.startFrame)).filter(Boolean)
      .length;
}

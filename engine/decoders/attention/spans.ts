import type { DecodedHypothesis, DecodedWord } from '../../decoding/n-best-graph.js';
import { MAX_AUDIO_FRAMES } from '../../network/decoder.js';
import type { EncodedWindow } from './encoded-window.js';
import type { RescoringRequest } from './request.js';

/** A window that is too long for the decoder is taken in spans of 12 s. The last 2 s of each stay open, and the next reaches 2 s further back. */
const SPAN_FRAMES = 500;
const OVERLAP_FRAMES = 84;

type RescoreSpan = (span: EncodedWindow, request: RescoringRequest) => DecodedHypothesis[];

/** Rescores a window of any length. Only its last span gives rival hypotheses. */
export function rescoreInSpans(
  window: EncodedWindow,
  request: RescoringRequest,
  rescore: RescoreSpan,
): DecodedHypothesis[] {
  const endFrame = window.startFrame + window.paddedFrameCount;
  let { startFrame } = window;
  let earlier: DecodedWord[] = [];
  let { prefix } = request;
  const onward = (): RescoringRequest => ({ ...request, prefix, earlier: [...(request.earlier ?? []), ...earlier] });
  while (endFrame - startFrame > MAX_AUDIO_FRAMES) {
    const span = { ...spanFrom(window, startFrame), frameCount: SPAN_FRAMES, paddedFrameCount: SPAN_FRAMES };
    const [{ words }] = rescore(span, { ...onward(), isFinal: false });
    const openFrame = startFrame + SPAN_FRAMES - OVERLAP_FRAMES;
    const settled = words.slice(0, Math.max(prefix.length, countBefore(words, openFrame)));
    const passedCount = countBefore(settled, openFrame - OVERLAP_FRAMES);
    earlier = [...earlier, ...settled.slice(0, passedCount)];
    prefix = settled.slice(passedCount);
    // However long a word is, the next span moves on.
    const nextWordFrame = Math.min(words[passedCount]?.startFrame ?? openFrame, openFrame - OVERLAP_FRAMES);
    startFrame = Math.max(startFrame + OVERLAP_FRAMES, nextWordFrame);
  }
  const hypotheses = rescore(spanFrom(window, startFrame), onward());
  return hypotheses.map(({ words, logProb }) => ({ words: [...earlier, ...words], logProb }));
}

function spanFrom(window: EncodedWindow, startFrame: number): EncodedWindow {
  const skipped = startFrame - window.startFrame;
  return {
    network: window.network,
    startFrame,
    frameCount: window.frameCount - skipped,
    paddedFrameCount: window.paddedFrameCount - skipped,
    encoding: window.encoding.from(skipped),
    scores: window.scores.from(skipped),
  };
}

/** How many words end by `frame`, without parting those that are written as one. */
function countBefore(words: readonly DecodedWord[], frame: number): number {
  return words.findLastIndex(({ endFrame }, index) => endFrame <= frame && words[index + 1]?.written !== '') + 1;
}

/** Where each block's search starts, and which words can no longer change. Only this file moves those marks. */
import type { FrameClock } from '../model/frame-clock.js';

/**
 * The marks in the utterance in progress, between two blocks. All are frames of the session.
 *
 * ```
 * utterance         start            stable   settled         end             the next block's end
 *     ├───────────────┬─────────────────┬────────┬─────────────┤· · · · · · · · · · · ·┤
 *     │◄───── final words, as written ─►│◄ last ►│◄── open ───►│◄──── new audio ──────►│
 *                     │◄──────── the next window, which both later passes search ─────►│
 * ```
 *
 * After the backward pass alone, `settled` is always `stable`. These hold after every block:
 *
 * 1. `utterance <= start <= end`, and `utterance <= stable <= settled <= end`. `start` may lie on either side of `stable`.
 * 2. No mark ever moves back, so a stable word stays stable.
 * 3. The window holds both overlaps, and reaches back no further than the session's rings do: see `historyMs`.
 * 4. `stable` and `settled` fall between words, and never between words that are written as one.
 * 5. After a network, an open word lies wholly in the next window, unless it is longer than `LONGEST_WORD_MS`.
 */
export interface Window {
  readonly utteranceFrame: number;
  /** The next block is decoded from here. */
  readonly startFrame: number;
  /** The best path's words up to here stay as they are. */
  readonly stableFrame: number;
  /** Those up to here stay too, but for the punctuation after the last. */
  readonly settledFrame: number;
  /** A forced cut may come up to here. */
  readonly lastCutFrame: number;
  /** How far the word graph reaches. */
  readonly endFrame: number;
}

/** A word of the best path. */
export interface PathWord {
  readonly startFrame: number;
  readonly endFrame: number;
  /** Whether it is written as one with the word before it, as the last word of "1984" is. */
  readonly continuesForm: boolean;
}

export interface OverlapSettings {
  /** How far the detailed pass runs on into the block before, where that one's last words were only a guess. */
  readonly fullOverlapMs: number;
  /** How much further it may run to find its way into the existing word graph. */
  readonly partialOverlapMs: number;
}

/** The overlaps stretch by up to this much to take in a whole word. A block stops this far short of its audio at most. */
export const LONGEST_WORD_MS = 1000;
/** Whatever the full overlap, a window's very last words are too unsure to settle. */
const LEAST_OPEN_MS = 300;
/** The decoder gains from hearing this much more of the settled words than the backward pass needs. */
const CONTEXT_MS = 1000;
/** A block that falls due in a pause waits up to this long, since the pause may end the utterance and save a search. */
export const PAUSE_WAIT_MS = 700;
/** A cut leaves at least this much to the next utterance, since a block's last words are unsure. */
const CUT_MARGIN_MS = 1000;
/** The audio is ahead of the forward pass by less than this. */
const LOOK_AHEAD_MS = 1000;

/** How much of its past a session has to keep, so that every window finds its audio and word ends. */
export function historyMs(settings: OverlapSettings & { readonly blockMs: number }): number {
  return settings.blockMs + overlapReachMs(settings) + PAUSE_WAIT_MS + LOOK_AHEAD_MS;
}

function overlapReachMs({ fullOverlapMs, partialOverlapMs }: OverlapSettings): number {
  return fullOverlapMs + partialOverlapMs + 2 * LONGEST_WORD_MS;
}

export function openWindow(frame: number): Window {
  return {
    utteranceFrame: frame,
    startFrame: frame,
    stableFrame: frame,
    settledFrame: frame,
    lastCutFrame: frame,
    endFrame: frame,
  };
}

/** The window of the utterance that follows a forced cut. */
export function windowAfterCut(window: Window, cutFrame: number): Window {
  return raise(window, { ...openWindow(cutFrame), endFrame: window.endFrame });
}

/** The next backward pass may join the graph from the window's start up to here, where the full overlap begins. */
export function lastJoinFrame(endFrame: number, clock: FrameClock, { fullOverlapMs }: OverlapSettings): number {
  return endFrame - clock.framesIn(fullOverlapMs);
}

export interface SearchedBlock {
  readonly endFrame: number;
  readonly words: readonly PathWord[];
  /** The frame up to which the best paths to all nodes from `frame` on agree. */
  agreementFrame(frame: number): number;
}

/**
 * After the backward pass alone. The partial overlap stretches to hold the start of a word, if one is near enough.
 * The next block joins the graph there or later, so the words that all those nodes agree on are stable.
 */
export function slideAfterSearch(
  window: Window,
  { endFrame, words, agreementFrame }: SearchedBlock,
  clock: FrameClock,
  overlaps: OverlapSettings,
): Window {
  const joinFrame = lastJoinFrame(endFrame, clock, overlaps);
  const latestStart = joinFrame - clock.framesIn(overlaps.partialOverlapMs);
  const earliestStart = Math.max(window.startFrame, latestStart - clock.framesIn(LONGEST_WORD_MS));
  const wordStart = words.findLast((word) => word.startFrame <= joinFrame)?.startFrame ?? latestStart;
  const startFrame = Math.max(earliestStart, Math.min(latestStart, wordStart));
  const stableFrame = agreementFrame(startFrame);
  const lastCutFrame = endFrame - clock.framesIn(CUT_MARGIN_MS);
  return raise(window, { startFrame, stableFrame, settledFrame: stableFrame, lastCutFrame, endFrame });
}

export interface WrittenBlock {
  readonly endFrame: number;
  /** How far the audio reached. A network hears a little beyond the block's end. */
  readonly heardFrame: number;
  readonly words: readonly PathWord[];
}

/** A sentence's first few words are a poor prefix, so the next window hears them afresh if it can reach that far. */
export function settlesNothing(
  window: Window,
  heardFrame: number,
  clock: FrameClock,
  overlaps: OverlapSettings,
): boolean {
  const isUnmoved = window.startFrame === window.utteranceFrame && window.settledFrame === window.utteranceFrame;
  return isUnmoved && heardFrame - window.utteranceFrame <= clock.framesIn(overlapReachMs(overlaps));
}

/** After a network has written the words. Those before the full overlap settle, and the next window starts `leadInFrames` before one of them. */
export function slideAfterSettling(
  window: Window,
  { endFrame, heardFrame, words }: WrittenBlock,
  clock: FrameClock,
  overlaps: OverlapSettings,
  leadInFrames: number,
): Window {
  if (settlesNothing(window, heardFrame, clock, overlaps)) return raise(window, { endFrame });
  const openFrame = heardFrame - clock.framesIn(Math.max(overlaps.fullOverlapMs, LEAST_OPEN_MS));
  const lastSettled = words.findLast(
    (word, index) => word.endFrame <= openFrame && word.endFrame < endFrame && !words[index + 1]?.continuesForm,
  );
  const settledFrame = Math.max(window.settledFrame, lastSettled?.endFrame ?? 0);
  const lastForm = words.findLast((word) => word.endFrame <= settledFrame && !word.continuesForm);
  const latestStart = Math.min(openFrame - clock.framesIn(overlaps.partialOverlapMs + CONTEXT_MS), endFrame);
  const startFrame = startAtWord(words, latestStart, clock, leadInFrames);
  const moved = raise(window, { startFrame, stableFrame: lastForm?.startFrame ?? 0, settledFrame, endFrame });
  // The next window must hear the settled words again, so they cannot go with a finished utterance.
  return raise(moved, { lastCutFrame: Math.min(moved.startFrame, moved.stableFrame) });
}

/** No window starts earlier than this after a block that has heard up to `heardFrame`. */
export function earliestStartFrame(heardFrame: number, clock: FrameClock, overlaps: OverlapSettings): number {
  return heardFrame - clock.framesIn(overlapReachMs(overlaps));
}

/** After a decoder that says itself which words have settled. It hears none of them again, but the lattice needs its overlaps. */
export function slideAfterTransducing(
  window: Window,
  { heardFrame, ...marks }: Pick<Window, 'stableFrame' | 'settledFrame' | 'endFrame'> & { readonly heardFrame: number },
  clock: FrameClock,
  overlaps: OverlapSettings,
): Window {
  const latestStart = lastJoinFrame(marks.endFrame, clock, overlaps) - clock.framesIn(overlaps.partialOverlapMs);
  const earliestStart = Math.min(marks.endFrame, earliestStartFrame(heardFrame, clock, overlaps));
  const moved = raise(window, {
    ...marks,
    startFrame: Math.max(earliestStart, Math.min(latestStart, marks.settledFrame)),
  });
  return raise(moved, { lastCutFrame: Math.min(moved.startFrame, moved.stableFrame) });
}

/** Just before the last written form that starts by `latestStart`, or `latestStart` itself if none is near. */
function startAtWord(words: readonly PathWord[], latestStart: number, clock: FrameClock, leadInFrames: number): number {
  const index = words.findLastIndex((word) => word.startFrame <= latestStart && !word.continuesForm);
  const word = words[index];
  if (!word || word.startFrame < latestStart - clock.framesIn(LONGEST_WORD_MS)) return latestStart;
  return Math.max(word.startFrame - leadInFrames, words[index - 1]?.endFrame ?? 0);
}

/** Moves marks forward, and leaves those that would move back. */
function raise(window: Window, marks: Partial<Window>): Window {
  const later = (mark: keyof Window): number => Math.max(window[mark], marks[mark] ?? 0);
  return {
    utteranceFrame: later('utteranceFrame'),
    startFrame: later('startFrame'),
    stableFrame: later('stableFrame'),
    settledFrame: later('settledFrame'),
    lastCutFrame: later('lastCutFrame'),
    endFrame: later('endFrame'),
  };
}

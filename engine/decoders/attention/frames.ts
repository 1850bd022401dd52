/** Lengths in this decoder's frames of 24 ms, which are those of its model's forward pass and so the session's too. */

/** The most that a window hears of the speech before a pause. */
export const MAX_CONTEXT_FRAMES = 144;
/** The longest window that the settings allow, with its context, in whole tiles. */
export const MAX_WINDOW_FRAMES = 1856 + MAX_CONTEXT_FRAMES;
/** A word's sound begins a little before its first phone is heard. Whoever cuts the audio at a word keeps so much. */
export const LEAD_IN_FRAMES = 8;
/** Where the audio stops in mid-speech, its last frames may hold a part of a word, and need no explanation. */
export const CUT_OFF_FRAMES = 8;
/** By how much the lattice and the aligner may differ on when a word was said. */
export const SLACK_FRAMES = 2;
/** Silence before so short a clip makes the decoder add a word to it, unless phrases hold it back. */
export const LONE_WORD_FRAMES = 31;

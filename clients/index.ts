/** `backpass/client`: what an app needs to follow a stream. It has no dependencies. */
export { applyGraph, applyTranscript, type WordGraph } from './diffs.js';
export type { ClientMessage, ServerMessage, Word } from './messages.js';

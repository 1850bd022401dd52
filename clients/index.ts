/** `backpass/client`: speech to text through a Backpass server, for browsers, React Native, Node and Deno. */
export { applyGraph, applyTranscript, type WordGraph } from './diffs.js';
export { SpeechError } from './errors.js';
export type { SpeechEvent } from './events.js';
export type { ClientMessage, ServerMessage, Word } from './messages.js';
export { type ListenOptions, listen } from './microphone.js';
export type { ConnectOptions, Settings } from './options.js';
export type { Rival } from './rivals.js';
export { connect, type SpeechStream } from './speech-stream.js';

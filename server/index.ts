/** `backpass`: embed the server, or recognise in process. */
export { decodeAudio } from './audio/decode-audio.js';
export { StreamError } from './errors.js';
export { createHandler, type Handler, type HandlerOptions } from './handler.js';
export { type ServeOptions, type Server, serve } from './serve.js';
export type { StreamOptions } from './service.js';
export { Transcriber } from './transcriber.js';
export type { Transcript } from './transcript.js';

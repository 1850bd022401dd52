/** `backpass`: embed the server, or recognise in process. */

export type { Transcript } from '../clients/output/transcript.js';
export { Aligner, type AlignerOptions, type AlignOptions } from './alignment/aligner.js';
export type { Alignment } from './alignment/alignment.js';
export { decodeAudio } from './audio/decode-audio.js';
export { StreamError } from './contract/errors.js';
export { createHandler, type Handler, type HandlerOptions } from './hosting/handler.js';
export { type ServeOptions, type Server, serve } from './hosting/serve.js';
export type { StreamOptions } from './recognition/service.js';
export { Transcriber } from './recognition/transcriber.js';

/** What a client may bring. docs/operations.md lists these, and what happens past each. */
const MEBIBYTE = 2 ** 20;

/** Below the 64 MiB at which Deno drops a client without a word. */
export const MAX_FRAME_BYTES = 50 * MEBIBYTE;
/** JSON is parsed on the thread that serves every stream. */
export const MAX_TEXT_LENGTH = MEBIBYTE;
/** The base64 of one event of OpenAI's Realtime API, which is not parsed as JSON. */
export const MAX_APPENDED_LENGTH = 15 * MEBIBYTE;
export const MAX_JSON_DEPTH = 16;
export const MAX_UNSENT_BYTES = 16 * MEBIBYTE;

export const MAX_UPLOAD_BYTES = 2048 * MEBIBYTE;
/** All of a form but its file and its samples of voices. */
export const MAX_FIELDS_BYTES = 8 * MEBIBYTE;
/** Those samples together, in base64: four of 10 s, at 48 kHz in two channels of 24 bits. */
export const MAX_REFERENCES_BYTES = 16 * MEBIBYTE;
/** For all the uploads that are kept until they are whole, in bytes. */
export const UPLOAD_ROOM = { memory: 64 * MEBIBYTE, disk: 4 * MAX_UPLOAD_BYTES };
/** How long a client may send nothing of an upload, and how long if another upload needs its room. */
export const UPLOAD_STALL_SECONDS = 30;
export const UPLOAD_GIVE_WAY_SECONDS = 5;

/** Digital silence in FLAC takes three times as much, and speech a hundred. The allowance is for long gaps. */
export const DECODED_AUDIO = { leastBytesPerSecond: 8, allowanceSeconds: 600 };

/** With `multichannel`. */
export const MAX_SEPARATE_CHANNELS = 20;

/** Fewer than there may be speakers, so that strangers still get numbers of their own. */
export const MAX_KNOWN_SPEAKERS = 16;
/** Of a longer sample of a voice, the rest is not heard. */
export const MAX_SAMPLE_SECONDS = 30;

/** Asterisk and FreeSWITCH send no config, and count on the rate. */
export const DEFAULT_VOSK_SAMPLE_RATE = 8000;
export const DEFAULT_IDLE_SECONDS = 300;
/** Edge hosts kill a process 5 s after their signal. */
export const DEFAULT_SHUTDOWN_SECONDS = 4;

export function inMebibytes(bytes: number): string {
  return `${bytes / MEBIBYTE} MiB`;
}

/** What a client may bring. docs/operations.md lists these, and what happens past each. */
const MEBIBYTE = 2 ** 20;

/** Below the 64 MiB at which Deno drops a client without a word. */
export const MAX_FRAME_BYTES = 50 * MEBIBYTE;
/** JSON is parsed on the thread that serves every stream. */
export const MAX_TEXT_LENGTH = MEBIBYTE;
export const MAX_JSON_DEPTH = 16;
export const MAX_UPLOAD_BYTES = 64 * MEBIBYTE;
export const MAX_UNSENT_BYTES = 16 * MEBIBYTE;

/** Digital silence in FLAC takes three times as much, and speech a hundred. The allowance is for long gaps. */
export const DECODED_AUDIO = { leastBytesPerSecond: 8, allowanceSeconds: 600 };

/** With `multichannel`. */
export const MAX_SEPARATE_CHANNELS = 20;

/** Asterisk and FreeSWITCH send no config, and count on the rate. */
export const DEFAULT_VOSK_SAMPLE_RATE = 8000;
export const DEFAULT_IDLE_SECONDS = 300;
/** Edge hosts kill a process 5 s after their signal. */
export const DEFAULT_SHUTDOWN_SECONDS = 4;

export function inMebibytes(bytes: number): string {
  return `${bytes / MEBIBYTE} MiB`;
}

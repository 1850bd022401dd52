import type { Surround } from '../surround/layouts.js';

/**
 * Turns the packets of one track into audio. Each loads its library with its first packet of audio, and has a
 * WebAssembly instance of its own, so that a trap harms no other stream.
 */
export interface Codec {
  readonly name: string;
  readonly sampleRate: number;
  readonly channels: number;
  readonly surround?: Surround;
  /** How many of the first samples come before the start of the recording. */
  readonly delaySamples: number;
  /** By how many samples a packet's audio may lag the container's time for it. */
  readonly lagSamples?: number;
  /** Each channel's samples; no channels for a packet that holds no audio, and undefined for a damaged one. */
  decode(packet: Uint8Array): Promise<readonly Float32Array[] | undefined>;
}

/** Waits for a decoder of the wasm-audio-decoders family to have its instance. */
export async function whenReady<Library extends { ready: Promise<void> }>(library: Library): Promise<Library> {
  await library.ready;
  return library;
}

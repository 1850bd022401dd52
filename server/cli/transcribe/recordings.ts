import { createReadStream } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { AudioFormat } from '../../audio/audio-input.js';
import { ContainerDecoder } from '../../audio/container.js';
import type { Pcm } from '../../audio/decoder.js';
import type { Warn } from '../../errors.js';

export const STANDARD_INPUT = '-';
const LIVE_CHUNK_SECONDS = 0.05;

export interface Recording {
  readonly audio: AsyncIterable<Uint8Array>;
  readonly format: AudioFormat;
}

async function* readBytes(file: string): AsyncGenerator<Uint8Array> {
  let isEmpty = true;
  for await (const chunk of file === STANDARD_INPUT ? process.stdin : createReadStream(file)) {
    isEmpty = false;
    yield chunk;
  }
  if (isEmpty) throw new Error('The file is empty.');
}

async function* readPcm(file: string, warn: Warn): AsyncGenerator<Pcm, void> {
  const decoder = new ContainerDecoder(warn);
  for await (const chunk of readBytes(file)) yield* decoder.decode(chunk);
  yield* decoder.end();
}

/** The file as it is, as fast as it is taken. */
export function openRecording(file: string): Recording {
  return { audio: readBytes(file), format: {} };
}

/** The file as a microphone would give it: raw samples, none of them before its time. */
export async function openAtRealTimePace(file: string, warn: Warn): Promise<Recording> {
  const pieces = readPcm(file, warn);
  const first = await pieces.next();

  async function* play(): AsyncGenerator<Uint8Array> {
    let dueAt = performance.now();
    try {
      for (let piece = first; !piece.done; piece = await pieces.next()) {
        const { samples, sampleRate } = piece.value;
        const chunkSamples = Math.round(LIVE_CHUNK_SECONDS * sampleRate);
        for (let start = 0; start < samples.length; start += chunkSamples) {
          const chunk = samples.slice(start, start + chunkSamples);
          dueAt += (1000 * chunk.length) / sampleRate;
          if (dueAt > performance.now()) await sleep(dueAt - performance.now());
          yield new Uint8Array(chunk.buffer);
        }
      }
    } finally {
      await pieces.return();
    }
  }
  return { audio: play(), format: { encoding: 'f32le', sampleRate: first.value?.sampleRate } };
}

/** The length that a file's header gives, if it gives one. Faults are left for the recognition to report. */
export async function readSeconds(file: string): Promise<number | undefined> {
  try {
    for await (const { totalSeconds } of readPcm(file, () => {})) return totalSeconds;
  } catch {}
  return undefined;
}

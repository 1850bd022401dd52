import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { type AudioFormat, AudioInput } from '../../audio/audio-input.js';
import { readSamples } from '../../audio/decode-audio.js';
import { type Planes, planeOf } from '../../audio/decoder.js';
import type { Warn } from '../../contract/errors.js';

export const STANDARD_INPUT = '-';
const LIVE_SAMPLE_RATE = 16_000;
const LIVE_CHUNK_SAMPLES = 800;

export interface Recording {
  readonly audio: AsyncIterable<Uint8Array>;
  readonly format: AudioFormat;
}

async function* readBytes(file: string): AsyncGenerator<Uint8Array> {
  let isEmpty = true;
  if (file !== STANDARD_INPUT && (await stat(file)).isDirectory()) throw new Error('The folder has no recordings.');
  for await (const chunk of file === STANDARD_INPUT ? process.stdin : createReadStream(file)) {
    isEmpty = false;
    yield chunk;
  }
  if (isEmpty) throw new Error('The file is empty.');
}

/** The file as it is, as fast as it is taken. */
export function openRecording(file: string, format: AudioFormat): Recording {
  return { audio: readBytes(file), format };
}

function interleave(planes: Planes, channels: number): Float32Array {
  const own = Array.from({ length: channels }, (_, channel) => planeOf(planes, channel));
  return new Float32Array(channels * planes[0].length).map((_, at) => own[at % channels][Math.floor(at / channels)]);
}

/** The file as a microphone would give it: raw samples, none of them before its time. */
export async function openAtRealTimePace(file: string, format: AudioFormat, warn: Warn): Promise<Recording> {
  const pieces = readSamples(readBytes(file), new AudioInput(format, LIVE_SAMPLE_RATE, warn));
  const first = await pieces.next();
  const channels = first.value?.length ?? 1;

  async function* play(): AsyncGenerator<Uint8Array> {
    let dueAt = performance.now();
    try {
      for (let piece = first; !piece.done; piece = await pieces.next()) {
        if (piece.value.length > channels)
          throw new Error('The recording gains channels on the way. Convert it to WAV.');
        const samples = interleave(piece.value, channels);
        for (let start = 0; start < samples.length; start += channels * LIVE_CHUNK_SAMPLES) {
          const chunk = samples.slice(start, start + channels * LIVE_CHUNK_SAMPLES);
          dueAt += (1000 * chunk.length) / channels / LIVE_SAMPLE_RATE;
          if (dueAt > performance.now()) await sleep(dueAt - performance.now());
          yield new Uint8Array(chunk.buffer);
        }
      }
    } finally {
      await pieces.return();
    }
  }
  const { multichannel } = format;
  return { audio: play(), format: { encoding: 'f32le', sampleRate: LIVE_SAMPLE_RATE, channels, multichannel } };
}

/** The length that a file's header gives, if it gives one. Faults are left for the recognition to report. */
export async function readSeconds(file: string): Promise<number | undefined> {
  const input = new AudioInput({}, LIVE_SAMPLE_RATE, () => {});
  try {
    for await (const _ of readSamples(readBytes(file), input)) break;
  } catch {}
  return input.totalSeconds;
}

import { type ConnectOptions, connect, SpeechError, type SpeechStream } from '../../index.js';

const SAMPLE_RATE = 16_000;
const CHUNK_MS = 40;

export interface Source {
  readonly stream: SpeechStream;
  /** Where there is one to play again. */
  readonly recording?: Blob;
}

/** In one channel. */
async function decode(bytes: ArrayBuffer): Promise<AudioBuffer> {
  const decoded = await new OfflineAudioContext(1, 1, SAMPLE_RATE).decodeAudioData(bytes);
  const mixer = new OfflineAudioContext(1, decoded.length, SAMPLE_RATE);
  sound(mixer, decoded);
  return mixer.startRendering();
}

function sound(context: BaseAudioContext, buffer: AudioBuffer): void {
  const source = new AudioBufferSourceNode(context, { buffer });
  source.connect(context.destination);
  source.start();
}

function connectRaw(url: string, options: ConnectOptions): SpeechStream {
  return connect(url, { ...options, encoding: 'f32le', sampleRate: SAMPLE_RATE });
}

function sendWhole(stream: SpeechStream, audio: Blob | Float32Array): SpeechStream {
  stream.send(audio);
  stream.end();
  return stream;
}

/** Plays the sample aloud, and streams it at the same pace until it or the stream ends. */
export async function playSample(url: string, options: ConnectOptions): Promise<Source> {
  // Before the first await, while the click that browsers ask for still counts.
  const speakers = new AudioContext();
  const response = await fetch('assets/sample.flac').catch(() => {
    speakers.close();
    throw new SpeechError('connection_failed', 'The sample cannot be loaded. Check that the server still runs.');
  });
  const recording = await response.blob();
  const buffer = await decode(await recording.arrayBuffer());
  const samples = buffer.getChannelData(0);
  const stream = connectRaw(url, options);
  sound(speakers, buffer);

  // Not the speakers' clock, which stands still where there are none.
  const startMs = performance.now();
  let sentCount = 0;
  const stop = (): void => {
    clearInterval(timer);
    if (speakers.state !== 'closed') speakers.close();
    stream.end();
  };
  const timer = setInterval(() => {
    const dueCount = Math.floor(((performance.now() - startMs) * SAMPLE_RATE) / 1000);
    stream.send(samples.subarray(sentCount, dueCount)).catch(stop);
    sentCount = dueCount;
    if (sentCount >= samples.length) stop();
  }, CHUNK_MS);
  return { stream, recording };
}

/** Sends a file's own bytes, as fast as they are recognised. */
export function sendFile(url: string, options: ConnectOptions, file: Blob): SpeechStream {
  return sendWhole(connect(url, options), file);
}

/** For a format that the browser reads and the server does not. Undefined if neither does. */
export async function sendDecoded(url: string, options: ConnectOptions, file: Blob): Promise<SpeechStream | undefined> {
  const buffer = await file
    .arrayBuffer()
    .then(decode)
    .catch(() => undefined);
  return buffer && sendWhole(connectRaw(url, options), buffer.getChannelData(0));
}

/** A socket takes a file that it cannot read for a lost connection, and so would try again for a long time. */
export async function checkReadable(file: Blob): Promise<void> {
  const start = await file
    .slice(0, 1)
    .arrayBuffer()
    .catch(() => undefined);
  if (!start) throw new Error('The file cannot be read. It may have been moved or changed: open it again.');
  if (start.byteLength === 0) throw new Error('The file is empty.');
}

/** As far as the browser can tell from its start, or else 0. */
export function secondsOf(file: Blob): Promise<number> {
  const probe = new Audio(URL.createObjectURL(file));
  probe.preload = 'metadata';
  return new Promise((resolve) => {
    probe.onloadedmetadata = probe.onerror = () => {
      resolve(Number.isFinite(probe.duration) ? probe.duration : 0);
      URL.revokeObjectURL(probe.src);
    };
  });
}

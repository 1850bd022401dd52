import { SpeechError } from './errors.js';
import { type AudioFormat, type ConnectOptions, planOf } from './options.js';
import { SpeechStream } from './speech-stream.js';

/** Posts 40 ms of 16-bit samples at a time. It is a string so that no bundler has to find it, or can rewrite it. */
const WORKLET = `registerProcessor('backpass', class extends AudioWorkletProcessor {
  chunk = new Int16Array(sampleRate / 25);
  filled = 0;
  process([[samples = []]]) {
    for (const sample of samples) {
      this.chunk[this.filled++] = Math.max(-1, Math.min(1, sample)) * 32767;
      if (this.filled < this.chunk.length) continue;
      this.port.postMessage(this.chunk);
      this.filled = 0;
    }
    return true;
  }
})`;

/** A browser's types, where the project has them. One with no DOM library must compile too. */
type Instance<Name extends string> = typeof globalThis extends Record<Name, { prototype: infer Type }> ? Type : never;
type TrackConstraints =
  Instance<'MediaStreamTrack'> extends { getConstraints(): infer Constraints } ? Constraints : never;

export interface ListenOptions extends Omit<ConnectOptions, keyof AudioFormat> {
  /** What to ask of the microphone, or a `MediaStream` to take instead. That one's tracks are left running. */
  microphone?: TrackConstraints | Instance<'MediaStream'>;
}

async function openMicrophone(audio: MediaTrackConstraints): Promise<MediaStream> {
  try {
    return await navigator.mediaDevices.getUserMedia({ audio });
  } catch (cause) {
    const isDenied = (cause as Error).name === 'NotAllowedError';
    const message = isDenied
      ? "The microphone was denied. Allow it in the browser's settings for this site and in the system's, and try again."
      : `No microphone can be used (${cause}). Connect one, and close other programs that use it.`;
    throw new SpeechError(isDenied ? 'microphone_denied' : 'microphone_unavailable', message, { cause });
  }
}

async function loadWorklet(context: AudioContext): Promise<AudioWorkletNode> {
  const url = URL.createObjectURL(new Blob([WORKLET], { type: 'text/javascript' }));
  try {
    await context.audioWorklet.addModule(url);
  } catch (cause) {
    const message = "The audio worklet cannot load. Add blob: to script-src in the page's Content-Security-Policy.";
    throw new SpeechError('microphone_unavailable', message, { cause });
  } finally {
    URL.revokeObjectURL(url);
  }
  return new AudioWorkletNode(context, 'backpass', { channelCount: 1, channelCountMode: 'explicit' });
}

/** Streams a browser's microphone, at the device's own rate, until the stream is ended or closed or fails. */
export async function listen(url: string | readonly string[], options: ListenOptions = {}): Promise<SpeechStream> {
  const { microphone = {}, ...others } = options;
  if (globalThis.isSecureContext === false) {
    const message = 'Browsers give the microphone only to secure pages. Open this one over https://, or on localhost.';
    throw new SpeechError('insecure_origin', message);
  }
  if (!globalThis.AudioWorkletNode) {
    const message =
      "listen() needs a browser's AudioWorklet. Here, record by other means and use connect() and send().";
    throw new SpeechError('microphone_unavailable', message);
  }

  // Before the first await, while the click that browsers ask for still counts.
  const context = new AudioContext();
  let ownTracks: MediaStreamTrack[] = [];
  const stop = (): Promise<void> => {
    for (const track of ownTracks) track.stop();
    return context.close().catch(() => {});
  };
  try {
    const plan = planOf(url, { pace: 'live', ...others, encoding: 's16le', sampleRate: context.sampleRate });
    const worklet = await loadWorklet(context);
    const media = 'getTracks' in microphone ? microphone : await openMicrophone(microphone);
    if (media !== microphone) ownTracks = media.getTracks();
    // The worklet's output is silent, and some browsers run only what leads to the speakers.
    context.createMediaStreamSource(media).connect(worklet).connect(context.destination);
    context.resume().catch(() => {});

    const stream = new SpeechStream(plan, stop);
    worklet.port.onmessage = ({ data }) => stream.send(data);
    media.getAudioTracks()[0].addEventListener('ended', () => stream.end());
    return stream;
  } catch (error) {
    stop();
    throw error;
  }
}

import type { Runtime } from '../../cluster-runtime/runtime.js';
import type { Quality } from '../../engine/decoders/qualities.js';
import { decodeAudio } from '../audio/decode-audio.js';
import { readPackageFile } from '../transports/package-file.js';

const SPEECH_PATH = 'clients/demo/public/sample.flac';
/** The first run is slow, while the code is compiled and the memory is touched. */
const WARM_UP_SECONDS = 3;
const MEASURED_SECONDS = 6;
/** A cheap quality is through its first run before its code is compiled, so it runs again until this has passed. */
const LEAST_REHEARSAL_MS = 300;
/** Live streams come in shorter jobs than an upload, and share the cores with their sockets. */
const LIVE_SURCHARGE = 1.2;

function recognise(runtime: Runtime, quality: Quality, samples: Float32Array): Promise<void> {
  return new Promise((resolve, reject) => {
    const session = runtime.openSession(
      { quality, previews: false },
      (event) => (event.type === 'error' ? reject(event.error) : event.type === 'done' && resolve()),
      'upload',
    );
    session.write(samples);
    session.end();
  });
}

/** Keeps an idle runtime busy with some speech, and returns the share of a core that one stream of it takes. */
export async function rehearse(runtime: Runtime, quality: Quality): Promise<number> {
  const { sampleRate } = runtime.model;
  const speech = await decodeAudio(await readPackageFile(SPEECH_PATH), sampleRate);
  const streamCount = Math.min(runtime.workerCount, runtime.maxSessions);
  const secondsFor = async (audioSeconds: number): Promise<number> => {
    const samples = speech.subarray(0, audioSeconds * sampleRate);
    const startedAt = performance.now();
    await Promise.all(Array.from({ length: streamCount }, () => recognise(runtime, quality, samples)));
    return (performance.now() - startedAt) / 1000;
  };
  await secondsFor(WARM_UP_SECONDS);
  const endsAt = performance.now() + LEAST_REHEARSAL_MS;
  let seconds = await secondsFor(MEASURED_SECONDS);
  while (performance.now() < endsAt) seconds = await secondsFor(MEASURED_SECONDS);
  const busyCores = Math.min(runtime.cores, streamCount);
  return (LIVE_SURCHARGE * busyCores * seconds) / (streamCount * MEASURED_SECONDS);
}

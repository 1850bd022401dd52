import { upload } from '../../server/cli/bench/connection.js';
import { prime } from '../../server/cli/bench/run.js';
import { ServerProcess, type Usage } from '../../server/cli/bench/server-process.js';
import { excerpt } from '../../server/cli/bench/tape.js';
import type { Measurement } from './measurement.js';

const LAPS = 10;

interface Sample extends Usage {
  readonly audioMinutes: number;
}

function cpuSecondsPerMinute(samples: readonly Sample[]): number {
  const [first, last] = [samples[0], samples[samples.length - 1]];
  return (last.cpuSeconds - first.cpuSeconds) / (last.audioMinutes - first.audioMinutes);
}

function peakMb(samples: readonly Sample[]): number {
  return samples.reduce((peak, { residentMb }) => Math.max(peak, residentMb), 0);
}

/** One stream plays the same audio ten times over, so its first lap is the short stream that it is compared with. */
export const longStream: Measurement = (variant, { tape, minutes, seconds }) =>
  ServerProcess.use({ ...variant, workers: 1 }, async (server) => {
    const lapMinutes = minutes / LAPS;
    await prime(server, tape, 1, seconds);
    const sampleAt = async (audioMinutes: number): Promise<Sample> => ({ ...(await server.usage()), audioMinutes });
    const sampling = [sampleAt(0)];
    await upload(server, excerpt(excerpt(tape, 60 * lapMinutes), 60 * minutes), (message) => {
      if (message.type === 'block') sampling.push(sampleAt(message.audioEnd / 60));
    });
    const whole = await Promise.all(sampling);
    const firstLap = whole.filter(({ audioMinutes }) => audioMinutes <= lapMinutes);
    const lastLap = whole.filter(({ audioMinutes }) => audioMinutes >= minutes - lapMinutes);
    if (Math.min(firstLap.length, lastLap.length) < 2) throw new Error('A lap has too few blocks. Raise --minutes.');
    return {
      [`CPU s a minute, first ${lapMinutes} min`]: cpuSecondsPerMinute(firstLap),
      [`last ${lapMinutes} min`]: cpuSecondsPerMinute(lastLap),
      [`all ${minutes} min`]: cpuSecondsPerMinute(whole),
      [`peak MB, first ${lapMinutes} min`]: peakMb(firstLap),
      [`peak MB, all ${minutes} min`]: peakMb(whole),
    };
  });

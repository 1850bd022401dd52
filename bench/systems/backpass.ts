import type { StreamOptions, Transcriber } from '../../server/index.js';
import { bytesOf, type Recording, SAMPLE_RATE } from '../speech-sets.js';
import { spellNumbersIn } from './spoken-numbers.js';
import type { Hypothesis, System } from './system.js';

const CHUNK_MS = 100;
const CHUNK_BYTES = (SAMPLE_RATE * Int16Array.BYTES_PER_ELEMENT * CHUNK_MS) / 1000;

function* inChunks(recording: Recording): Generator<Uint8Array> {
  const bytes = bytesOf(recording);
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) yield bytes.subarray(start, start + CHUNK_BYTES);
}

/** Streams each recording through a session of its own, as fast as it goes, one on each worker at a time. */
export function backpass(
  name: string,
  transcriber: Transcriber,
  optionsOf: (recording: Recording) => StreamOptions,
): System {
  const format: StreamOptions = { encoding: 's16le', sampleRate: SAMPLE_RATE, channels: 1 };
  return {
    name,
    async run(recordings) {
      const hypotheses: Hypothesis[] = [];
      const waiting = recordings.entries();
      const work = async (): Promise<void> => {
        for (const [index, recording] of waiting) {
          const options = { ...optionsOf(recording), ...format };
          const { words, utterances, warnings } = await transcriber.transcribe(inChunks(recording), options);
          const text = utterances
            .map((own) => spellNumbersIn(own.language, own.words.map(({ word }) => word).join(' ')))
            .join(' ');
          hypotheses[index] = { text, words, utterances, warnings: warnings.map(({ code }) => code) };
        }
      };
      const before = process.cpuUsage();
      await Promise.all(Array.from({ length: transcriber.workers }, work));
      const { user, system } = process.cpuUsage(before);
      return { hypotheses, cpuSeconds: (user + system) / 1e6 };
    },
  };
}

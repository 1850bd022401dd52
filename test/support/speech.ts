import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { FLACDecoder } from '@wasm-audio-decoders/flac';

const folder = new URL('../fixtures/speech/', import.meta.url);

export const SAMPLE_RATE = 16_000;

async function load(line: string) {
  const [id, , text] = line.split('\t');
  const path = fileURLToPath(new URL(`${id}.flac`, folder));
  const decoder = new FLACDecoder();
  await decoder.ready;
  const { channelData } = await decoder.decodeFile(readFileSync(path));
  decoder.free();
  return { id, path, text, samples: channelData[0] };
}

/** Real speech at 16 kHz, with what was said. */
export const recordings = await Promise.all(
  readFileSync(new URL('transcripts.tsv', folder), 'utf8').trim().split('\n').map(load),
);

export function recording(id: string) {
  const found = recordings.find((candidate) => candidate.id === id);
  if (!found) throw new Error(`No recording is called ${id}.`);
  return found;
}

import { bundlePath, loadBundle } from '../../../cluster-runtime/startup/model-files.js';
import { HEADER, headerField, openBundle } from '../../../engine/model/bundle.js';
import type { Manifest } from '../../../engine/model/manifest.js';
import { printable } from '../terminal.js';

export function printRow(label: string, value: string): void {
  console.log(label.padEnd(16) + printable(value));
}

export async function printInfo(model?: string): Promise<void> {
  const bytes = await loadBundle(model, (size) => new Uint8Array(size));
  const { manifest } = openBundle<Manifest>(bytes);
  const rows = {
    name: manifest.name,
    path: bundlePath(model),
    family: manifest.family,
    'format version': headerField(bytes, HEADER.version),
    size: `${(bytes.length / 1e6).toFixed(1)} MB`,
    'sample rate': `${manifest.sampleRate} Hz`,
    'frame period': `${manifest.framePeriodMs} ms`,
    phones: manifest.phones.names.length,
    'tied states': manifest.tiedStateCount,
    words: manifest.lexicon.wordCount,
    pronunciations: manifest.lexicon.firstFiller,
    'lexical trees': manifest.lexicon.treeCount,
    bigrams: manifest.language.bigramCount,
    trigrams: manifest.language.trigramCount,
  };
  for (const [label, value] of Object.entries(rows)) printRow(label, String(value));
}

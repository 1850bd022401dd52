import { hubModel } from '../../../cluster-runtime/startup/hub-models.js';
import { bundlePath, loadBundle, partsOf } from '../../../cluster-runtime/startup/model-files.js';
import { HEADER, headerField, openBundle } from '../../../engine/model/bundle.js';
import type { Manifest } from '../../../engine/model/manifest.js';
import type { TransducerManifest } from '../../../engine/model/transducer.js';
import { printable } from '../terminal.js';

type Rows = Record<string, string | number | undefined>;

export function printRow(label: string, value: string): void {
  console.log(label.padEnd(16) + printable(value));
}

function searchRows(manifest: Manifest): Rows {
  return {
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
}

function transducerRows({ transducer }: TransducerManifest, model?: string): Rows {
  const source = hubModel(model);
  return {
    source: source && `${source.repository} at ${source.revision}, quantised to 8 bits`,
    licence: source?.licence,
    encoder: `${transducer.layers} Conformer layers of ${transducer.width}, with ${transducer.attentionHeads} heads`,
    predictor: `${transducer.predictorLayers} LSTM layers of ${transducer.predictorWidth}`,
    tokens: transducer.blank,
  };
}

export async function printInfo(model?: string): Promise<void> {
  const bytes = await loadBundle(model, (size) => new Uint8Array(size));
  const { manifest } = openBundle<Manifest | TransducerManifest>(bytes);
  const { words, transducer } = await partsOf(model);
  const rows: Rows = {
    name: manifest.name,
    path: bundlePath(model),
    family: manifest.family,
    'format version': headerField(bytes, HEADER.version),
    size: `${(bytes.length / 1e6).toFixed(1)} MB`,
    ...(manifest.family === 'transducer' ? transducerRows(manifest, model) : searchRows(manifest)),
    'served with': manifest.family === 'transducer' ? words : transducer,
  };
  for (const [label, value] of Object.entries(rows)) if (value !== undefined) printRow(label, String(value));
}

import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { bundlePath, loadBundle } from '../../dist/cluster-runtime/startup/model-files.js';
import { shareSections } from '../../engine/compiler/share-sections.js';
import { writeBundle } from '../../engine/compiler/write-bundle.js';
import { FORMAT_VERSION, HEADER, headerField, openBundle } from '../../engine/model/bundle.js';

const folder = mkdtempSync(join(tmpdir(), 'backpass-test-'));
afterAll(() => rmSync(folder, { recursive: true }));
const sphinxFile = readFileSync(bundlePath('sphinx'));
const load = (model: string) => loadBundle(model, (size) => new Uint8Array(size));

function saved(bytes: Uint8Array) {
  const path = join(folder, 'copy.backpass');
  writeFileSync(path, bytes);
  return path;
}

describe('the built-in models', () => {
  it('have their trigram, spellings, dictionary and G2P model on disk once', async () => {
    const bytes = await load('sphinx');
    const { section } = openBundle(bytes);
    const borrowedEnd = HEADER.bytes + bytes.length - sphinxFile.length;
    const names = ['bigrams', 'trigramWords', 'successors', 'spellings', 'dictionary.letters', 'guesser.tokens'];
    expect(names.filter((name) => section(name).address >= borrowedEnd)).toEqual([]);
  });

  it('leave the default one a whole file', async () => {
    const bytes = await load('neural');
    expect([headerField(bytes, HEADER.version), bytes.length]).toEqual([FORMAT_VERSION, statSync(bundlePath()).size]);
  });

  it('open from a copy elsewhere', async () => {
    const bytes = await load(saved(sphinxFile));
    expect(bytes.length).toBe(headerField(sphinxFile, HEADER.totalBytes));
    expect(openBundle(bytes).manifest).toMatchObject({ name: 'sphinx' });
  });
});

describe('a file that borrows sections', () => {
  it('is refused where the default model has other words', async () => {
    const words = Uint8Array.of(1, 2, 3);
    const { borrower } = shareSections(writeBundle({}, { words }), writeBundle({}, { own: Uint8Array.of(4), words }));
    await expect(load(saved(borrower))).rejects.toThrow(/copy\.backpass: it shares its words with .*neural\.backpass/);
  });

  it.each([
    ['cut short', () => sphinxFile.subarray(0, 1000)],
    ['damaged: its checksum', () => sphinxFile.with(100, sphinxFile[100] ^ 1)],
    ['not a Backpass model bundle', () => sphinxFile.subarray(0, 30)],
  ])('is blamed itself if it is %s', async (fault, spoil) => {
    await expect(load(saved(spoil()))).rejects.toThrow(`copy.backpass: ${fault}`);
  });
});

it('blames the file, whichever byte of its header is wrong', async () => {
  const bundle = writeBundle({}, { words: Uint8Array.of(1, 2, 3) });
  for (let offset = 0; offset < HEADER.bytes; offset++) {
    await expect(load(saved(bundle.with(offset, bundle[offset] ^ 0x80)))).rejects.toThrow(
      /copy\.backpass: (?!it shares)/,
    );
  }
});

/** Alignment on the real Parakeet, with speech from the folder `shared` beside the project. */
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { Aligner } from '../../dist/server/index.js';
import { pullParakeet } from './parakeet.js';

const FOLDER = fileURLToPath(new URL('../../../shared/languages/', import.meta.url));
const isAvailable = existsSync(FOLDER) && (await pullParakeet()).refusal === undefined;
const aligner = isAvailable ? await Aligner.start({ model: 'parakeet' }) : undefined;

function firstClipOf(code: string) {
  const [id, , text] = readFileSync(`${FOLDER}${code}/transcripts.tsv`, 'utf8').split(/[\t\n]/);
  return { audio: readFileSync(`${FOLDER}${code}/${id}.flac`), text };
}

describe.skipIf(!isAvailable)('Parakeet', () => {
  it.each(['de', 'el', 'ru'])('finds the language %s, and aligns what was read', async (language) => {
    const { audio, text } = firstClipOf(language);
    const result = await aligner?.align(audio, text);
    expect(result).toMatchObject({ language, text, mismatches: [] });
    expect(result?.words.filter(({ confidence }) => confidence === 0).length).toBeLessThan(2);
  });

  it('refuses the text of another language', async () => {
    await expect(aligner?.align(firstClipOf('ru').audio, firstClipOf('el').text)).rejects.toThrow('does not belong');
  });
});

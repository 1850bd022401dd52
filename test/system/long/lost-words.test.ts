/** Repeats, first words and listed commands that were once lost, and others of their kinds. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, it } from 'vitest';
import { countWordErrors } from '../../../bench/word-errors.js';
import { decodeAudio, serve, Transcriber } from '../../../dist/server/index.js';
import { FILE_BLOCK_MS } from '../../../dist/server/recognition/file-blocks.js';
import { cut, s16le } from '../../server/support/bytes.js';
import { TestClient } from '../../server/support/client.js';
import { convert } from '../ffmpeg.js';

const transcriber = await Transcriber.start({ workers: 1 });
const server = await serve({ port: 0, voskPort: 0, workers: 1 });
afterAll(() => Promise.all([transcriber.close(), server.close()]));

const fileOf = (path: string) => readFileSync(fileURLToPath(new URL(`../../../../shared/${path}`, import.meta.url)));
const say = (voice: string, text: string) =>
  convert('said.wav', ['-f', 'lavfi', '-i', `flite=voice=${voice}:text=${text}`]);
const times = (count: number, words: string) => new Array(count).fill(words).join(' ');
const SENTENCE = 'that is not what i asked for';

async function wordsIn(file: Uint8Array, options: object) {
  const { words } = await transcriber.transcribe(file, options);
  return words.map(({ word }) => word).join(' ');
}

describe.each([3000, FILE_BLOCK_MS])('in blocks of %i ms', (blockMs) => {
  it('keeps seven "no"s before a sentence', async () => {
    expect(await wordsIn(fileOf('faults/no-seven-times.wav'), { blockMs })).toBe(`${times(7, 'no')} ${SENTENCE}`);
  });

  it('keeps the word that a recording starts in', async () => {
    const words = await wordsIn(fileOf('speech/interviews/osce-car0001-00.flac'), { blockMs });
    expect(words).toMatch(/^what brought you in today /);
  });

  it.each([
    ['rms', `${times(20, 'no')} ${SENTENCE}`],
    ['awb', times(6, 'no')],
    ['slt', times(12, 'no')],
    ['slt', `${SENTENCE} ${times(6, 'really')}`],
    ['awb', `${SENTENCE} ${times(9, 'thank you')}`],
  ])('counts the repeats where %s says "%s"', async (voice, text) => {
    expect(await wordsIn(say(voice, text), { blockMs })).toBe(text);
  });
});

describe('with the ten digits as the list', async () => {
  const DIGITS = 'zero one two three four five six seven eight nine'.split(' ');
  const lines = String(fileOf('speech/digits/transcripts.tsv')).trim().split('\n');
  const clips = lines
    .map((line) => line.split('\t'))
    .map(([id, , text]) => ({ text, file: fileOf(`speech/digits/${id}.flac`) }));

  async function errorPercent(hear: (file: Uint8Array) => Promise<string>) {
    let errors = 0;
    for (const { text, file } of clips) {
      const { substitutions, deletions, insertions } = countWordErrors(text, await hear(file));
      errors += substitutions + deletions + insertions;
    }
    return (100 * errors) / clips.length;
  }

  async function throughVosk(file: Uint8Array, phrases: string[]) {
    const frames = cut(s16le(await decodeAudio(file, 8000)), [3200]);
    const client = await TestClient.connect(server.voskUrl ?? '');
    await client.send({ config: { sample_rate: 8000, phrase_list: phrases } }, ...frames, '{"eof" : 1}').closed;
    return (client.messages as { text?: string }[]).flatMap(({ text }) => text || []).join(' ');
  }

  it.each([[DIGITS], [[DIGITS.join(' '), '[unk]']]])(
    "Vosk's clients that list %j get at most 6 in 100 wrong",
    async (phrases) => expect(await errorPercent((file) => throughVosk(file, phrases))).toBeLessThanOrEqual(6),
    120_000,
  );

  it('at most 6% are wrong as phrases', async () => {
    expect(await errorPercent((file) => wordsIn(file, { phrases: DIGITS }))).toBeLessThanOrEqual(6);
  }, 120_000);

  it('a run of one digit keeps its length', async () => {
    const text = `four ${times(6, 'nine')} two`;
    expect(await wordsIn(say('rms', text), { phrases: DIGITS })).toBe(text);
  });
});

import { readFileSync } from 'node:fs';
import { afterAll, expect, it } from 'vitest';
import { Aligner, Transcriber } from '../../dist/server/index.js';
import { recording } from '../support/speech.js';
import { s16le } from './support/bytes.js';

const [aligner, transcriber] = await Promise.all([Aligner.start(), Transcriber.start({ workers: 1, maxSessions: 1 })]);
afterAll(() => transcriber.close());

const audioOf = (id: string): Uint8Array => readFileSync(recording(id).path);

it('gives calls that overlap the times of a plain recognition', async () => {
  const audios = ['austen-0880', 'austen-0930'].map(audioOf);
  const plains = [await transcriber.transcribe(audios[0]), await transcriber.transcribe(audios[1])];
  const results = await Promise.all(plains.map(({ text }, index) => aligner.align(audios[index], text)));
  for (const [index, { text, words, mismatches }] of results.entries()) {
    const near = (seconds: number): unknown => expect.closeTo(seconds, 0.7);
    expect({ text, mismatches }).toEqual({ text: plains[index].text, mismatches: [] });
    expect(words).toMatchObject(plains[index].words.map(({ start, end }) => ({ start: near(start), end: near(end) })));
  }
});

it('hears the very samples that a plain recognition does', async () => {
  const audio = s16le(recording('austen-0880').samples.map((sample) => sample / 8 + 0.5));
  const plain = await transcriber.transcribe(audio, { encoding: 's16le', quality: 'fast' });
  const { words } = await (await Aligner.start({ quality: 'fast' })).align(audio, plain.text, { encoding: 's16le' });
  expect(words).toEqual(plain.words);
});

it('refuses the text of another recording, and goes on', async () => {
  const [audio, own] = [audioOf('go-forward'), recording('go-forward').text];
  await expect(aligner.align(audio, recording('austen-0880').text)).rejects.toMatchObject({
    code: 'invalid_option',
    message: expect.stringContaining('does not belong to this recording, which seems to start with "go forward'),
  });
  await expect(aligner.align(Buffer.from('This is no audio, but text.'), own)).rejects.toThrow('not supported');
  expect((await aligner.align(audio, own)).words).toHaveLength(4);
});

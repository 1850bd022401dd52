/** Dictated marks in synthetic speech. `test/engine/text/dictation.test.ts` has the rules. */
import { afterAll, describe, expect, it } from 'vitest';
import { textOf } from '../../clients/output/written-words.js';
import { serve } from '../../dist/server/index.js';
import { TestClient } from '../server/support/client.js';
import { httpAt } from '../server/support/http.js';
import { convert } from './ffmpeg.js';
import { pullParakeet } from './parakeet.js';

const { refusal } = await pullParakeet();

const PARTS = [
  'dear John comma new line the trial period ends on Friday',
  'period',
  'can you call me',
  'comma',
  'please question mark',
];
const EXPECTED = 'Dear John,\nThe trial period ends on Friday. Can you call me, please?';
const speech = Buffer.concat(
  PARTS.map((text) =>
    convert('said.raw', ['-f', 'lavfi', '-i', `flite=voice=rms:text=${text},apad=pad_dur=1`, '-f', 's16le']),
  ),
);

describe.each(['neural', 'parakeet'])('%s', async (model) => {
  const server = model === 'parakeet' && refusal ? undefined : await serve({ port: 0, workers: 1, model });
  const url = server?.url ?? '';
  const connect = (query: string) => TestClient.connect(`${url}?encoding=s16le&dictation=true&${query}`);
  afterAll(() => server?.close());

  it.skipIf(!server)('writes the marks of a live stream, and stays in English', async () => {
    const client = await (await connect('pace=live')).send({ type: 'configure', language: 'de' }, speech).end();
    expect(textOf(client.all('utterance').flatMap(({ words }) => words))).toBe(EXPECTED);
    expect(client.all('warning')).toMatchObject([
      { code: 'invalid_setting', message: expect.stringContaining('English') },
    ]);
    expect(client.all('vocabulary')).toEqual([]);
  });

  it.skipIf(!server)("writes those of a recording in Deepgram's form", async () => {
    const path = '/v1/listen?dictation=true&punctuate=true&encoding=linear16&sample_rate=16000';
    const { results } = await (await fetch(httpAt(url, path), { method: 'POST', body: speech })).json();
    const [{ transcript, words }] = results.channels[0].alternatives;
    expect(transcript).toBe(EXPECTED);
    expect(words.at(-1)).toMatchObject({ word: 'please', punctuated_word: 'please?' });
  });

  it.skipIf(!server).each(['de', 'auto'])('refuses the language %s', async (language) => {
    const client = await connect(`language=${language}`);
    await client.closed;
    expect(client.messages).toMatchObject([{ code: 'invalid_option', message: expect.stringContaining('English') }]);
  });
});

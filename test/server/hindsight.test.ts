/** A recording's stops, with real speech. `test/engine/controller/hindsight.test.ts` has the rules. */
import { expect, it } from 'vitest';
import { replayAsOneSession } from '../clients/support/streams.js';
import { excerpt, join, silence } from '../support/sounds.js';
import { recording } from '../support/speech.js';
import { interleaved } from '../support/voices.js';
import { s16le, wav } from './support/bytes.js';
import { TestClient } from './support/client.js';
import { formOf, httpAt, UPLOAD_PATH } from './support/http.js';
import { openServer } from './support/shared-server.js';

const server = await openServer();
const command = recording('go-forward').samples;
const sentence = recording('austen-0880').samples;
const reading = recording('austen-0870').samples;
/** A pause falls before "to do for them", and another sentence follows. */
const speech = join(excerpt(reading, 2.7, 6.02), silence(1.2), excerpt(reading, 6.02, 6.9), silence(1), sentence);
const WHOLE = /power,? to do for them\. He was not .* man\.$/;

const connect = (query: string) => TestClient.connect(`${server.url}?encoding=s16le&${query}`);
const textOf = (utterances: { text: string }[]) => utterances.map(({ text }) => text).join(' ');

it('has no stop at a pause in mid-sentence, where a live stream has one', async () => {
  const [upload, live] = await Promise.all(
    ['pace=upload&graph=true&speakers=true', 'pace=live'].map(async (query) =>
      (await connect(query)).send(s16le(speech)).end(),
    ),
  );
  expect(textOf(live.all('utterance'))).toMatch(/power\. To do/);
  expect(textOf(upload.all('utterance'))).toMatch(WHOLE);
  expect(textOf(upload.all('mended')[0].utterances)).toMatch(WHOLE);
  replayAsOneSession(upload.messages);
});

it('has none in an HTTP upload', async () => {
  const response = await fetch(httpAt(server.url, UPLOAD_PATH), { method: 'POST', body: formOf(wav(s16le(speech))) });
  expect((await response.json()).text).toMatch(WHOLE);
});

it('gives the utterance that waits at a flush, and after a long silence', async () => {
  const client = await connect('pace=upload');
  await client.send(s16le(join(command, silence(1))), { type: 'flush' }).first('utterance');
  await client.send(s16le(join(sentence, silence(8)))).first('utterance', ({ index }) => index > 0);
  expect(textOf(client.all('utterance'))).toMatch(/meters\. He was not .* man\.$/);
  await client.end();
});

it('keeps an utterance that waits before the later ones of another channel', async () => {
  const planes = [join(command, silence(6)), join(silence(2), command, silence(1), command)];
  const client = await (await connect('pace=upload&multichannel=true&channels=2'))
    .send(s16le(interleaved(planes)))
    .end();
  expect(client.all('utterance').map(({ channel }) => channel)).toEqual([0, 1, 1]);
});

import { expect, it } from 'vitest';
import { backwards, join, silence } from '../support/sounds.js';
import { recording } from '../support/speech.js';
import { s16le, wav } from './support/bytes.js';
import { TestClient } from './support/client.js';
import { at, formOf, httpAt, UPLOAD_PATH } from './support/http.js';
import { openServer } from './support/shared-server.js';

const { url } = await openServer();
const foreign = s16le(join(backwards(recording('austen-0870').samples), silence(1)));
const codesOf = (client: TestClient) => client.all('warning').map(({ code }) => code);
const connect = (pace: string) => TestClient.connect(`${url}?encoding=s16le&pace=${pace}`);

it('tells a live speaker once, without waiting for the end, and still gives the words', async () => {
  const client = (await connect('live')).send(foreign, foreign, foreign, foreign);
  await client.first('warning');
  expect(codesOf(await client.end())).toEqual(['foreign_speech']);
  expect(client.words.length).toBeGreaterThan(4);
});

it('judges a recording as a whole', async () => {
  const english = ['austen-0870', 'austen-0890', 'austen-0920'].map((id) => s16le(recording(id).samples));
  expect(codesOf(await (await connect('upload')).send(foreign, foreign, foreign, ...english).end())).toEqual([]);
});

it('judges again once the phrases are cleared', async () => {
  const [restrict, clear] = [['yes', 'no'], []].map((phrases) => ({ type: 'configure', phrases }));
  const client = (await connect('upload')).send(restrict, clear, foreign, foreign);
  expect(codesOf(await client.end())).toEqual(['foreign_speech']);
});

it('does not take speech that a list of phrases lacks for foreign', async () => {
  const client = (await connect('upload')).send({ type: 'configure', phrases: ['yes', 'no'] }, foreign);
  expect(codesOf(await client.end())).toEqual([]);
});

it("says so in Vosk's, Deepgram's and OpenAI's protocols", async () => {
  const vosk = (await TestClient.connect(at(url, '/vosk'))).send(wav(foreign), '{"eof":1}');
  const answers = await Promise.all([
    fetch(httpAt(url, '/v1/listen'), { method: 'POST', body: wav(foreign) }),
    fetch(httpAt(url, UPLOAD_PATH), { method: 'POST', body: formOf(wav(foreign)) }),
  ]);
  await vosk.closed;
  expect(vosk.messages.at(-1)).toMatchObject({ warning: 'foreign_speech' });
  expect(answers.map(({ headers }) => headers.get('backpass-warning'))).toEqual(['foreign_speech', 'foreign_speech']);
});

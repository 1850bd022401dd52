import { expect, it } from 'vitest';
import { serve } from '../../dist/server/index.js';
import { cut } from './support/bytes.js';
import { TestClient } from './support/client.js';
import { at, handshake } from './support/http.js';
import { openServer } from './support/shared-server.js';
import { COMMAND, foreign, TURN_TEXTS, TWO_TURNS } from './support/turns.js';

const server = await openServer();
const connect = (path: string) => TestClient.connect(at(server.url, path));
const WITH_TURNS = '/v1/stream?encoding=s16le&turns=true';

it('waits out a pause in mid-sentence, with the same turns however the audio comes', async () => {
  const [whole, inSteps] = [await connect(`${WITH_TURNS}&pace=upload`), await connect(`${WITH_TURNS}&pace=live`)];
  for (const piece of cut(TWO_TURNS, [641, 3000])) await inSteps.send(piece).hasBeenRead();
  await Promise.all([whole.send(TWO_TURNS).end(), inSteps.end()]);
  const turns = whole.all('turn');
  expect(turns).toMatchObject(TURN_TEXTS.map((text, index) => ({ index, text, reason: 'likely', probability: 0.7 })));
  expect(turns.flatMap(({ words }) => words)).toEqual(whole.words);
  expect(whole.all('utterance').map(({ turnProbability = 1 }) => turnProbability < 0.5)).toEqual([true, false, false]);
  expect(inSteps.all('turn')).toEqual(turns);
});

it('ends the open turn with the stream, and changes nothing for a bad setting', async () => {
  const client = (await connect(WITH_TURNS)).send({ type: 'configure', turnThreshold: 1 });
  await client.send({ type: 'configure', turnThreshold: 0.1, maxTurnWaitMs: 5 }, COMMAND).end();
  expect(client.all('warning')).toMatchObject([{ message: expect.stringContaining('from 200 to 60000') }]);
  expect(client.all('turn')).toMatchObject([{ text: TURN_TEXTS[1], reason: 'end' }]);
});

it('has no turns unless they are asked for', async () => {
  const client = await connect('/v1/stream?encoding=s16le&quality=fast');
  await client.send({ type: 'configure', turnThreshold: 0.5 }, COMMAND).end();
  expect([client.all('turn'), client.all('warning')]).toMatchObject([[], [{ code: 'invalid_setting' }]]);
});

it("gives Deepgram's speech_final only at the end of a turn, with eot_threshold", async () => {
  const path = '/v1/listen?encoding=linear16&sample_rate=16000&punctuate=true&eot_threshold=0.7';
  const client = (await connect(path)).send(TWO_TURNS);
  const { all, nth } = foreign(client);
  await nth(2, (message) => message.speech_final);
  client.socket.close();
  const text = all.map(({ channel, speech_final }) => (speech_final ? '|' : channel.alternatives[0].transcript));
  expect(text.join(' ').split(/ ?\| ?/)).toEqual([...TURN_TEXTS, '']);
  expect((await handshake(at(server.url, `${path}&endpointing=false`))).status).toBe(400);
});

it('gives each channel its own turns', async () => {
  const mono = new Int16Array(Uint8Array.from(COMMAND).buffer);
  const stereo = new Int16Array(4 * mono.length);
  for (const [index, sample] of mono.entries()) stereo[2 * index + 1] = stereo[2 * (mono.length + index)] = sample;
  const client = await connect(`${WITH_TURNS}&channels=2&multichannel=true&quality=fast`);
  await client.send(new Uint8Array(stereo.buffer)).end();
  const turns = client.all('turn').sort((a, b) => a.time - b.time);
  expect(turns.map(({ channel }) => channel)).toEqual([1, 0]);
  expect(turns.flatMap(({ words }) => words)).toEqual(client.words);
});

it('gives clients of Flux and Realtime their open turn before the server stops', async () => {
  const own = await serve({ port: 0, workers: 1 });
  const flux = await TestClient.connect(at(own.url, '/v2/listen?encoding=linear16&sample_rate=16000&eot_threshold=1'));
  const realtime = await TestClient.connect(at(own.url, '/v1/realtime'));
  const speech = Buffer.concat([COMMAND, Buffer.alloc(32_000)]);
  flux.send(speech, { type: 'Configure' });
  realtime.send(
    { type: 'session.update', session: { audio: { input: { format: { rate: 16_000 }, turn_detection: null } } } },
    { type: 'input_audio_buffer.append', audio: speech.toString('base64') },
  );
  await foreign(flux).nth(1, ({ type }) => type === 'ConfigureSuccess');
  await foreign(realtime).nth(1, ({ delta }) => delta?.includes('meters'));
  await Promise.all([own.close(), flux.closed, realtime.closed]);
  const transcript = TURN_TEXTS[1];
  expect(flux.messages.slice(-2)).toMatchObject([{ event: 'EndOfTurn', transcript }, { code: 'SHUTTING_DOWN' }]);
  expect(realtime.messages.slice(-2)).toMatchObject([{ transcript }, { error: { code: 'shutting_down' } }]);
});

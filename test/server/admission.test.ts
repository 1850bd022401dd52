import { once } from 'node:events';
import { expect, it } from 'vitest';
import { recording } from '../support/speech.js';
import { s16le } from './support/bytes.js';
import { TestClient } from './support/client.js';
import { at, handshake, httpAt } from './support/http.js';
import { speak, startSlowServer } from './support/overload.js';

const sentence = s16le(recording('austen-0880').samples);

it('refuses at once the live streams that do not fit, and gives the others the words of an idle server', async () => {
  const server = await startSlowServer(0.15);
  const statusOf = async (path: string) => (await fetch(httpAt(server.url, path))).status;
  const callers = await Promise.all(Array.from({ length: 12 }, () => server.connect()));
  await Promise.all(callers.map(({ messages, socket }) => messages.length > 0 || once(socket, 'message')));
  const admitted = callers.filter(({ messages }) => messages[0].type === 'ready');
  const refused = callers.filter((caller) => !admitted.includes(caller));
  expect(admitted.length).toBeGreaterThan(0);
  expect(admitted.length).toBeLessThan(7);
  for (const { messages, closed } of refused) {
    expect(messages).toMatchObject([{ type: 'error', code: 'over_capacity', retryable: true }]);
    expect((await closed).code).toBe(1013);
  }

  const [deepgram, vosk, ready, healthy] = await Promise.all([
    handshake(at(server.url, '/v1/listen')),
    TestClient.connect(at(server.url, '/vosk')).then(({ closed }) => closed),
    statusOf('/readyz'),
    statusOf('/healthz'),
  ]);
  expect(deepgram).toMatchObject({ status: 503, body: expect.stringContaining('no room') });
  expect([vosk.code, ready, healthy]).toEqual([1013, 503, 200]);

  const upload = (await server.connect('upload')).send(sentence).end();
  await Promise.all(admitted.map((caller) => speak(caller, sentence).then(() => caller.end())));
  await upload;
  const idle = await (await server.connect()).send(sentence).end();
  expect(idle.text).toMatch(/young man$/);
  for (const caller of [...admitted, await upload]) expect(caller.all('utterance')).toEqual(idle.all('utterance'));
  expect(await statusOf('/readyz')).toBe(200);
});

it('keeps some room for a stream that was cut off', async () => {
  const server = await startSlowServer(0);
  const { runtime } = server.backend.service;
  runtime.costs.estimateFrom('best', 0.46 * runtime.cores);
  const answers = [];
  for (const query of ['', '', '?resumes=true', '?resumes=true']) {
    const { messages, socket } = await TestClient.connect(at(server.url, `/v1/stream${query}`));
    if (messages.length === 0) await once(socket, 'message');
    answers.push(messages[0].type);
  }
  expect(answers).toEqual(['ready', 'error', 'ready', 'error']);
});

/** Card numbers from speech to every kind of client. ffmpeg's flite filter speaks them. */
import { afterAll, expect, it } from 'vitest';
import { type Call, cardCalls, speak } from '../../bench/redaction/calls.js';
import { findLeaks } from '../../bench/redaction/leaks.js';
import { applyGraph, type WordGraph } from '../../clients/index.js';
import type { SpeechStream } from '../../dist/clients/index.js';
import { serve } from '../../dist/server/index.js';
import { run } from '../clients/support/broken-streams.js';
import { wav } from '../server/support/bytes.js';
import { runCli, startCli, startServer } from '../server/support/cli.js';
import { TestClient } from '../server/support/client.js';

const server = await serve({ port: 0, workers: 1 });
afterAll(() => server.close());

const CALL: Call = {
  voice: 'rms',
  parts: [
    'sure it is four five three nine',
    'one four eight eight',
    'zero three four three',
    'six four six seven',
    'the total is twenty dollars',
  ],
  pauseSeconds: 2.5,
  flushes: true,
};
const DIGITS = '4539148803436467';
const parts = await speak(CALL);
const HIDDEN = /^Sure,? it is (\[CREDIT_CARD_1\][,.]? ){1,4}The total is \$20\.$/i;

async function stream(query: string, pieces: Uint8Array[], between: object[] = [], url = server.url) {
  const client = await TestClient.connect(`${url}?encoding=s16le&${query}`);
  for (const piece of pieces) client.send(piece, ...between);
  return client.end();
}

it('hides a card across pauses and flushes in every message, and keeps the graph whole', async () => {
  const query = 'graph=true&turns=true&speakers=true&mend=true';
  const plain = await stream(query, parts, [{ type: 'flush' }]);
  expect(findLeaks(plain.messages, DIGITS).sort()).toEqual(['graph', 'mended', 'transcript', 'turn', 'utterance']);
  const client = await stream(`${query}&redact=pci&redact=ssn`, parts, [{ type: 'flush' }]);
  expect(findLeaks(client.messages, DIGITS)).toEqual([]);
  const [{ utterances }] = client.all('mended');
  for (const texts of [client.all('utterance'), client.all('turn'), utterances]) {
    expect(texts.map(({ text }) => text).join(' ')).toMatch(HIDDEN);
  }
  const graph = client.all('graph').reduce<WordGraph | undefined>(applyGraph, undefined);
  expect([...(graph?.arcs.values() ?? [])].map(({ word }) => word)).toContain('twenty');
  const arcCountOf = ({ messages }: TestClient) => JSON.stringify(messages).match(/"logProb"/g)?.length;
  expect(arcCountOf(client)).toBe(arcCountOf(plain));
});

it('hides it from both connections if the first breaks in the middle of the card, or just after it', async () => {
  for (const down of [/("type":"block".*?){2}/s, /CREDIT_CARD.*?"type":"utterance"/s]) {
    const send = (stream: SpeechStream) => parts.map((part) => stream.send(part));
    const { traffic, utterances } = await run([{ down }], send, {
      redact: ['pci'],
      quality: 'best',
      graph: true,
      pace: 'live',
    });
    const said = traffic.flatMap((own) => own.down.match(/"(text|word|written)":"[^"]*"/g) ?? []).join();
    expect(said).not.toMatch(/\d{3}|three|four|five|six|seven|eight|nine/i);
    expect(utterances.map(({ text }) => text).join(' ')).toMatch(/^Sure.*\[CREDIT_CARD_1\].*\$20\.$/);
  }
});

it('hides cards in other voices and groupings', async () => {
  for (const call of cardCalls(3, 3)) {
    const client = await stream('graph=true&redact=pci', await speak(call));
    expect(findLeaks(client.messages, call.digits ?? ''), call.parts.join()).toEqual([]);
  }
});

it.each(['/v1/listen?redact=pci&interim_results=true', '/v2/listen?redact=numbers'])('hides it at %s', async (path) => {
  const url = server.url.replace('/v1/stream', `${path}&encoding=linear16&sample_rate=16000`);
  const client = await TestClient.connect(url);
  for (const part of parts) client.send(part, { type: path.startsWith('/v1') ? 'Finalize' : 'ForceEndTurn' });
  await client.send({ type: 'CloseStream' }).closed;
  const said =
    JSON.stringify(client.messages)
      .match(/"(transcript|word|punctuated_word)":"[^"]*"/g)
      ?.join() ?? '';
  expect(said).toContain('[CREDIT_CARD_1]');
  expect(said).not.toMatch(/\d{3}|three|four|five|six|seven|eight|nine/i);
});

it("hides it on a call's second channel in an upload", async () => {
  const mono = new Int16Array(new Uint8Array(Buffer.concat(parts)).buffer);
  const stereo = Int16Array.from({ length: 2 * mono.length }, (_, index) => (index % 2 ? mono[index >> 1] : 0));
  const url = server.url
    .replace(/^ws/, 'http')
    .replace('/v1/stream', '/v1/listen?redact=pci&multichannel=true&punctuate=true');
  const body = wav(new Uint8Array(stereo.buffer), { channels: 2 });
  const { results } = await (await fetch(url, { method: 'POST', body })).json();
  expect(results.channels[1].alternatives[0].transcript).toMatch(HIDDEN);
});

it("hides it on the command line, and in the server's log", async () => {
  const remote = await startServer();
  const { child, exited } = startCli([
    'transcribe',
    '--url',
    remote.url,
    '--redact',
    'PCI',
    '--redact',
    'ssn',
    '--format',
    'json',
    '-',
  ]);
  child.stdin.end(wav(Buffer.concat(parts)));
  const result = JSON.parse((await exited).stdout);
  expect(result.text).toMatch(HIDDEN);
  expect(
    findLeaks(
      result.utterances.map((own: object) => ({ type: 'utterance', ...own })),
      DIGITS,
    ),
  ).toEqual([]);
  expect(remote.output.stdout + remote.output.stderr).toContain('session');
  expect(remote.output.stdout + remote.output.stderr).not.toMatch(/\b(4539|1488|three)\b/);
});

it('refuses a kind that it cannot hide', async () => {
  const client = await TestClient.connect(`${server.url}?redact=pci,email_address`);
  expect(await client.first('error')).toMatchObject({
    code: 'invalid_option',
    message: expect.stringContaining('"email_address"'),
  });
  expect(await runCli(['transcribe', '--redact', 'pii', 'a.wav'])).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining('redact takes'),
  });
});

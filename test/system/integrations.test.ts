/** The frameworks' own clients and the examples, against a server on loopback. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { serve } from '../../dist/server/index.js';
import { cut, s16le, wav } from '../server/support/bytes.js';
import { TestClient } from '../server/support/client.js';
import { httpAt } from '../server/support/http.js';
import * as sounds from '../support/sounds.js';
import { recording } from '../support/speech.js';
import { LOOPBACK_ONLY, pythonProgram } from './runtimes.js';

const KEY = 'local-key';
const server = await serve({ port: 0, wyomingPort: 0, workers: 1, apiKey: KEY });
const url = httpAt(server.url, '/').slice(0, -1);
const env = { ...LOOPBACK_ONLY, BACKPASS_URL: url, BACKPASS_API_KEY: KEY };
const folder = mkdtempSync(join(tmpdir(), 'backpass-'));
afterAll(async () => {
  await server.close();
  rmSync(folder, { recursive: true });
});

const inProject = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const run = promisify(execFile);
const python = async (script: string, ...args: string[]) =>
  (await run(pythonProgram('python'), [inProject(script), ...args], { env })).stdout;

function saved(name: string, bytes: Uint8Array | string) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

const command = recording('go-forward').samples;
const sentence = recording('austen-0880').samples;
const twoSentences = s16le(sounds.join(sentence, sounds.silence(2), command));

describe.concurrent('a voice agent', () => {
  // Pipecat drops what comes after its input has ended.
  const speech = saved('speech.wav', wav(Buffer.concat([twoSentences, s16le(sounds.silence(6))])));
  const WORDS = /^he was not an ill.disposed young man\W+go forward \w+ meters\W*$/i;

  it("on Pipecat gets each word once, with Pipecat's own settings", async () => {
    expect(await python('examples/pipecat_stt.py', speech)).toMatch(WORDS);
  });

  it('on LiveKit gets them too, and the end of all speech that has started', async () => {
    const lines = (await python('examples/livekit_stt.py', speech)).trim().split('\n');
    expect(lines.filter((line) => !line.startsWith('[')).join(' ')).toMatch(WORDS);
    expect(lines.filter((line) => line.startsWith('[')).join('')).toMatch(
      /^(\[start_of_speech\]\[end_of_speech\]){2,}$/,
    );
  });
});

describe.concurrent('turns', () => {
  const speech = saved('turns.wav', wav(twoSentences));
  const TURNS = /^(0\.\d )?He was not an ill.disposed young man\.?\n(\d\.\d )?Go forward \w+ meters\.?\n$/i;

  it.each([
    ['pipecat', 'flux'],
    ['pipecat', 'realtime'],
    ['livekit', 'flux'],
    ['livekit', 'realtime'],
  ])('reach %s through %s, with its own settings', async (framework, protocol) => {
    expect(await python(`test/system/python/${framework}_turns.py`, protocol, url, KEY, speech)).toMatch(TURNS);
  });

  it('reach the example of a Python client', async () => {
    expect(await python('examples/python_client.py', speech)).toMatch(TURNS);
  });

  it("pass the types of Deepgram's and OpenAI's SDKs", async () => {
    const output = await python('test/system/python/turn_sdks.py', url, KEY, saved('turn.raw', s16le(command)));
    const { flux, realtime } = JSON.parse(output);
    const transcript = 'Go forward 10 meters.';
    expect(flux.filter(({ event }: { event?: string }) => event !== 'Update')).toMatchObject([
      { class: 'ListenV2Connected' },
      { class: 'ListenV2ConfigureSuccess', keyterms: ['Dashwood'] },
      { class: 'ListenV2TurnInfo', event: 'StartOfTurn' },
      { class: 'ListenV2TurnInfo', event: 'EndOfTurn', transcript },
    ]);
    expect(realtime[0].class).toBe('SessionCreatedEvent');
    expect(realtime.slice(-2)).toMatchObject([
      { class: 'InputAudioBufferCommittedEvent' },
      { class: 'ConversationItemInputAudioTranscriptionCompletedEvent', transcript },
    ]);
  });
});

it("answers Home Assistant's library", async () => {
  const script = 'test/system/python/home_assistant.py';
  expect(
    JSON.parse(await python(script, server.wyomingUrl as string, saved('speech.raw', twoSentences))),
  ).toMatchObject({
    program: { name: 'Backpass', installed: true, models: [{ name: 'neural', installed: true, languages: ['en'] }] },
    speech: { text: expect.stringMatching(/^He was not .* young man\. Go forward \w+ meters\.$/) },
    silence: { text: '' },
    german: { error: expect.stringContaining('only English') },
  });
});

it("passes the types of Deepgram's Python SDK", async () => {
  const output = await python('test/system/python/deepgram_sdk.py', url, KEY, saved('file.wav', wav(twoSentences)));
  const { grant, recording, live } = JSON.parse(output);
  expect(grant).toMatchObject({ expires_in: 600 });
  const told = { tags: ['a'], extra: { call: '7' }, warnings: [{ type: 'rejected_terms' }] };
  expect(recording.metadata).toMatchObject(told);
  expect(recording.class).toBe('ListenV1Response');
  expect(recording.results.utterances).toHaveLength(2);
  expect(recording.results.channels[0].alternatives[0].paragraphs.paragraphs).toHaveLength(2);
  expect(live).toMatchObject([
    { class: 'ListenV1ConfigureSuccess', keyterms: ['Dashwood'] },
    { class: 'ListenV1ConfigureFailure', code: 'CONFIGURE_KEYTERM_LIMIT_EXCEEDED' },
    { class: 'ListenV1Error', variant: 'SchemaError' },
    { class: 'ListenV1Results', metadata: told },
    { class: 'ListenV1Metadata', ...told },
  ]);
});

it("bridges both sides of a call in Twilio's messages to a webhook, and only with the secret", async () => {
  const posts: unknown[] = [];
  const webhook = createServer(async (request, response) => {
    posts.push(await json(request));
    response.end();
  }).listen(0, '127.0.0.1');
  await once(webhook, 'listening');
  const WEBHOOK_URL = `http://127.0.0.1:${(webhook.address() as { port: number }).port}`;
  const variables = { ...env, PORT: '0', SECRET: 'hush', WEBHOOK_URL };
  const bridge = spawn(process.execPath, [inProject('dist/examples/twilio-bridge.js')], { env: variables });
  onTestFinished(() => {
    bridge.kill();
    webhook.close();
  });
  const [address] = String(await once(bridge.stderr, 'data')).match(/ws:\S+/) ?? [''];
  const start = (secret: string) => ({ event: 'start', start: { callSid: 'CA1', customParameters: { secret } } });
  expect((await (await TestClient.connect(address)).send(start('wrong')).closed).code).toBe(1008);

  const call = (await TestClient.connect(address)).send({ event: 'connected' }, start('hush'));
  for (const [track, id] of Object.entries({ inbound: 'go-forward', outbound: 'austen-0880' })) {
    const args = ['-v', 'error', '-i', recording(id).path, '-ar', '8000', '-f', 'mulaw', '-'];
    for (const bytes of cut((await run('ffmpeg', args, { encoding: 'buffer' })).stdout, [160])) {
      call.send({ event: 'media', media: { track, payload: Buffer.from(bytes).toString('base64') } });
    }
  }
  call.send({ event: 'stop' });
  await expect.poll(() => posts).toHaveLength(2);
  expect(posts).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ callSid: 'CA1', track: 'inbound', text: expect.stringMatching(/^Go forward/) }),
      expect.objectContaining({ callSid: 'CA1', track: 'outbound', text: expect.stringMatching(/young man/) }),
    ]),
  );
});

it("has Kubernetes manifests that fit the API's schema", async () => {
  const validate = (path: string) => run(pythonProgram('kubernetes-validate'), ['--strict', path], { env });
  const manifests = inProject('deploy/kubernetes.yaml');
  expect((await validate(manifests)).stdout.match(/passed for resource/g)).toHaveLength(3);
  const misspelt = readFileSync(manifests, 'utf8').replace('enableServiceLinks: false', 'enableServiceLink: false');
  await expect(validate(saved('misspelt.yaml', misspelt))).rejects.toMatchObject({ code: 1 });
});

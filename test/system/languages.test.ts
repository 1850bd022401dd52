/** Other languages through each door, on the real model, with speech from the folder `shared` beside the project. */
import { existsSync, readFileSync } from 'node:fs';
import { connect as connectTcp } from 'node:net';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { connect } from '../../dist/clients/index.js';
import { decodeAudio } from '../../dist/server/audio/decode-audio.js';
import { type Server, serve } from '../../dist/server/index.js';
import { EventReader } from '../../dist/server/protocols/wyoming/events.js';
import { s16le } from '../server/support/bytes.js';
import { runCli } from '../server/support/cli.js';
import { TestClient } from '../server/support/client.js';
import { at, formOf, httpAt, UPLOAD_PATH } from '../server/support/http.js';
import { pullParakeet } from './parakeet.js';

const FOLDER = fileURLToPath(new URL('../../../shared/languages/', import.meta.url));
const PATHS = {
  de: `${FOLDER}de/de101-20279970.flac`,
  pt: `${FOLDER}pt/pt104-20681149.flac`,
  ru: `${FOLDER}ru/ru101-19336690.flac`,
};
const SAID = { de: /Wasser wird/i, pt: /um homem está dando um discurso/i, ru: /касаются/i };
const RAW = 'encoding=linear16&sample_rate=16000';
type Code = keyof typeof PATHS;

const isAvailable = existsSync(FOLDER) && (await pullParakeet()).refusal === undefined;
const fileOf = (code: Code) => readFileSync(PATHS[code]);
const samplesOf = (code: Code) => decodeAudio(fileOf(code), 16_000);
const pcmOf = async (code: Code) => s16le(await samplesOf(code));
const said = (code: Code) => expect.stringMatching(SAID[code]);

describe.skipIf(!isAvailable)('Parakeet', () => {
  let server: Server;
  beforeAll(async () => {
    server = await serve({ port: 0, wyomingPort: 0, workers: 1, model: 'parakeet' });
  });
  afterAll(() => server.close());

  /** Sends the frames, and gives the messages up to the first that `isLast`. */
  async function talk<Message>(path: string, frames: (Uint8Array | object)[], isLast: (message: Message) => boolean) {
    const client = (await TestClient.connect(at(server.url, path))).send(...frames);
    const messages = client.messages as Message[];
    await expect.poll(() => messages.some(isLast)).toBe(true);
    client.socket.close();
    return messages;
  }

  it('redacts only in English, at the start and later', async () => {
    const refusal = expect.stringContaining('redact knows only English');
    for (const language of ['de', 'auto', 'en,de']) {
      const client = await TestClient.connect(`${server.url}?redact=pci&language=${language}`);
      expect(await client.first('error')).toMatchObject({ code: 'invalid_option', message: refusal });
    }
    const upload = await TestClient.connect(`${server.url}?redact=pci&pace=upload`);
    expect(await upload.first('ready')).toMatchObject({ language: 'en' });
    expect(await upload.send({ type: 'configure', language: 'de' }).first('warning')).toMatchObject({
      message: refusal,
    });
    upload.socket.close();
    const url = httpAt(server.url, '/v1/listen?redact=pci&detect_language=true');
    const response = await fetch(url, { method: 'POST', body: fileOf('de') });
    expect([response.status, await response.text()]).toEqual([400, refusal]);
  });

  it('changes the language between utterances, with speakers and turns', async () => {
    const [german, russian] = await Promise.all([pcmOf('de'), pcmOf('ru')]);
    const stream = connect(server.url, {
      WebSocket,
      encoding: 's16le',
      language: 'de-AT',
      speakers: true,
      turns: true,
    });
    stream.send(german);
    stream.configure({ language: 'ru' });
    stream.send(russian);
    expect(await stream.end()).toMatchObject({
      language: 'de',
      utterances: [
        { language: 'de', text: said('de'), speaker: 0 },
        { language: 'ru', text: said('ru'), speaker: expect.any(Number) },
      ],
    });
  });

  it('takes --language to a server', async () => {
    const { stdout } = await runCli([
      'transcribe',
      '--url',
      server.url,
      '--language',
      'ru',
      '--format',
      'json',
      PATHS.ru,
    ]);
    expect(JSON.parse(stdout)).toMatchObject({ language: 'ru', text: said('ru') });
  });

  it("detects each channel's language for Deepgram, and keeps the Portuguese um", async () => {
    const planes = await Promise.all([samplesOf('de'), samplesOf('pt')]);
    const length = 2 * Math.max(...planes.map((plane) => plane.length));
    const body = s16le(Float32Array.from({ length }, (_, index) => planes[index % 2][index >> 1] ?? 0));
    const url = httpAt(server.url, `/v1/listen?${RAW}&channels=2&multichannel=true&detect_language=true`);
    const { results } = await (await fetch(url, { method: 'POST', body })).json();
    expect(results.channels).toMatchObject([
      { detected_language: 'de', language_confidence: 1, alternatives: [{ transcript: said('de') }] },
      { detected_language: 'pt', language_confidence: 1, alternatives: [{ transcript: said('pt') }] },
    ]);
  });

  it("names the languages of Deepgram's live results", async () => {
    type Message = { type: string; channel?: { alternatives: { transcript: string; words: object[] }[] } };
    const frames = [await pcmOf('pt'), { type: 'CloseStream' }];
    const messages = await talk<Message>(`/v1/listen?${RAW}&language=multi`, frames, ({ type }) => type === 'Metadata');
    const results = messages.flatMap(({ channel }) => channel?.alternatives ?? []).filter(({ words }) => words.length);
    expect(results.map(({ transcript }) => transcript).join(' ')).toMatch(SAID.pt);
    expect(results.at(-1)).toMatchObject({ languages: ['pt'] });
    expect(results.at(-1)?.words[0]).toMatchObject({ language: 'pt' });
  });

  it("names that of Flux's turn", async () => {
    const isEnd = ({ event }: { event?: string }) => event === 'EndOfTurn';
    const frames = [await pcmOf('de'), { type: 'ForceEndTurn' }];
    const messages = await talk(`/v2/listen?${RAW}&model=flux-general-multi`, frames, isEnd);
    expect(messages.find(isEnd)).toMatchObject({ languages: ['de'], transcript: said('de') });
  });

  it('finds that of an OpenAI upload unasked', async () => {
    const body = formOf(fileOf('ru'), { response_format: 'verbose_json' });
    const answer = await (await fetch(httpAt(server.url, UPLOAD_PATH), { method: 'POST', body })).json();
    expect(answer).toMatchObject({ language: 'russian', languages: [{ code: 'ru' }], text: said('ru') });
  });

  it('takes that of a Realtime session', async () => {
    const input = { format: { rate: 16_000 }, transcription: { language: 'pt' }, turn_detection: null };
    const frames = [
      { type: 'session.update', session: { audio: { input } } },
      { type: 'input_audio_buffer.append', audio: Buffer.from(await pcmOf('pt')).toString('base64') },
      { type: 'input_audio_buffer.commit' },
    ];
    const isEnd = ({ type }: { type: string }) => type.endsWith('.completed');
    const messages = await talk('/v1/realtime', frames, isEnd);
    expect(messages.find(isEnd)).toMatchObject({ languages: [{ code: 'pt' }], transcript: said('pt') });
  });

  it('offers all to Home Assistant, and takes its choice', async () => {
    const socket = connectTcp(Number(new URL(server.wyomingUrl as string).port), '127.0.0.1');
    onTestFinished(() => void socket.destroy());
    const [reader, events, pcm] = [new EventReader(), [] as object[], await pcmOf('de')];
    socket.on('data', (bytes) => events.push(...reader.read(bytes)));
    const send = (type: string, fields?: object) => socket.write(`${JSON.stringify({ type, ...fields })}\n`);
    send('describe');
    send('transcribe', { data: { language: 'de' } });
    send('audio-start');
    send('audio-chunk', { data: { rate: 16_000, width: 2, channels: 1 }, payload_length: pcm.length });
    socket.write(pcm);
    send('audio-stop');
    await expect.poll(() => events.length).toBe(2);
    expect(events).toMatchObject([
      { data: { asr: [{ models: [{ languages: expect.arrayContaining(['de', 'en', 'uk']) }] }] } },
      { data: { language: 'de', text: said('de') } },
    ]);
  });

  it('has a menu on the demo page, which shows the language found', async () => {
    const args = ['--disable-background-networking', '--no-proxy-server'];
    const browser = await chromium.launch({
      executablePath: '/usr/bin/chromium',
      args: [...args, '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
    });
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    page.setDefaultTimeout(100_000);
    await page.goto(httpAt(server.url, '/'));
    await page.locator('#language').selectOption('auto');
    expect(await page.locator('#language option').count()).toBe(2 + 25);
    await page.locator('#file').setInputFiles(PATHS.ru);
    await page.getByRole('status').filter({ hasText: 'Finished' }).waitFor();
    expect(await page.locator('.languages').textContent()).toBe('Russian');
  });

  it("gives Vosk's clients the server's language", async () => {
    const german = await serve({ port: 0, voskPort: 0, workers: 1, model: 'parakeet', language: 'de' });
    onTestFinished(() => german.close());
    const client = await TestClient.connect(german.voskUrl as string);
    await client.send({ config: { sample_rate: 16_000 } }, await pcmOf('de'), { eof: 1 }).closed;
    expect(client.messages).toContainEqual(expect.objectContaining({ text: said('de') }));
  });
});

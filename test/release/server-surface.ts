/** What a running server answers, as facts like those of `surface.ts`. */
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { WebSocket } from 'ws';
import { s16le, wav } from '../server/support/bytes.js';
import type { Build } from './build.js';
import { BOOSTED_WORD, SPEECH } from './fixtures.js';

const KEY = 'a-key-for-this-test';
const HEADERS = { authorization: `Bearer ${KEY}` };
const END = { type: 'end' };

const QUERIES = [
  ...['s16le', 'f32le', 'mulaw', 'alaw'].map((encoding) => `encoding=${encoding}`),
  'encoding=s16le&sampleRate=8000&channels=2&channel=1',
  'graph=true&quality=fast',
  'graph=false&quality=best',
  'quality=balanced&pace=live',
  'maxSpeakers=2&mend=true&pace=upload',
  'encoding=s16le&channels=2&multichannel=true',
  'colour=red',
  'quality=worst',
];
const SETTINGS = [
  { pauseMs: 200, maxUtteranceMs: 5000, alternatives: 0, blockMs: 500, fullOverlapMs: 0, partialOverlapMs: 100 },
  {
    pauseMs: 10_000,
    maxUtteranceMs: 60_000,
    alternatives: 10,
    blockMs: 30_000,
    fullOverlapMs: 5000,
    partialOverlapMs: 5000,
  },
  { pauseMs: 'long' },
];
/** A bad value shows that a parameter is still read, since unknown ones are ignored. */
const DEEPGRAM_PARAMETERS =
  'encoding sample_rate channels language endpointing utterance_end_ms interim_results vad_events punctuate smart_format numerals multichannel';

/** Each field's path and type. Whether there are other hypotheses, and what they hold, is up to the tuning. */
function shapeOf(path: string, value: unknown): string[] {
  if (Array.isArray(value)) {
    const items = path.endsWith('utterances[].alternatives') ? [] : value;
    return [`${path}: array`, ...items.flatMap((item) => shapeOf(`${path}[]`, item))];
  }
  if (typeof value !== 'object' || value === null) return [`${path}: ${value === null ? 'null' : typeof value}`];
  return Object.entries(value).flatMap(([name, field]) => shapeOf(`${path}.${name}`, field));
}

/** Sends everything at once, and listens until the server closes. */
async function converse(url: string, ...items: (Uint8Array | object)[]) {
  const socket = new WebSocket(url, { headers: HEADERS });
  const messages: Record<string, string>[] = [];
  socket.on('message', (data) => messages.push(JSON.parse(String(data))));
  socket.on('open', () => {
    for (const item of items) socket.send(item instanceof Uint8Array ? item : JSON.stringify(item));
  });
  const closing = await once(socket, 'close').then(
    ([code]) => `closes with ${code}`,
    (error) => `refuses with ${/\d+/.exec(error.message)}`,
  );
  const complaints = messages
    .filter(({ code }) => code && code !== 'overloaded')
    .map(({ type, code }) => `${type} ${code}`);
  return { messages, outcome: [...complaints, closing].join(', ') };
}

async function* httpFacts(origin: string, file: Uint8Array): AsyncGenerator<string | string[]> {
  const routes = ['/', '/healthz', '/readyz', '/metrics', '/v1/stream', '/vosk', '/v1/listen'];
  for (const route of routes) {
    const response = await fetch(origin + route, { headers: HEADERS });
    await response.arrayBuffer();
    yield `GET ${route}: ${response.status} ${response.headers.get('content-type')?.split(';')[0]}`;
  }
  const grant = await (await fetch(`${origin}/v1/tokens?seconds=77`, { method: 'POST', headers: HEADERS })).json();
  yield [...shapeOf('POST /v1/tokens', grant), `POST /v1/tokens?seconds=77 expires in ${grant.expiresIn}`];
  yield `POST /v1/tokens with no key: ${(await fetch(`${origin}/v1/tokens`, { method: 'POST' })).status}`;

  for (const format of ['json', 'verbose_json', 'text', 'srt', 'vtt', 'unknown']) {
    const body = new FormData();
    body.set('file', new Blob([new Uint8Array(file)]), 'speech.wav');
    body.set('response_format', format);
    for (const granularity of ['word', 'segment']) body.append('timestamp_granularities[]', granularity);
    const response = await fetch(`${origin}/v1/audio/transcriptions`, { method: 'POST', headers: HEADERS, body });
    const [type, text] = [response.headers.get('content-type')?.split(';')[0], await response.text()];
    yield `POST /v1/audio/transcriptions as ${format}: ${response.status} ${type}`;
    if (type === 'application/json') yield shapeOf(`OpenAI ${format}`, JSON.parse(text));
  }
}

async function* streamFacts(url: string, file: Uint8Array): AsyncGenerator<string | string[]> {
  for (const query of QUERIES) yield `/v1/stream?${query}: ${(await converse(`${url}?${query}`, END)).outcome}`;
  for (const message of [...SETTINGS.map((settings) => ({ type: 'configure', ...settings })), { type: 'unknown' }]) {
    yield `/v1/stream after ${JSON.stringify(message)}: ${(await converse(url, message, END)).outcome}`;
  }
  yield `/v1/stream after AMR: ${(await converse(url, Buffer.from('#!AMR\n'.padEnd(99)), END)).outcome}`;
  const commands = [{ type: 'ping' }, { type: 'configure', boost: [BOOSTED_WORD] }];
  const { messages, outcome } = await converse(`${url}?graph=true`, ...commands, file, { type: 'flush' }, END);
  yield `/v1/stream after speech: ${outcome}`;
  // Whether a diff removes or redirects anything is up to the tuning.
  const shapes = messages
    .filter(({ type }) => type !== 'warning')
    .flatMap((message) => shapeOf(`/v1/stream ${message.type}`, message));
  yield shapes.filter((fact) => !/(removed\w+|redirected|alternatives)\[\]|word: null/.test(fact));
}

async function* otherProtocolFacts(
  origin: string,
  voskUrl: string,
  pcm: Uint8Array,
): AsyncGenerator<string | string[]> {
  for (const [name, url, max_alternatives] of [
    ['/vosk', `${origin}/vosk`, 0],
    ['voskPort', voskUrl, 2],
  ] as const) {
    const config = { sample_rate: 16_000, words: true, max_alternatives };
    const { messages, outcome } = await converse(url, { config }, pcm.subarray(0, 320), pcm.subarray(320), { eof: 1 });
    yield [
      `${name}: ${outcome}`,
      ...messages.flatMap((message) => shapeOf(`Vosk with ${max_alternatives} alternatives`, message)),
    ];
  }
  const listen = `${origin}/v1/listen?`;
  const query = 'encoding=linear16&sample_rate=16000';
  const commands = ['KeepAlive', 'Finalize', 'CloseStream'].map((type) => ({ type }));
  const { messages, outcome } = await converse(`${listen}${query}&punctuate=true&vad_events=true`, pcm, ...commands);
  yield [`/v1/listen: ${outcome}`, ...messages.flatMap((message) => shapeOf(`Deepgram ${message.type}`, message))];
  for (const name of DEEPGRAM_PARAMETERS.split(' ')) {
    const parameters = new URLSearchParams(query);
    parameters.set(name, 'bad');
    yield `/v1/listen with a bad ${name}: ${(await converse(listen + parameters, { type: 'CloseStream' })).outcome}`;
  }
}

async function metricFacts(origin: string): Promise<string[]> {
  const text = await (await fetch(`${origin}/metrics`, { headers: HEADERS })).text();
  return [
    ...Array.from(text.matchAll(/^# TYPE (\w+) (\w+)/gm), ([, name, type]) => `metric ${name}: ${type}`),
    ...[...text.matchAll(/^(\w+)\{(.*)\}/gm)].flatMap(([, name, labels]) =>
      labels.split(',').map((label) => `metric ${name} has the label ${label.split('=')[0]}`),
    ),
  ];
}

/** `model` is the path of a bundle that hears words in any speech. A recording is written beside it. */
export async function serverFacts(build: Build, model: string): Promise<string[]> {
  const { serve, decodeAudio } = await build.library();
  const pcm = s16le((await decodeAudio(readFileSync(SPEECH), 16_000)).subarray(6000, 26_000));
  const [file, path] = [wav(pcm), `${model}.wav`];
  writeFileSync(path, file);
  const server = await serve({ host: '127.0.0.1', port: 0, voskPort: 0, model, workers: 1, apiKey: KEY });
  try {
    const { url, voskUrl = '' } = server;
    const { origin, pathname } = new URL(url);
    const httpOrigin = origin.replace('ws', 'http');
    const facts = [`Server.url ends in ${pathname}`];
    const sources = [httpFacts(httpOrigin, file), streamFacts(url, file), otherProtocolFacts(origin, voskUrl, pcm)];
    for (const source of sources) for await (const found of source) facts.push(...[found].flat());
    const flags = ['--url', url, '--api-key', KEY, '--format', 'json', '--boost', BOOSTED_WORD];
    const transcript = JSON.parse(await build.run('transcribe', ...flags, path));
    return [...facts, ...shapeOf('transcribe --format json', transcript), ...(await metricFacts(httpOrigin))];
  } finally {
    await server.close();
  }
}

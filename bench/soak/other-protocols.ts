/** One session in each of the other services' protocols, as its usual client has it. Each gives all the text that it got. */
import { once } from 'node:events';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { WebSocket } from 'ws';
import type { ServerProcess } from '../../server/cli/bench/server-process.js';
import { SAMPLE_RATE, type Tape } from '../../server/cli/bench/tape.js';
import { PCM, wavOf } from '../wav.js';

/** Thrown where the server has said that the fault is its own, as it does when a worker is killed. */
export class Interrupted extends Error {}

export type Play = (audio: Tape, send: (bytes: Uint8Array) => void) => Promise<void>;
export type Visit = (server: ServerProcess, audio: Tape, play: Play) => Promise<string>;

const INTERNAL_ERROR_CLOSE = 1011;
const FINALIZE_EVERY_CHUNKS = 17;
const RAW = `encoding=linear16&sample_rate=${SAMPLE_RATE}`;

async function converse<Message>(url: URL, talk: (socket: WebSocket) => Promise<void>): Promise<Message[]> {
  const socket = new WebSocket(url);
  const messages: Message[] = [];
  socket.on('message', (data) => messages.push(JSON.parse(String(data))));
  const [[code]] = await Promise.all([once(socket, 'close'), once(socket, 'open').then(() => talk(socket))]);
  if (code === 1000) return messages;
  throw code === INTERNAL_ERROR_CLOSE ? new Interrupted() : new Error(`${url.pathname} closed with ${code}.`);
}

async function post(server: ServerProcess, path: string, body: BodyInit): Promise<string> {
  const response = await fetch(new URL(path, server.url.href.replace('ws', 'http')), { method: 'POST', body });
  const text = await response.text();
  if (response.status === 500 || text.includes('"internal_error"')) throw new Interrupted();
  if (!response.ok) throw new Error(`${path} answered ${response.status}.`);
  return text;
}

function samplesOf(audio: Tape): Buffer<ArrayBuffer> {
  return Buffer.concat(audio.map(({ bytes }) => bytes));
}

const voiceAgent: Visit = async (server, audio, play) => {
  type Result = { is_final?: boolean; channel: { alternatives: { transcript: string }[] } };
  const url = new URL(`/v1/listen?${RAW}&endpointing=25&interim_results=true&vad_events=true`, server.url);
  const results = await converse<Result>(url, async (socket) => {
    let count = 0;
    await play(audio, (bytes) => {
      if (++count % FINALIZE_EVERY_CHUNKS === 0) socket.send('{"type":"Finalize"}');
      socket.send(bytes);
    });
    socket.send('{"type":"CloseStream"}');
  });
  return results.flatMap(({ is_final, channel }) => (is_final && channel.alternatives[0].transcript) || []).join(' ');
};

const vosk: Visit = async (server, audio, play) => {
  const replies = await converse<{ text?: string }>(new URL('/vosk', server.url), async (socket) => {
    socket.send(JSON.stringify({ config: { sample_rate: SAMPLE_RATE } }));
    await play(audio, (bytes) => socket.send(bytes));
    socket.send('{"eof":1}');
  });
  return replies.flatMap(({ text }) => text || []).join(' ');
};

const homeAssistant: Visit = async ({ wyomingUrl = '' }, audio, play) => {
  const { hostname, port } = new URL(wyomingUrl);
  const socket = connect(Number(port), hostname);
  const lines = createInterface({ input: socket }).on('error', () => {});
  const answer = lines[Symbol.asyncIterator]().next();
  const data = { rate: SAMPLE_RATE, width: 2, channels: 1 };
  const send = (type: string, payload: Uint8Array = new Uint8Array()): void => {
    const header = JSON.stringify({ type, data, payload_length: payload.length });
    if (socket.writable) socket.write(Buffer.concat([Buffer.from(`${header}\n`), payload]));
  };
  send('audio-start');
  const [{ value }] = await Promise.all([
    answer,
    play(audio, (bytes) => send('audio-chunk', bytes)).then(() => send('audio-stop')),
  ]).finally(() => socket.destroy());
  const event = JSON.parse(value);
  if (event.type === 'transcript') return event.data.text;
  throw event.data.code === 'internal_error' ? new Interrupted() : new Error(event.data.text);
};

/** An upload waits for as long as its recording lasts, so that it costs what a speaker does. */
const deepgramUpload: Visit = async (server, audio, play) => {
  const [text] = await Promise.all([post(server, `/v1/listen?${RAW}`, samplesOf(audio)), play(audio, () => {})]);
  return JSON.parse(text).results.channels[0].alternatives[0].transcript;
};

const openAiUpload: Visit = async (server, audio, play) => {
  const form = new FormData();
  form.set('file', wavOf(samplesOf(audio), SAMPLE_RATE, PCM), 'clip.wav');
  form.set('stream', 'true');
  return (await Promise.all([post(server, '/v1/audio/transcriptions', form), play(audio, () => {})]))[0];
};

export const VISITS: readonly Visit[] = [voiceAgent, vosk, homeAssistant, deepgramUpload, openAiUpload];

import { beforeAll, expect, it } from 'vitest';
import { applyTranscript, type Word } from '../../clients/index.js';
import { replayAsOneSession } from '../clients/support/streams.js';
import { DIALOGUE, DIALOGUE_OF_ALIKE, DIALOGUE_TURNS } from '../support/voices.js';
import { s16le, wav } from './support/bytes.js';
import { TestClient } from './support/client.js';
import { at, formOf, httpAt, UPLOAD_PATH } from './support/http.js';
import { openServer } from './support/shared-server.js';

const server = await openServer();
const file = wav(s16le(DIALOGUE));
const turns = (field: string, speakers: unknown[]) =>
  DIALOGUE_TURNS.map((pattern, turn) => ({ [field]: expect.stringMatching(pattern), speaker: speakers[turn] }));

async function stream(query: string, audio = file) {
  return (await TestClient.connect(`${server.url}?${query}`)).send(audio).end();
}

let labelled: TestClient;
beforeAll(async () => {
  labelled = await stream('speakers=true&graph=true&pace=upload');
});

it('ends the utterance where the speaker changes with no pause, and knows the first speaker again', () => {
  expect(labelled.all('utterance')).toMatchObject(turns('text', [0, 1, 0]));
  replayAsOneSession(labelled.messages);
});

it('gives every word of every diff a speaker, and mends an upload just before done', () => {
  const shown = labelled.all('transcript').flatMap(({ words }) => words);
  expect(shown.filter(({ speaker }) => speaker === undefined)).toEqual([]);
  expect(labelled.messages.at(-2)).toMatchObject({ type: 'mended', utterances: turns('text', [0, 1, 0]) });
});

it("finds a voice that passed for the first speaker's at first, and mends its first words", async () => {
  const client = await stream('speakers=true&pace=upload', wav(s16le(DIALOGUE_OF_ALIKE)));
  expect(client.all('utterance').map(({ speaker }) => speaker)).toEqual([0, 1, 0]);
  expect(client.all('mended')).toMatchObject([{ utterances: turns('text', [0, 1, 0]) }]);
});

it('is off by default, and changes no word and no time', async () => {
  const plain = await stream('pace=upload');
  const spoken = (words: Word[]) => words.map(({ word, start, end }) => [word, start, end]);
  expect(JSON.stringify(plain.messages)).not.toMatch(/speaker|mended/);
  expect(plain.all('utterance')).toHaveLength(1);
  expect(spoken(plain.words)).toEqual(spoken(labelled.words));
});

it('keeps to maxSpeakers, which turns speakers on, and does not mend a live stream', async () => {
  const client = await stream('maxSpeakers=1&pace=live&quality=fast');
  const words = client.all('transcript').reduce<Word[]>(applyTranscript, []);
  expect(new Set(words.map(({ speaker }) => speaker))).toEqual(new Set([0]));
  expect(client.all('mended')).toEqual([]);
});

it.each([
  ['speakers=yes', 'speakers must be true or false'],
  ['maxSpeakers=0', 'maxSpeakers must be'],
  ['maxSpeakers=21', 'maxSpeakers must be'],
])('refuses ?%s', async (query, cause) => {
  const client = await TestClient.connect(`${server.url}?${query}`);
  expect(await client.first('error')).toMatchObject({
    code: 'invalid_option',
    message: expect.stringContaining(cause),
  });
});

it("labels Deepgram's words live, and its utterances and paragraphs in a recording", async () => {
  const live = await TestClient.connect(at(server.url, '/v1/listen?diarize=true'));
  await live.send(file, { type: 'CloseStream' }).closed;
  const words = live.messages.flatMap((message) => message.channel?.alternatives[0].words ?? []);
  expect(words.map(({ speaker }) => speaker)).toEqual(labelled.words.map(({ speaker }) => speaker));

  const url = httpAt(server.url, '/v1/listen?diarize=true&utterances=true&smart_format=true');
  const { results } = await (await fetch(url, { method: 'POST', body: file })).json();
  expect(results.utterances).toMatchObject(turns('transcript', [0, 1, 0]));
  const { paragraphs, transcript } = results.channels[0].alternatives[0].paragraphs;
  expect(paragraphs.map(({ speaker }) => speaker)).toEqual([0, 1, 0]);
  expect(transcript).toContain('\n\nSpeaker 1: Go forward');
});

it("answers OpenAI's diarized_json, whole and streamed, and names speakers in subtitles when asked", async () => {
  const upload = (fields: Record<string, string>) =>
    fetch(httpAt(server.url, UPLOAD_PATH), { method: 'POST', body: formOf(file, fields) });
  const [whole, streamed, subtitles] = await Promise.all([
    upload({ response_format: 'diarized_json' }),
    upload({ response_format: 'diarized_json', stream: 'true' }),
    upload({ response_format: 'vtt', speakers: 'true' }),
  ]);
  const segments = turns('text', ['A', 'B', 'A']).map((turn) => ({ ...turn, type: 'transcript.text.segment' }));
  expect(await whole.json()).toMatchObject({ task: 'transcribe', segments });
  const events = (await streamed.text()).match(/\{.*\}/g)?.map((line) => JSON.parse(line));
  expect(events?.filter(({ type }) => type.endsWith('segment'))).toMatchObject(segments);
  expect(await subtitles.text()).toContain('\n<v Speaker 2>Go forward');
});

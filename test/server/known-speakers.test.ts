import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, it } from 'vitest';
import { overTelephone } from '../../dist/bench/telephone.js';
import { BandPass } from '../../dist/engine/speakers/band-pass.js';
import { type StreamOptions, Transcriber } from '../../dist/server/index.js';
import { excerpt, join, noise, silence, tones } from '../support/sounds.js';
import { recording, SAMPLE_RATE } from '../support/speech.js';
import { CALL, DIALOGUE, DIALOGUE_TURNS, interleaved, SAMPLES } from '../support/voices.js';
import { asStereo48k, cut, f32le, s16le, wav } from './support/bytes.js';
import { TestClient } from './support/client.js';
import { formOf, httpAt, UPLOAD_PATH } from './support/http.js';
import { openServer } from './support/shared-server.js';

const fileOf = (...parts: Float32Array[]) => wav(s16le(join(...parts)));
const [dialogue, reader, absent, other] = [DIALOGUE, SAMPLES.reader, SAMPLES.absent, SAMPLES.other].map((samples) =>
  fileOf(samples),
);
const readerFlac = readFileSync(recording('austen-0920').path);
const speakersOf = (utterances: readonly { speaker?: number }[]) => utterances.map(({ speaker }) => speaker);
const server = await openServer();

describe('Transcriber', async () => {
  const transcriber = await Transcriber.start({ workers: 1, maxSessions: 2, quality: 'fast' });
  afterAll(() => transcriber.close());

  it.each<[string, StreamOptions, number[]]>([
    ['a stranger after them', { knownSpeakers: [absent, readerFlac] }, [1, 2, 1]],
    ['with no mending', { knownSpeakers: [other, absent], mend: false }, [2, 0, 2]],
    ['and the rest by elimination', { knownSpeakers: [absent, reader], maxSpeakers: 2 }, [1, 0, 1]],
  ])('numbers known voices in their order, %s', async (_, options, speakers) => {
    expect(speakersOf((await transcriber.transcribe(dialogue, options)).utterances)).toEqual(speakers);
  });

  it('takes the main voice from the first seconds of a long sample', async () => {
    const long = fileOf(SAMPLES.other, SAMPLES.reader, SAMPLES.reader, silence(20), ...Array(20).fill(SAMPLES.other));
    const { utterances } = await transcriber.transcribe(dialogue, {
      knownSpeakers: [absent, long],
      boost: ['Dashwood'],
    });
    expect(speakersOf(utterances)).toEqual([1, 2, 1]);
  });

  it('finds a voice in a call, from a sample that was not made over the telephone', async () => {
    const narrow = new Float32Array(DIALOGUE.length);
    new BandPass([300, 3400], SAMPLE_RATE).filter(DIALOGUE, 0, narrow);
    const call = await overTelephone(fileOf(narrow));
    const { words } = await transcriber.transcribe(call, { knownSpeakers: [absent, reader] });
    expect(speakersOf([words[0], words[words.length - 1]])).toEqual([1, 1]);
  });

  it('knows a voice in each channel', async () => {
    const call = wav(s16le(interleaved(CALL)), { channels: 2 });
    const { words } = await transcriber.transcribe(call, { multichannel: true, knownSpeakers: [absent, reader] });
    expect(new Set(words.map(({ channel, speaker }) => `${channel} ${speaker}`))).toEqual(new Set(['0 1', '1 2']));
  });

  it.each<[string, Uint8Array, string, string]>([
    ['empty', new Uint8Array(), 'invalid_audio', 'It has no speech'],
    ['silent', fileOf(silence(5)), 'invalid_audio', 'It has no speech'],
    ['a hiss', fileOf(silence(1), noise(5, 0.1)), 'invalid_audio', 'It has no speech'],
    ['a hum', fileOf(tones(5, 0.2, [220, 440])), 'invalid_audio', 'It has no speech'],
    ['too short', fileOf(excerpt(SAMPLES.reader, 1, 1.6), silence(3)), 'invalid_audio', 'less than 1 s of speech'],
    ['late to begin', fileOf(silence(31), SAMPLES.reader), 'invalid_audio', 'Its first 30 s have no speech'],
    ['cut off', readerFlac.subarray(0, 60_000), 'invalid_audio', 'damaged or cut off'],
    ['not audio', Buffer.from('%PDF-1.7\n'.padEnd(9999, 'text ')), 'unsupported_audio', 'not supported'],
    [
      'a voice twice',
      fileOf(excerpt(SAMPLES.absent, 0.2, 9)),
      'invalid_audio',
      'same voice as the sample of speaker 0',
    ],
  ])('names a sample that is %s', async (_, sample, code, cause) => {
    await expect(transcriber.transcribe(dialogue, { knownSpeakers: [absent, sample] })).rejects.toMatchObject({
      code,
      message: expect.stringMatching(`^The sample of speaker 1 cannot be used\\..*${cause}`),
    });
  });

  it.each<[object, string]>([
    [{ knownSpeakers: reader }, 'must be an array'],
    [{ knownSpeakers: ['ann.wav'] }, 'must be an array'],
    [{ knownSpeakers: Array(17).fill(reader) }, 'has 17 samples, and may have 16'],
    [{ knownSpeakers: [absent, reader], maxSpeakers: 1 }, 'speaker 1 cannot be used. It is one more than'],
  ])('refuses options (%#)', async (options, cause) => {
    await expect(transcriber.transcribe(dialogue, options)).rejects.toMatchObject({
      code: 'invalid_option',
      message: expect.stringContaining(cause),
    });
  });
});

describe('/v1/stream', () => {
  const header = ({ length }: Uint8Array) => ({ type: 'speaker', bytes: length });

  it('takes samples that are cut anywhere, and turns speakers on', async () => {
    const client = await TestClient.connect(`${server.url}?quality=fast&encoding=s16le&pace=upload`);
    client.send(header(absent), ...cut(absent, [1, 50_000]), { type: 'ping' }, header(readerFlac));
    await client.send(...cut(Buffer.concat([readerFlac, s16le(DIALOGUE)]), [70_001])).end();
    expect(speakersOf(client.all('utterance'))).toEqual([1, 2, 1]);
    expect(speakersOf(client.all('mended')[0].utterances)).toEqual([1, 2, 1]);
    expect(client.words[0].start).toBeLessThan(0.5);
    expect(client.all('warning')).toEqual([]);
  });

  it("keeps the numbers of the stream's own speakers, however little it is given of them", async () => {
    const client = await TestClient.connect(`${server.url}?quality=fast&encoding=s16le&pace=upload`);
    for (const samples of [silence(0), silence(1), excerpt(SAMPLES.absent, 1, 1.1), SAMPLES.reader]) {
      client.send({ ...header(s16le(samples)), fromStream: true }, s16le(samples));
    }
    await client.send(s16le(DIALOGUE)).end();
    expect(speakersOf(client.all('utterance'))).toEqual([3, 4, 3]);
    expect(speakersOf(client.all('mended')[0].utterances)).toEqual([3, 4, 3]);
  });

  it.each<[string, (Uint8Array | object)[], string]>([
    ['', [{ type: 'speaker', bytes: '12' }], '"bytes" of "speaker"'],
    ['', [{ ...header(reader), name: 'Ann' }], '"name" of "speaker"'],
    ['', [dialogue.subarray(0, 99), header(reader)], 'after the first audio'],
    ['', [header(reader), reader.subarray(9), { type: 'end' }], 'lacks 9 of the bytes'],
    ['', [header(reader), header(reader)], 'lacks'],
    ['', [{ ...header(reader), fromStream: true }], 'for a stream of raw samples'],
    ['', [{ ...header(reader), channel: 0 }], 'has a channel if'],
    ['encoding=s16le', [{ type: 'speaker', bytes: 0, fromStream: true }, header(reader)], 'must come before'],
    ['encoding=s16le&multichannel=true', [{ ...header(reader), fromStream: true, channel: 1 }], 'no channel 1'],
  ])('fails a stream whose samples are sent amiss (%#)', async (query, items, cause) => {
    const client = await TestClient.connect(`${server.url}?${query}`);
    const error = await client.send(...items).first('error');
    expect(error).toMatchObject({ code: 'invalid_option', message: expect.stringContaining(cause) });
  });
});

describe("OpenAI's route", () => {
  const urlOf = (file: Buffer) => `data:audio/wav;base64,${file.toString('base64')}`;
  const upload = (names: string[], urls: string[], fields: Record<string, string> = {}) => {
    const body = formOf(dialogue, { response_format: 'diarized_json', ...fields });
    for (const name of names) body.append('known_speaker_names[]', name);
    for (const url of urls) body.append('known_speaker_references[]', url);
    return fetch(httpAt(server.url, UPLOAD_PATH), { method: 'POST', body });
  };

  it('names a known voice from a reference of over 1 MiB, and gives a stranger a letter that is no name', async () => {
    const large = wav(f32le(asStereo48k(SAMPLES.reader)), { tag: 3, bits: 32, channels: 2, sampleRate: 48_000 });
    const response = await upload(['A', 'Zoë'], [urlOf(absent), urlOf(large)]);
    const speakers = ['Zoë', 'B', 'Zoë'];
    expect((await response.json()).segments).toMatchObject(
      DIALOGUE_TURNS.map((pattern, turn) => ({ text: expect.stringMatching(pattern), speaker: speakers[turn] })),
    );
  });

  it('keeps a name as text in subtitles', async () => {
    const response = await upload(['<b>Ann'], [urlOf(reader)], { response_format: 'vtt' });
    expect(await response.text()).toMatch(/<v &lt;b&gt;Ann>And .*<v Speaker 2>Go forward/s);
  });

  it.each<[string[], string[], number, string]>([
    [['Ann'], [], 400, '1 of known_speaker_names and 0 of known_speaker_references'],
    [['Ann'], ['ann.wav'], 400, 'sample of "Ann" in known_speaker_references must be a data URL'],
    [['Ann'], ['data:audio/wav;base64,?'], 400, 'must be a data URL'],
    [['Ann\nBob'], [urlOf(reader)], 400, 'must be a line'],
    [
      ['Ann', 'Bob'],
      [urlOf(reader), urlOf(reader)],
      400,
      '"Bob" cannot be used. It has the same voice as the sample of "Ann"',
    ],
    [Array(17).fill('Ann'), [], 400, 'has 17 names'],
    [['Ann'], ['A'.repeat(2 ** 24 + 1)], 413, 'more than 16 MiB'],
  ])('says what is wrong with a reference (%#)', async (names, urls, status, cause) => {
    const response = await upload(names, urls, { stream: 'true' });
    expect([response.status, (await response.json()).error.message]).toEqual([status, expect.stringContaining(cause)]);
  });
});

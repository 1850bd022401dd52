import { expect, it } from 'vitest';
import type { Transcript } from '../../../clients/output/transcript.js';
import { FORMATS, render as renderWith } from '../../../server/cli/transcribe/formats.js';

function transcriptOf(texts: string[], secondsPerWord = 0.25, start = 0): Transcript {
  const words = texts.map((word, index) => {
    return { word, start: start + index * secondsPerWord, end: start + (index + 1) * secondsPerWord, confidence: 1 };
  });
  const text = texts.join(' ');
  return { text, words, utterances: [{ index: 0, text, words, alternatives: [] }], warnings: [] };
}

const render = (format: string, transcript: Transcript, file = 'a.wav') =>
  renderWith(FORMATS[format].open(file, false, {}), transcript);
const cuesOf = (transcript: Transcript) =>
  render('srt', transcript)
    .trim()
    .split('\n\n')
    .map((cue) => cue.split('\n').slice(2));

it('writes subtitle times past the hour, and rounds into the next second', () => {
  const transcript = transcriptOf(['go', 'on'], 0.25, 3659.9996);
  expect(render('srt', transcript)).toBe('1\n01:01:00,000 --> 01:01:01,000\ngo on\n\n');
  expect(render('vtt', transcript)).toBe('WEBVTT\n\n01:01:00.000 --> 01:01:01.000\ngo on\n\n');
});

it('fills cues evenly, with at most two lines of 42 characters', () => {
  const cues = cuesOf(transcriptOf(Array(17).fill('word')));
  expect(cues.map((lines) => lines.join(' ').split(' ').length)).toEqual([9, 8]);
  expect(Math.max(...cues.flat().map((line) => line.length))).toBeLessThanOrEqual(42);
});

it('ends no cue or line on a word that belongs with the next', () => {
  const text =
    'She had been reading all through the long and rainy afternoon in the library of the old house at the end of the lane';
  for (let skipped = 0; skipped < 8; skipped++) {
    const lines = cuesOf(transcriptOf(text.split(' ').slice(skipped))).flat();
    expect(lines.filter((line) => / (the|of|in|at|and)$/.test(line))).toEqual([]);
  }
});

it('shows every cue for a second, into the silence after it or together with the next utterance', () => {
  const parts = [
    transcriptOf(['No.'], 0.2, 0),
    transcriptOf(['Yes.'], 0.2, 5),
    transcriptOf(['Thank', 'you.'], 0.2, 5.5),
  ];
  expect(render('vtt', { ...parts[0], utterances: parts.flatMap(({ utterances }) => utterances) })).toBe(
    'WEBVTT\n\n00:00:00.000 --> 00:00:01.000\nNo.\n\n00:00:05.000 --> 00:00:06.000\nYes. Thank you.\n\n',
  );
});

it.each(['=1+1', '+1', '-1', '@sum', ' =1', '"=1"'])('keeps a cell of tsv that starts like %s as text', (text) => {
  expect(render('tsv', transcriptOf([text]), `${text}.wav`)).toBe(`'${text}\t'${text}\n`);
});

it('keeps a cue of slow speech within 7 seconds', () => {
  expect(cuesOf(transcriptOf(['a', 'b', 'c', 'd'], 3))).toEqual([['a b'], ['c d']]);
});

it('shows written forms in subtitles, and spoken ones in tsv', () => {
  const transcript = transcriptOf(['ten']);
  transcript.words[0].written = '10.';
  expect(cuesOf(transcript)).toEqual([['10.']]);
  expect(render('tsv', transcript, 'folder/take.1.wav')).toBe('take.1\tten\n');
});

it('shows words that are written as one in one cue, until the last of them ends', () => {
  const transcript = transcriptOf(['in', 'nineteen', 'eighty', 'four', 'too'], 2);
  for (const [index, written] of ['1984', '', ''].entries()) transcript.words[index + 1].written = written;
  expect(cuesOf(transcript)).toEqual([['in'], ['1984'], ['too']]);
  expect(render('srt', transcript)).toContain('00:00:02,000 --> 00:00:08,000\n1984\n');
});

it('lets no word or file name become markup, a line or a command to the terminal', () => {
  const transcript = transcriptOf(['<b>&', '-->', '{\\an8}', '\n\n\x1b[2J\x9b']);
  const file = 'a\tb\n\x9b.wav';
  expect(render('vtt', transcript)).toContain('\n&lt;b&gt;&amp; --&gt; {\\an8} �[2J�\n');
  expect(render('srt', transcript)).toContain('\n‹b›& --› (\\an8) �[2J�\n');
  expect(render('tsv', transcript, file)).toMatch(/^a�b��\t\P{Cc}+\n$/u);
  expect(render('text', transcript, file)).toBe('<b>& --> {\\an8}\n\n�[2J�\n');
  expect(render('json', transcript, file)).toMatch(/^\P{Cc}+\n$/u);
  expect(JSON.parse(render('json', transcript, file))).toEqual({ file, ...transcript });
});

function said(text: string, start: number, voice: object, secondsPerWord = 0.4) {
  const [utterance] = transcriptOf(text.split(' '), secondsPerWord, start).utterances;
  return { ...utterance, ...voice, words: utterance.words.map((word) => ({ ...word, ...voice })) };
}
const conversation = (...utterances: Transcript['utterances']) => ({ ...transcriptOf([]), utterances });

it('names the speaker of each paragraph and cue, and joins no two speakers in a cue', () => {
  const talk = conversation(said('Ready?', 0, { speaker: 0 }), said('Yes, I am.', 0.4, { speaker: 1 }));
  expect(render('text', talk)).toBe('Speaker 1: Ready?\n\nSpeaker 2: Yes, I am.\n');
  expect(cuesOf(talk)).toEqual([['Speaker 1: Ready?'], ['Speaker 2: Yes, I am.']]);
  expect(render('vtt', talk)).toBe(
    'WEBVTT\n\n00:00:00.000 --> 00:00:00.400\n<v Speaker 1>Ready?\n\n00:00:00.400 --> 00:00:01.600\n<v Speaker 2>Yes, I am.\n\n',
  );
});

it("puts a channel's cue among those of a long utterance on the other, within the lines' length", () => {
  const call = conversation(
    said(Array(40).fill('word').join(' '), 0, { channel: 0, speaker: 0 }),
    said('Right.', 2, { channel: 1 }),
  );
  const cues = cuesOf(call);
  expect(cues.map(([line]) => line.split(':')[0]).slice(0, 3)).toEqual([
    'Channel 1, speaker 1',
    'Channel 2',
    'Channel 1, speaker 1',
  ]);
  expect(Math.max(...cues.flat().map((line) => line.length))).toBeLessThanOrEqual(42);
});

it('writes a cue with its utterance, unless the next one may still change it', () => {
  const writer = FORMATS.srt.open('a.wav', false, {});
  expect(writer.add(said('Go forward ten meters.', 0, {}))).toContain('Go forward ten meters.');
  expect(writer.add(said('No.', 5, {}))).toBe('');
  expect(writer.end(transcriptOf([]))).toBe('2\n00:00:05,000 --> 00:00:06,000\nNo.\n\n');
});

it('stays valid with no words', () => {
  const nothing = { text: '', words: [], utterances: [], warnings: [] };
  expect(['text', 'tsv', 'srt', 'vtt'].map((format) => render(format, nothing))).toEqual([
    '',
    'a\t\n',
    '',
    'WEBVTT\n\n',
  ]);
});

import { expect, it } from 'vitest';
import { paragraphWriter } from '../../clients/output/paragraphs.js';
import { srtWriter, vttWriter } from '../../clients/output/subtitles.js';
import { type Layout, writeAll } from '../../clients/output/text.js';
import type { Passage } from '../../clients/output/transcript.js';

function said(text: string, start: number, fields: Partial<Passage> = {}): Passage {
  const words = text.split(' ').map((written, index) => ({
    word: written.toLowerCase().replace(/[^\p{L}']/gu, ''),
    written,
    start: start + 0.3 * index,
    end: start + 0.3 * (index + 1),
    confidence: 1,
  }));
  return { index: 0, text, words, ...fields };
}

const inTurn = (...texts: string[]) => texts.map((text, index) => said(text, 3 * index));
const textOf = (passages: Passage[], layout?: Layout) => writeAll(paragraphWriter(layout), passages);
const sentence = (wordCount: number) => `We ${'walked '.repeat(wordCount - 2)}home.`;

const TALK = [
  said('What brought you in?', 0, { speaker: 0 }),
  said('Um.', 2, { speaker: 1 }),
  said('Take your time.', 3, { speaker: 0 }),
  said('Uh, my chest.', 3725.9, { speaker: 1 }),
  said('It hurts.', 3728, { speaker: 1 }),
  said('Since Monday.', 3729, { speaker: 2 }),
];

it('has a label only where the speaker changes', () => {
  expect(textOf(TALK)).toBe(
    'Speaker 1: What brought you in? Take your time.\n\nSpeaker 2: My chest. It hurts.\n\nSpeaker 3: Since Monday.\n',
  );
});

it('keeps the fillers, gives the times and names the speakers on request', () => {
  expect(textOf(TALK, { verbatim: true, timestamps: true, speakerNames: ['Doctor', 'Patient'] }).split('\n\n')).toEqual(
    [
      '[00:00:00] Doctor: What brought you in?',
      '[00:00:02] Patient: Um.',
      '[00:00:03] Doctor: Take your time.',
      '[01:02:05] Patient: Uh, my chest. It hurts.',
      '[01:02:09] Speaker 3: Since Monday.\n',
    ],
  );
});

it('names channels, and takes two speakers of one name for one', () => {
  const call = [said('Hello.', 0, { channel: 1 }), said('Hi.', 1, { channel: 0 })];
  expect(textOf(call, { speakerNames: ['Agent', ''] })).toBe('Channel 2: Hello.\n\nAgent: Hi.\n');
  expect(textOf(TALK.slice(3), { speakerNames: ['A', 'B', 'B'] })).toBe('B: My chest. It hurts. Since Monday.\n');
});

it.each([
  [['Okay, Um, and when?'], 'Okay, and when?'],
  [['Have you had any', 'Um, loss of sleep?'], 'Have you had any loss of sleep?'],
  [['It was, uh, sharp.'], 'It was sharp.'],
  [['That is all,', 'um.', 'Thanks.'], 'That is all. Thanks.'],
  [['Yes.', 'Um,', 'uh', 'it does.'], 'Yes. It does.'],
  [['She said "Um, no."'], 'She said "No."'],
  [['Uh huh.', 'Hmm.'], 'Uh huh. Hmm.'],
])('mends the marks around the fillers of %j', (texts, text) => {
  expect(textOf(inTurn(...texts))).toBe(`${text}\n`);
});

it("leaves another language's words, and somebody's own text", () => {
  expect(textOf([said('Um acht Uhr.', 0, { language: 'de' })])).toBe('Um acht Uhr.\n');
  const own = [
    said('Um, yes.', 0, { paragraph: 0 }),
    said('No.', 900, { paragraph: 0 }),
    said('So.', 901, { paragraph: 1 }),
  ];
  expect(textOf(own)).toBe('Um, yes. No.\n\nSo.\n');
});

it('ends a paragraph with a sentence, at a shorter pause the longer it is', () => {
  const lengths = (passages: Passage[]) =>
    textOf(passages)
      .split('\n\n')
      .map((text) => text.split(' ').length);
  expect(lengths([said(sentence(10), 0), said(sentence(10), 5)])).toEqual([20]);
  expect(lengths([said(sentence(10), 0), said(sentence(10), 12)])).toEqual([10, 10]);
  expect(lengths([said(sentence(50), 0), said(sentence(10), 17)])).toEqual([50, 10]);
  expect(lengths([said('We walked to the', 0), said('end.', 60)])).toEqual([5]);
  expect(lengths([said(Array(10).fill(sentence(30)).join(' '), 0)])).toEqual([180, 120]);
});

it('sets dictated marks and line breaks with no stray spaces', () => {
  const letter = inTurn('Dear Ann', ',\n', 'Thank you.\n\n Yours', '.');
  expect(textOf(letter)).toBe('Dear Ann,\nThank you.\n\nYours.\n');
  expect(writeAll(srtWriter(), letter)).not.toMatch(/\n\n\D|�/);
});

it('drops fillers from subtitles, and keeps a name as text', () => {
  const layout = { speakerNames: ['A', '<b>Ann & Co'] };
  expect(writeAll(vttWriter(layout), TALK.slice(3, 4))).toContain(
    '01:02:06.200 --> 01:02:07.200\n<v &lt;b&gt;Ann &amp; Co>My chest.\n',
  );
  expect(writeAll(srtWriter(layout), TALK.slice(3, 4))).toContain('\n‹b›Ann & Co: My chest.\n');
  expect(writeAll(srtWriter({ verbatim: true }), TALK.slice(3, 4))).toContain('Uh, my chest.');
});

import { describe, expect, it } from 'vitest';
import { editText, scoreEdit } from '../../../bench/align/edits.js';
import { seededRandom } from '../../../bench/random.js';
import { paragraphWriter } from '../../../clients/output/paragraphs.js';
import { writeAll } from '../../../clients/output/text.js';
import { writtenWords } from '../../../clients/output/written-words.js';
import { alignText } from '../../../engine/alignment/align.js';
import { readText } from '../../../engine/alignment/read-text.js';
import type { Sketch } from '../../../engine/alignment/sketch.js';
import { ENGLISH } from '../../../engine/text/language.js';
import { type Alignment, toAlignment } from '../../../server/alignment/alignment.js';

/** The nth word lasts from n to n + 0.9 half seconds, and "|" is a pause of one word. */
function hear(speech: string, language = 'en'): Sketch {
  const slots = speech.split(' ');
  const words = slots.map((word, at) => ({ word, start: at / 2, end: at / 2 + 0.45, confidence: 1, language }));
  return { words: words.filter(({ word }) => word !== '|'), seconds: slots.length / 2 };
}

const scriptOf = (text: string | Uint8Array) => readText({ name: 'a.txt', bytes: Buffer.from(text) }, () => {});
const tryAlign = (text: string | Uint8Array, sketch: Sketch) => alignText(scriptOf(text).forms, sketch, ENGLISH);

function align(text: string | Uint8Array, speech: string | Sketch) {
  const aligned = tryAlign(text, typeof speech === 'string' ? hear(speech) : speech);
  if (!aligned) throw new Error('The text was refused.');
  const result = toAlignment(aligned, []);
  const timeOf = (written: string) => {
    const found = writtenWords(result.words).find((word) => word.written === written);
    return [found?.start, found?.end];
  };
  return { ...result, timeOf, written: writeAll(paragraphWriter(result), result.utterances) };
}

function outOfOrder(utterances: Alignment['utterances']) {
  const spoken = utterances.flatMap(({ unspoken, words }) => (unspoken ? [] : words));
  return spoken.filter(({ start, end }, at) => !(end > start && start >= (spoken[at - 1]?.end ?? 0)));
}

const TALK = 'what brought you in today | i have a pain in my chest | when did it start | last night after dinner';
const DIALOGUE =
  'Doctor: What brought you in today?\n\nPatient: I have a pain in my chest.\n\nDoctor: When did it start?\n\n' +
  'Patient: Last night after dinner.\n';

describe('a text', () => {
  it.each<[string, string | Uint8Array]>([
    ['as we write it', DIALOGUE],
    ['with a line for each speaker', DIALOGUE.replaceAll('\n\n', '\n')],
    ['with CRLF and a BOM', `\ufeff${DIALOGUE.replaceAll('\n', '\r\n')}`],
    ['in UTF-16', Buffer.from(`\ufeff${DIALOGUE}`, 'utf16le')],
    ['with no-break spaces', DIALOGUE.replace('pain in my chest', 'pain\xa0in\xa0my\xa0chest')],
    ['with times', DIALOGUE.replace(/^(?=\w)/gm, '[00:01:02] ')],
    ['with times after the names', DIALOGUE.replaceAll(':', ' (01:02):')],
    ['with labels on lines of their own', DIALOGUE.replaceAll(': ', ':\n')],
    ['with bold labels', DIALOGUE.replace(/^\w+:/gm, '**$&**')],
    ['with wrapped lines', DIALOGUE.replace('pain in', 'pain\nin').replace('you in', 'you\n  in')],
    [
      'as SRT',
      '1\n00:00:00,000 --> 00:00:01,000\nDoctor: What brought\nyou\n\n2\n00:00:01,000 --> 00:00:02,000\n' +
        'Doctor: <i>in today?</i>\nPatient: I have a pain in my chest.\n\n3\n00:00:02,000 --> 00:00:03,000\n' +
        '- Doctor: When did it start?\n- Patient: Last night after dinner.\n',
    ],
    [
      'as WebVTT',
      `WEBVTT\n\nNOTE mine\n\n${DIALOGUE.replace(/^(\w+): /gm, 'id\n00:01.000 --> 00:02.000 line:0\n<v $1>')}`,
    ],
  ])('keeps its paragraphs and speakers %s', (_, text) => {
    const { written, speakerNames, utterances, mismatches, timeOf } = align(text, TALK);
    expect(written).toBe(DIALOGUE);
    expect(speakerNames).toEqual(['Doctor', 'Patient']);
    expect(utterances.map(({ paragraph, speaker }) => `${paragraph}/${speaker}`)).toEqual(['0/0', '1/1', '2/0', '3/1']);
    expect(mismatches).toEqual([]);
    expect(timeOf('chest.')).toEqual([6, 6.45]);
  });

  it.each([
    ['Remember: never open this door.\n', 'remember never open this door'],
    ['He said to me: never open this door.\n', 'she told him never open this door'],
    ['Date: the third of May\n\nNever open this door at night.\n', 'never open this door at night'],
    ['10:30 is when we open this door.\n', 'ten thirty is when we open this door'],
  ])('has no label in %j', (text, speech) => {
    const { written, speakerNames } = align(text, speech);
    expect([written, speakerNames]).toEqual([text, undefined]);
  });

  it('joins wrapped lines, and keeps those that were broken on purpose', () => {
    const wrapped = 'We went to see the old house in\nLondon, where my father had the\nQueen to tea.\n';
    const text = `${wrapped}\nYours,\nAnn\n`;
    const { written } = align(text, text.toLowerCase().match(/\w+/g)?.join(' ') ?? '');
    expect(written).toBe(`${wrapped.trim().replaceAll('\n', ' ')}\n\nYours,\nAnn\n`);
  });

  it.each<[string | Uint8Array, string]>([
    ['', 'no words'],
    ['[Music]\n\n* * *\n', 'no words'],
    [Uint8Array.of(80, 75, 3, 4, 20, 0), 'word processor'],
    ['%PDF-1.7', 'PDF'],
    ['{\\rtf1 Hello}', 'RTF'],
    ['{"file":"a.wav","text":"Hello."}', 'render'],
    [Uint8Array.of(127, 69, 76, 70, 2, 1, 1, 0, 0, 0, 200, 255), 'not a text file'],
  ])('is refused where it is %j', (text, cause) => {
    expect(() => scriptOf(text)).toThrow(cause);
  });
});

describe('times', () => {
  it('are those of the words that written forms stand for', () => {
    const speech =
      'doctor lee paid twenty five dollars in nineteen eighty four for card four five three nine one four eight eight today';
    const { timeOf, words, mismatches } = align(
      'Dr. Lee paid $25 in 1984 for card [CREDIT_CARD_1] today.',
      hear(speech),
    );
    expect(['Dr.', '$25', '1984', '[CREDIT_CARD_1]'].map(timeOf)).toEqual([
      [0, 0.45],
      [1.5, 2.95],
      [3.5, 4.95],
      [6, 9.95],
    ]);
    expect(words.slice(7, 10)).toMatchObject([
      { word: 'nineteen', written: '1984' },
      { written: '' },
      { word: 'four' },
    ]);
    expect(mismatches).toEqual([]);
  });

  it('go to corrected words from those that were heard in their place', () => {
    const { timeOf, mismatches } = align(
      'She takes ibuprofen every day, and it is all right by Siobhan now.',
      'um she takes i be proven uh uh um uh every day and it is alright by john now',
    );
    expect(['ibuprofen', 'Siobhan'].map(timeOf)).toEqual([
      [1.5, 2.95],
      [8.5, 8.95],
    ]);
    expect([timeOf('all')[0], timeOf('right')[1]]).toEqual([7.5, 7.95]);
    expect(mismatches).toEqual([]);
  });

  it('stay with a word whose neighbour ends alike and was left out', () => {
    const { timeOf } = align(
      'Sie waren immer gegen das Projekt.',
      hear('sie waren immer wieder gegen das projekt', 'de'),
    );
    expect(timeOf('immer')).toEqual([1, 1.45]);
  });

  it.each([
    ['el', 'Ο δρόμος της πόλης ήταν άδειος.', 'ο δρομο τη πόλη ήταν αδειο', 'πόλης', [1.5, 1.95]],
    ['ru', 'Она ещё не пришла домой.', 'она еще не пришли домой', 'пришла', [1.5, 1.95]],
    [
      'es',
      'Nació en 1984 cerca del mar.',
      'nació en mil novecientos ochenta y cuatro cerca del mar',
      '1984',
      [1, 3.45],
    ],
    ['fr', 'Il a dit : « Viens ici ! »', 'il a dit viens ici', 'ici ! »', [2, 2.45]],
  ])('are found in %s', (language, text, speech, word, times) => {
    const result = align(text, hear(speech, language));
    expect(result).toMatchObject({ language, written: `${text}\n`, mismatches: [] });
    expect(result.timeOf(word)).toEqual(times);
  });
});

describe('passages', () => {
  it('are reported with their lines and times, and directions are not', () => {
    const text =
      'A visit\n\n[The door opens, and a man comes in.]\n\nWhat brought you [coughs] in today?\n\n' +
      'Please take a seat over there.\nI have a pain in my chest.\n\nLast night after dinner.\n';
    const { mismatches, written, utterances } = align(text, TALK);
    expect(mismatches).toEqual([
      { kind: 'unspoken', text: 'A visit', start: 0, end: 0, firstLine: 1, lastLine: 1 },
      { kind: 'unspoken', text: 'Please take a seat over there.', start: 2.45, end: 3, firstLine: 7, lastLine: 7 },
      { kind: 'unwritten', text: 'when did it start', start: 7, end: 8.95, firstLine: 8, lastLine: 10 },
    ]);
    expect(written).toBe(text);
    const unspoken = utterances.filter((utterance) => utterance.unspoken);
    expect(unspoken.map(({ paragraph }) => paragraph)).toEqual([0, 1, 3]);
    expect(unspoken.flatMap(({ words }) => words).filter(({ start, end }) => end > start)).toEqual([]);
  });

  it('are not made of fillers that only the text has', () => {
    expect(
      align('When did it start? Uh, well, um, hmm, right. Last night.', 'when did it start | last night').mismatches,
    ).toEqual([]);
  });

  it('lose no word and keep the times in order, whatever the text has', () => {
    const random = seededRandom(5);
    const odd = [
      '\n',
      '\n\n',
      '[NUMBER_1]',
      '(laughs)',
      '[he',
      'leaves]',
      '—',
      '«',
      '3.50',
      'inch',
      'um,',
      'a b c d e f g h i j k',
    ];
    let alignedCount = 0;
    for (let round = 0; round < 300; round++) {
      const pieces = TALK.split(/[ |]+/).flatMap((word) => [
        ...(random() < 0.85 ? [word] : []),
        ...(random() < 0.25 ? [odd[Math.floor(random() * odd.length)]] : []),
      ]);
      const aligned = tryAlign(pieces.join(' '), hear(TALK));
      if (!aligned) continue;
      alignedCount++;
      const { text, utterances } = toAlignment(aligned, []);
      expect(text.replace(/\s/g, '')).toBe(pieces.join('').replace(/\s/g, ''));
      expect(outOfOrder(utterances)).toEqual([]);
    }
    expect(alignedCount).toBeGreaterThan(250);
  });

  it('do not make a text belong to other speech', () => {
    expect(tryAlign('I have never seen what the night did to my garden in the spring.', hear(TALK))).toBeUndefined();
    expect(tryAlign('Hello there.', { words: [], seconds: 5 })).toBeUndefined();
  });
});

describe('a long recording', () => {
  const random = seededRandom(1);
  const letters = (): string =>
    Array.from({ length: 2 + 6 * random() }, () => 'aeioubdgklmnprst'[Math.floor(16 * random())]).join('');
  const lexicon = Array.from({ length: 1000 }, letters);
  const speak = (count: number): string =>
    Array.from({ length: count }, () => lexicon[Math.floor(1000 * random() ** 3)]).join(' ');

  it.each([
    ['of three hours', speak(21_600)],
    ['that repeats itself', new Array(100).fill(speak(50)).join(' ')],
  ])('%s keeps its times when the text is changed', (_, speech) => {
    const sketch = hear(speech, 'de');
    const edit = editText([...sketch.words], 0);
    const result = align(edit.text, sketch);
    const counts = scoreEdit(edit, result);
    expect(counts.right / counts.unchanged).toBeGreaterThan(0.98);
    expect(counts.rightReplaced / counts.replaced).toBeGreaterThan(0.85);
    expect(counts.found).toBe(2);
    expect(outOfOrder(result.utterances)).toEqual([]);
  });

  it('is told from another one with the same words', () => {
    expect(tryAlign(speak(5000), hear(speak(5000), 'de'))).toBeUndefined();
  });
});

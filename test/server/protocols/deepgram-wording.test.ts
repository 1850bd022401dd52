/** The options that drop, mask and replace words, on words that no recording has to supply. */
import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Word } from '../../../clients/messages.js';
import { alternativeOf } from '../../../dist/server/protocols/deepgram/alternative.js';
import { readListenQuery } from '../../../dist/server/protocols/deepgram/query.js';
import { Segments } from '../../../dist/server/protocols/deepgram/segments.js';
import { Editor, settledCount } from '../../../dist/server/protocols/deepgram/wording/editor.js';

const queryOf = (text: string, isEnglish = true) =>
  readListenQuery(new URLSearchParams(text), { isEnglish, languages: isEnglish ? ['en'] : [] });

/** `1984=nineteen_eighty_four` is one written form of three words. Each word takes a second. */
function wordsOf(text: string): Word[] {
  const forms = text.split(' ').flatMap((item) => {
    const [written, spoken = written.toLowerCase().replace(/[^\p{L}'-]/gu, '')] = item.split('=');
    return spoken.split('_').map((word, index) => ({ word, written: index === 0 ? written : '' }));
  });
  return forms.map((form, start) => ({ ...form, start, end: start + 1, confidence: 0.9 }));
}

function shown(text: string | Word[], options: string, isEnglish = true) {
  const query = queryOf(options, isEnglish);
  return alternativeOf(new Editor().edit(typeof text === 'string' ? wordsOf(text) : text, query), query);
}

it.each([
  ['Um, not lying down helps.', 'Not lying down helps.'],
  ['Have you been, um, sweaty?', 'Have you been sweaty?'],
  ['Could you uh, um tell me?', 'Could you tell me?'],
  ['Okay. Um, and, uh, do you drink?', 'Okay. And do you drink?'],
  ['Well, um, I do.', 'Well, I do.'],
  ['Is it sharp, or, um?', 'Is it sharp, or?'],
  ['I think so um. Uh. Then go.', 'I think so. Then go.'],
  ['Take 5,=five um, 500=five_hundred at most.', 'Take 5, 500 at most.'],
  ['She said, "Um, go home, uh."', 'She said, "Go home."'],
  ['Um, iPhone sales fell.', 'iPhone sales fell.'],
  ['Uh-huh. Uh-uh.=uh_uh Uh huh. Mhmm, uh oh, an umbrella.', 'Uh-huh. Uh-uh. Uh huh. Mhmm, uh oh, an umbrella.'],
  ['Umm.', ''],
])('drops the fillers of "%s", unless they are asked for', (text, expected) => {
  expect(shown(text, 'punctuate=true').transcript).toBe(expected);
  expect(shown(text, 'punctuate=true&filler_words=true').transcript).toBe(text.replace(/=\w+/g, ''));
});

it('drops fillers from spoken words too, but only in English', () => {
  expect(shown('Um, uh-uh=uh_uh 20,=twenty uh.', '').transcript).toBe('uh uh twenty');
  expect(shown('Um acht Uhr.', 'punctuate=true', false).transcript).toBe('Um acht Uhr.');
  expect(() => queryOf('profanity_filter=true', false)).toThrow('knows only English');
});

it.each([
  ['Shit, the fucking "bastard\'s" gone!', '****, the **** "****\'s" gone!'],
  ['A half-assed dumb-ass=dumb_ass plan, goddamn it.', 'A half-**** dumb-**** plan, **** it.'],
  ["He'll assess Dick's class in Scunthorpe, and pass the cocktail.", undefined],
])('masks the profanity of "%s"', (text, expected = text) => {
  expect(shown(text, 'punctuate=true&profanity_filter=true').transcript).toBe(expected);
});

it.each(['', 'numerals=true', 'smart_format=true'])('leaves no profanity in any field with ?%s', (options) => {
  expect(JSON.stringify(shown('Oh shit.', options))).toContain('shit');
  expect(JSON.stringify(shown('Oh shit.', `${options}&profanity_filter=true`))).not.toContain('shit');
});

it.each([
  ['replace=york:Jersey', 'In New York, not Yorkshire.', 'In New Jersey, not Yorkshire.'],
  ['replace=new:old&replace=new york:NYC', 'New York is new.', 'NYC is old.'],
  ['replace=a:b&replace=b:c', 'Say a b now.', 'Say b c now.'],
  ['replace=Go:move on', 'Go! We go.', 'Move on! We move on.'],
  ['replace=john:him', 'Ask John now.', 'Ask him now.'],
  ['replace=mr:Mister', 'Ask Mr.=mister Green.', 'Ask Mister Green.'],
  ['replace=noon:12:00', 'At noon.', 'At 12:00.'],
  ['replace=1984:then', 'It was 1984.=nineteen_eighty_four', 'It was then.'],
  ['replace=nineteen eighty four:then', 'It was 1984.=nineteen_eighty_four', 'It was then.'],
  ['replace=eighty:ninety', 'It was 1984.=nineteen_eighty_four', 'It was 1984.'],
  ['replace=ill disposed:bad', 'An ill-disposed man.', 'An bad man.'],
  ['replace=new york:NYC', 'In New, um, York.', 'In NYC.'],
  ['replace=you know', 'You know, it was, you know, big, you know.', 'It was big.'],
  ['replace=john:', 'We told John, and left.', 'We told, and left.'],
  ['replace=shit:$%26 damn&profanity_filter=true', 'Oh shit.', 'Oh $& damn.'],
])('with ?%s turns "%s" into "%s"', (options, text, expected) => {
  expect(shown(text, `punctuate=true&${options}`).transcript).toBe(expected);
});

it('gives a replacement its own case and the time of what it replaces', () => {
  expect(shown('To 1984.=nineteen_eighty_four', 'replace=nineteen eighty four:Big Brother').words).toMatchObject([
    { word: 'to', start: 0, end: 1 },
    { word: 'Big', start: 1, end: 2.5 },
    { word: 'Brother', start: 2.5, end: 4 },
  ]);
});

it.each([{ start: 3, end: 4 }, { speaker: 1 }])('finds no phrase across %j', (change) => {
  const [first, second] = wordsOf('new york');
  expect(shown([first, { ...second, ...change }], 'replace=new york:NYC').transcript).toBe('new york');
});

it('shows the same final words however they become stable, and no other in an interim', () => {
  const items = ['new', 'York', 'city', 'you', 'know', 'um', 'Uh', 'huh', 'Well', 'shit', 'Dr.', '1984=nineteen_four'];
  const item = fc
    .tuple(fc.constantFrom('', '', '', '"'), fc.constantFrom(...items), fc.constantFrom('', '', ',', '.', '?', '"'))
    .map(([opening, text, closing]) => opening + text.replace(/(?==)|$/, closing));
  const options = fc.subarray([
    ...['punctuate=true', 'numerals=true', 'filler_words=true', 'replace=you know', 'replace=new york:NYC'],
    ...['replace=new york city:the Big Apple', 'replace=four city'],
  ]);
  const steps = fc.array(fc.tuple(item, fc.boolean()), { minLength: 1, maxLength: 12 });
  fc.assert(
    fc.property(steps, options, (sequence, chosen) => {
      const text = ['interim_results=true', 'profanity_filter=true', ...chosen].join('&');
      const words = wordsOf(sequence.map(([each]) => each).join(' '));
      const finals: unknown[] = [];
      const segments = new Segments(queryOf(text), [0, 1], {}, ({ is_final, channel }) => {
        expect(JSON.stringify(channel)).not.toMatch(/shit/i);
        if (is_final) finals.push(...channel.alternatives[0].words);
      });
      let stable = 0;
      let count = 0;
      for (const [each, isStable] of sequence) {
        count += wordsOf(each).length;
        const keep = stable;
        if (isStable) stable = count;
        segments.apply({ type: 'transcript', seq: 0, keep, words: words.slice(keep, count), stable });
        segments.update();
      }
      segments.apply({ type: 'transcript', seq: 0, keep: count, words: [], stable: count });
      segments.endUtterance({ type: 'utterance', index: 0, text: '', words, alternatives: [] }, false);
      expect(finals).toEqual(shown(words, text).words);
    }),
    { seed: 24, numRuns: 300 },
  );
});

it('gives each dictated mark to the word beside it', () => {
  const text = 'Yes um ,=comma say “=open_quote go .=period ”=close_quote \n=new_line Bye';
  const { transcript, words } = shown(text, 'dictation=true&punctuate=true');
  expect(transcript).toBe('Yes, say “go.”\nBye');
  expect(words.map(({ word, punctuated_word }) => [word, punctuated_word])).toEqual([
    ['yes', 'Yes,'],
    ['say', 'say'],
    ['go', '“go.”\n'],
    ['bye', 'Bye'],
  ]);
  const alone = shown('?=question_mark', 'dictation=true&punctuate=true');
  expect(alone).toMatchObject({ transcript: '?', words: [{ word: 'question mark', punctuated_word: '?' }] });
});

it('makes no word of a dictation final that a mark may still follow', () => {
  const query = queryOf('dictation=true&punctuate=true&filler_words=true');
  const counts = ['We go', 'We go .=period', 'We say “=open_quote go'].map((text) =>
    settledCount(wordsOf(text), query),
  );
  expect(counts).toEqual([1, 1, 2]);
});

import fc from 'fast-check';
import { expect, it } from 'vitest';
import { resolveSettings } from '../../../engine/controller/settings.js';
import { Transcript } from '../../../engine/controller/transcript.js';
import { withoutSentenceCapitals, writeDictated } from '../../../engine/text/dictation/write-dictated.js';
import { textOf } from '../../../engine/text/itn/forms.js';
import { Writer } from '../../../engine/text/itn/writer.js';
import type { Word } from '../../../engine/text/utterance.js';
import { builtInBench } from '../../support/engine.js';
import { cases, decoded, ENGLISH, heard } from './itn/support.js';

const style = { ...ENGLISH, isDictated: true };
const sentenceCase = builtInBench('neural').engines[0].sentenceCase();

/** "|" ends an utterance. */
function dictate(text: string) {
  const writer = new Writer(style);
  const utterances = text.split(' | ').map((part, index) => {
    const words = decoded(part).map((word) => ({
      ...word,
      start: word.start + 100 * index,
      end: word.end + 100 * index,
    }));
    return writer.fix(withoutSentenceCapitals(words, sentenceCase), words.length, true, true);
  });
  return textOf(utterances.flat()).replaceAll('\n', '⏎');
}

it.each(
  cases(`
    Dear John, Comma, New Line. Thank you for your letter, period. How are you? Question mark. → Dear John,⏎Thank you for your letter. How are you?
    We need three things: colon paper, semicolon ink full stop new paragraph that is all exclamation point → We need three things: paper; ink.⏎⏎That is all!
    She said, open quote, I will be late period close quote then she left. → She said “I will be late.” Then she left
    open quote stop exclamation mark unquote → “Stop!”
    The meeting open parenthesis on Monday closed parentheses was open bracket sic close bracket off ellipsis → The meeting (on Monday) was [sic] off...
    He was seen today. | Comma. | And feels better. | Period. | New line. | Call Mary. | Tomorrow? | Question mark. → He was seen today, and feels better.⏎Call Mary tomorrow?
    We went to. | London. | Then to. | New York. → We went to London then to New York
    Hello. | Common. | Mary. | Colin. | Come in. → Hello, Mary: come in
    Best regards common new line Sarah → Best regards,⏎Sarah
    It is very | Common. | Period. | Colin. | Said so. → It is very common. Colin said so
    This is a common mistake and Colin knows it → This is a common mistake and Colin knows it
    It took a long period of time period the trial period ends on Friday period → It took a long period of time. The trial period ends on Friday.
    We offer a two week period period of course it is free → We offer a two week period. Of course it is free
    Nothing happened during that period comma I know that period → Nothing happened during that period, I know that.
    We had a good time period see you the next day period → We had a good time. See you the next day.
    After the trial comma he took vitamin A period → After the trial, he took vitamin A.
    Diagnosis colon colon cancer period the sigmoid colon is clear → Diagnosis: colon cancer. The sigmoid colon is clear
    Put a comma after the word period comma and a big question mark → Put a comma after the word period, and a big question mark
    The car came to a full stop period we sell a new line of boats → The car came to a full stop. We sell a new line of boats
    It costs twenty five dollars period we sold twenty comma thirty comma and forty period → It costs $25. We sold 20, 30, and 40.
    Ask Dr. Green at five p.m. period he knows → Ask Dr. Green at 5 p.m. He knows
    My email colon john at example dot com period → My email: john@example.com.
    It takes time-full(time_full) stop → It takes time.
  `),
)('writes "%s"', (text, expected) => {
  expect(dictate(text)).toBe(expected);
});

it('keeps the spoken words, and has each mark in the first word of its command', () => {
  const { words } = writeDictated({ style, before: [], words: heard('yes comma go new line'), isEnded: true });
  expect(words.map(({ word, written }) => [word, written])).toEqual([
    ['yes', 'Yes'],
    ['comma', ','],
    ['go', undefined],
    ['new', '\n'],
    ['line', ''],
  ]);
});

it('gives the same words however they come, so that no stable word is wrong', () => {
  const vocabulary =
    'the a we time period of course comma common new line open quote colon cancer twenty five dollars |';
  const word = fc.constantFrom(...vocabulary.split(' '));
  const property = fc.property(fc.array(word, { minLength: 1, maxLength: 14, size: 'max' }), (spoken) => {
    const words = heard(spoken.join(' '));
    const writer = new Writer(style);
    const stable: Word[] = words.flatMap((each) => writer.fix([each], 0, false));
    stable.push(...writer.fix([], words.length, true, true));
    expect(stable).toEqual(writeDictated({ style, before: [], words, isEnded: true }).words);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

it('is refused in any other language than English', () => {
  expect(() => resolveSettings({ dictation: true, language: 'en,de' })).toThrow('only for English');
  const manifest = { ...builtInBench('neural').engines[0].manifest, isEnglish: false };
  expect(() => new Transcript(manifest, () => {}, resolveSettings({ dictation: true }))).toThrow('only for English');
});

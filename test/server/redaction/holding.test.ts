import fc from 'fast-check';
import { expect, it } from 'vitest';
import { cardCalls } from '../../../bench/redaction/calls.js';
import { findLeaks } from '../../../bench/redaction/leaks.js';
import { applyTranscript, type Word } from '../../../clients/index.js';
import { ofType } from '../support/client.js';
import { eventsOf, openRedactor, redact, textIn, utterancesOf } from './support.js';

const CARD = 'four five three nine one four eight eight oh three four three six four six seven';
const silenceUntil = (settledSeconds: number) => ({ type: 'progress', settledSeconds }) as const;

it('shows no four digits of a card at any moment, however it is grouped', () => {
  for (const { parts, pauseSeconds, digits = '' } of cardCalls(200, 7)) {
    const script = parts.map((part) => part.replaceAll('.', '').trim()).join(` |${pauseSeconds} `);
    expect(findLeaks(eventsOf(script), digits), script).not.toEqual([]);
    expect(findLeaks(redact(['pci'], script), digits), script).toEqual([]);
  }
});

it('gives a whole transcript, and the same one whenever its words become stable', () => {
  const word = fc.constantFrom(
    ...'four five oh twenty nineteen to for may third of dollars card and the um hello phone'.split(' '),
  );
  const utterance = fc.tuple(fc.constantFrom(0.8, 4, 9), fc.array(word, { minLength: 1, maxLength: 14 }));
  const kind = fc.constantFrom('pci', 'ssn', 'numbers', 'aggressive_numbers');
  const property = fc.property(fc.array(utterance, { minLength: 1, maxLength: 5 }), kind, (utterances, kind) => {
    const script = utterances.map(([pause, words]) => `|${pause} ${words.join(' ')}`).join(' ');
    const sent = redact([kind], script, 0);
    let [words, stable]: [Word[], number] = [[], 0];
    for (const diff of ofType(sent, 'transcript')) {
      expect(diff.keep).toBeGreaterThanOrEqual(stable);
      [words, stable] = [applyTranscript(words, diff), diff.stable];
    }
    expect(ofType(sent, 'utterance').flatMap((own) => own.words)).toEqual(words);
    expect([stable, ofType(sent, 'utterance').length]).toEqual([words.length, utterances.length]);
    expect(textIn(redact([kind], script, 99))).toBe(textIn(sent));
    if (kind === 'aggressive_numbers')
      expect(textIn(sent).replace(/\[.*?\]/g, '')).not.toMatch(/\d|four|five|twenty|nineteen/);
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

it.each([
  ['it costs twenty dollars', 0],
  ['see you on march third', 0],
  ['i want two', 3],
  ['my zip code is nine oh two one oh', 3],
  ['it is four five three', 8],
  [CARD, 3],
])('gives "%s" after %d s of silence', (script, seconds) => {
  const { take, text } = openRedactor(['pci']).addChannel();
  const end = utterancesOf(script)[0].at(-1)?.end ?? 0;
  take(...eventsOf(script), silenceUntil(end + seconds - 0.1), { type: 'flushed' });
  expect(text() === '').toBe(seconds > 0);
  take(silenceUntil(end + seconds + 0.1));
  expect(text()).not.toBe('');
});

it("takes the other channel's question into account, whichever session is quicker", () => {
  for (const isAgentFirst of [true, false]) {
    const { addChannel } = openRedactor(['pci']);
    const [agent, caller] = [addChannel(), addChannel()];
    const steps = [
      () => agent.take(...eventsOf('and the security code'), { type: 'done' }),
      () => caller.take(...eventsOf('|3 eight one five'), { type: 'done' }),
    ];
    for (const step of isAgentFirst ? steps : steps.reverse()) step();
    expect([caller.text(), caller.sent.filter(({ type }) => type === 'done').length]).toEqual(['[CVV_1]', 1]);
  }
});

it('hides the digits on both sides of a lost connection', () => {
  const { redactor, addChannel } = openRedactor(['pci']);
  const before = addChannel();
  before.take(...eventsOf('put it on forty five thirty nine'));
  redactor.cutOff();
  const after = openRedactor(['pci'], { resumes: true }).addChannel();
  after.take(...eventsOf('sixty four sixty seven'), { type: 'done' });
  expect([before.text(), after.text()]).toEqual(['put it on [REDACTED]', '[REDACTED]']);
});

it('does not hold endless counting back for ever', () => {
  const { take, sent } = openRedactor(['pci']).addChannel();
  take(...eventsOf(Array(150).fill('four five').join(' |1 '), 99));
  expect(ofType(sent, 'utterance').length).toBeGreaterThanOrEqual(50);
  expect(textIn(sent)).not.toMatch(/four|five|45/);
});

import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { RecognitionEvent } from '../../../engine/controller/events.js';
import { DEFAULT_SETTINGS } from '../../../engine/controller/settings.js';
import { Transcript } from '../../../engine/controller/transcript.js';
import { textOf } from '../../../engine/text/itn/forms.js';
import type { Word } from '../../../engine/text/utterance.js';
import { builtInBench, finalWords, ofType } from '../../support/engine.js';
import { cases, decoded } from '../text/itn/support.js';

const [engine] = builtInBench('neural').engines;
const WORD_SECONDS = 0.3;

/** A recording whose utterances are given as the decoder writes them. A live stream would end a sentence at each stop. */
class Recording {
  readonly events: RecognitionEvent[] = [];
  readonly transcript: Transcript;
  seconds = 0;
  private index = 0;

  constructor(private readonly language = 'en') {
    const settings = { ...DEFAULT_SETTINGS, language };
    this.transcript = new Transcript(
      engine.manifest,
      (event) => this.events.push(event),
      settings,
      engine.pauseJudge(),
    );
  }

  get text() {
    return textOf(finalWords(this.events));
  }

  say(text: string, pauseSeconds = 1) {
    const { language, transcript } = this;
    const at = (count: number) => this.seconds + WORD_SECONDS * count;
    const words = decoded(text).map((word) => ({ ...word, start: at(word.start), end: at(word.end) }));
    const { end } = words[words.length - 1];
    const index = this.index++;
    const endLogOdds = /[.?!]$/.test(text) ? 1 : -1;
    const ending = { finishedCount: words.length, isEnded: true, endLogOdds };
    transcript.take({ type: 'searched', index, newlyStable: words, words: [], end, language, ...ending });
    transcript.take({ type: 'utterance', index, text, words, alternatives: [{ text, confidence: 0.1, words }] });
    this.seconds = end + pauseSeconds;
    return this;
  }
}

function transcribe(text: string, language?: string) {
  const recording = new Recording(language);
  for (const utterance of text.split(' | ')) recording.say(utterance);
  recording.transcript.settleAll(recording.seconds, true);
  return recording;
}

it.each(
  cases(`
    She later died. | From her injuries. → She later died from her injuries.
    We will have to think. | About what it costs. → We will have to think about what it costs.
    It is a small room. | But very warm. → It is a small room, but very warm.
    We drove all the way to the. | Um. | Station. → We drove all the way to the um station.
    We drove all the way to. | London. → We drove all the way to London.
    Years later I. | Went to see him. → Years later I went to see him.
    She says that. | I am wrong. → She says that I am wrong.
    Please ask Doctor. | Green about it. → Please ask Doctor Green about it.
    The shop was closed. | We went home. | It was raining. → The shop was closed. We went home. It was raining.
    How long have you lived here? | For ten years. → How long have you lived here? For 10 years.
    No. | Yes. | Okay. | Thank you. → No. Yes. Okay. Thank you.
    I think that is all um | What do you think? → I think that is all. Um what do you think?
    And that was the → And that was the.
  `),
)('settles "%s"', (text, expected) => {
  expect(transcribe(text).text).toBe(expected);
});

it.each([
  ['de', 'Er ist der Sohn des. | Architekten.', 'Er ist der Sohn des Architekten.'],
  ['de', 'Ich weiß das. | To the point.', 'Ich weiß das. To the point.'],
  ['es', 'Se fue por. | La calle.', 'Se fue por la calle.'],
  ['pl', 'To jest the. | End.', 'To jest the. End.'],
])('has no English rule in %s', (language, text, expected) => {
  expect(transcribe(text, language).text).toBe(expected);
});

it('gives the alternatives the same marks and capitals', () => {
  const utterances = ofType(transcribe('She later died. | From her injuries.').events, 'utterance');
  expect(utterances.map(({ alternatives }) => alternatives[0].text)).toEqual(['She later died', 'from her injuries.']);
});

it('shows the words that wait, and gives them after five seconds of silence or when it is asked', () => {
  const recording = new Recording().say('The shop was closed.', 0);
  const { transcript, events, seconds } = recording;
  expect(events).toMatchObject([{ type: 'transcript', stable: 0, words: { length: 4 } }]);
  expect([transcript.settleUpTo(seconds + 4.9), recording.text]).toEqual([0, '']);
  expect([transcript.settleUpTo(seconds + 5), recording.text]).toEqual([seconds + 5, 'The shop was closed.']);
  recording.seconds += 5;
  recording.say('We went to the').transcript.settleAll(recording.seconds, false);
  expect(recording.text).toBe('The shop was closed. We went to the');
});

it('changes no stable word, and writes the same whenever it is told the time', () => {
  const texts = ['Um.', 'No.', 'We went to the.', 'Shop.', 'But why?', 'and then uh', 'For twenty-five dollars.'];
  const utterance = fc.tuple(fc.constantFrom(...texts), fc.constantFrom(0.7, 2, 6), fc.boolean());
  const property = fc.property(fc.array(utterance, { maxLength: 16, size: 'max' }), (utterances) => {
    const [told, untold] = [new Recording(), new Recording()];
    for (const [text, pauseSeconds, tells] of utterances) {
      for (const recording of [told, untold]) recording.say(text, pauseSeconds);
      if (tells) told.transcript.settleUpTo(told.seconds);
    }
    for (const { transcript, seconds } of [told, untold]) transcript.settleAll(seconds, true);
    let [words, stableCount]: [Word[], number] = [[], 0];
    for (const diff of ofType(told.events, 'transcript')) {
      expect(diff.keep).toBeGreaterThanOrEqual(stableCount);
      [words, stableCount] = [[...words.slice(0, diff.keep), ...diff.words], diff.stable];
    }
    expect(words).toEqual(finalWords(told.events));
    expect(words).toEqual(finalWords(untold.events));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

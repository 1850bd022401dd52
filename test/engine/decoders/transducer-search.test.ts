/** The search over a joint whose probabilities are written out. */
import { describe, expect, it } from 'vitest';
import {
  BeamSearch,
  type ScoredTokens,
  type SearchTask,
  type SearchTools,
} from '../../../engine/decoders/transducer/beam-search.js';
import { countEcho, formsOf } from '../../../engine/decoders/transducer/forms.js';
import { type HearAlone, searchWithRestarts } from '../../../engine/decoders/transducer/lost-speech.js';
import { TokenPath } from '../../../engine/decoders/transducer/token-paths.js';
import { Tokens } from '../../../engine/decoders/transducer/tokens.js';
import { TUNING } from '../../../engine/decoders/transducer/tuning.js';
import { WordScores } from '../../../engine/decoders/transducer/word-scores.js';
import { alone } from '../../../engine/kernels/work-sharing.js';
import { ENGLISH } from '../../../engine/text/language.js';

const TEXTS = ['<pad>', ' yes', ' no', ' now', ' Да', ' Da', '.', ' we', ' go', 'ing', ' ¿', ' ', '?', '4'];
const BLANK = TEXTS.length;
const tokens = new Tokens({ array: () => new TextEncoder().encode(TEXTS.join('\n')) } as never);

/** The probabilities of texts at a frame, after the text so far. The blank has the rest, and every step takes a frame. */
type Script = (frame: number, before: string) => Record<string, number> | undefined;

function setUp(script: Script, task: Partial<SearchTask> = {}): [SearchTools, SearchTask] {
  const read: TokenPath[] = [];
  const textOf = (path?: TokenPath): string => (path ? textOf(path.before) + (TEXTS[path.token] ?? '') : '');
  const fresh = () => Object.assign(new TokenPath(BLANK), { isFresh: true });
  const expectationAt = ({ frame, state }: { frame: number; state: number }) => {
    const given = script(frame, textOf(read[state])) ?? {};
    const rest = 1 - Object.values(given).reduce((sum, share) => sum + share, 0);
    const logProbs = [...TEXTS.map((text) => given[text] ?? 0), rest].map((share) => Math.log(share + 1e-12));
    return {
      durationLogProbs: [-99, 0],
      best: logProbs.indexOf(Math.max(...logProbs)),
      logProbOf: (token: number) => logProbs[token],
      tokensAbove: (least: number) => [...logProbs.keys()].filter((token) => logProbs[token] > least),
    };
  };
  const tools = {
    config: { blank: BLANK, durations: [0, 1], maxTokensPerFrame: 10 },
    tokens,
    paths: { fresh, read: (paths: TokenPath[]) => paths.map((path) => read.push(path) - 1) },
    joint: { expect: (steps: never[]) => steps.map(expectationAt) },
    sharing: alone(),
  };
  const words = new WordScores({ language: ENGLISH }, []);
  const frames = { startFrame: 0, endFrame: 30, frameAt: (frame: number) => frame, speechIn: () => 0 };
  return [
    tools as never,
    { ...frames, ...TUNING.search, root: fresh(), words, scripts: new Set(['Latin']), isFinal: true, ...task },
  ];
}

const textOf = ({ emissions }: ScoredTokens) =>
  emissions
    .map(({ text }) => text)
    .join('')
    .trim();
const search = (script: Script, task?: Partial<SearchTask>) => new BeamSearch(...setUp(script, task)).run();
const allSpeech = { speechIn: (start: number, end: number) => end - start };

describe('the beam search', () => {
  it('finds a better text than the greedy one, and keeps that as a rival', () => {
    const script: Script = (frame, before) =>
      [
        { ' no': 0.55, ' now': 0.45 },
        { ' we': before === ' now' ? 1 : 0.5, ' yes': 0.3 * Number(before !== ' now') },
      ][frame];
    const texts = search(script);
    expect(texts.slice(0, 2).map(textOf)).toEqual(['now we', 'no we']);
    expect(texts[0].score - texts[1].score).toBeCloseTo(Math.log(0.45 / 0.275));
  });

  it('adds up the alignments of one text', () => {
    const script: Script = (frame, before) =>
      before === '' ? [{ ' yes': 0.3, ' no': 0.4 }, { ' yes': 1 }][frame] : undefined;
    const [best] = search(script);
    expect([textOf(best), Math.exp(best.logProb).toFixed(2)]).toEqual(['yes', '0.60']);
  });

  it('keeps a rival from early in a long window, with the same words after it', () => {
    const script: Script = (frame) =>
      frame === 0 ? { ' no': 0.7, ' now': 0.3 } : frame % 6 === 0 ? { ' we': 0.6, ' go': 0.4 } : { ' yes': 1 };
    const texts = search(script).map(textOf);
    expect(texts).toContain(texts[0].replace('no', 'now'));
  });

  it('takes a token of the given script for one of another, though the blank is likelier', () => {
    const script: Script = (frame) => (frame === 3 ? { ' Да': 0.9, ' Da': 0.001, '<pad>': 0.05 } : undefined);
    expect(textOf(search(script)[0])).toBe('Da');
    expect(textOf(search(script, { scripts: new Set(['Latin', 'Cyrillic']) })[0])).toBe('Да');
  });

  it('does not end on blanks where there is speech, and invents nothing where there is none', () => {
    const script: Script = (frame, before) =>
      before === '' ? (frame === 0 ? { ' we': 0.1 } : undefined) : frame % 4 === 0 ? { ' go': 0.9 } : undefined;
    expect(textOf(search(script)[0])).toBe('');
    expect(textOf(search(script, allSpeech)[0])).toMatch(/^we go go/);
  });
});

describe('speech with no token', () => {
  const find = (script: Script, hearAlone?: HearAlone, task: Partial<SearchTask> = allSpeech) =>
    textOf(searchWithRestarts(...setUp(script, task), hearAlone)[0]);
  const sticksAfterStop: Script = (frame, before) =>
    before.includes('.') ? undefined : { 0: { ' yes': 1 }, 1: { '.': 1 }, 10: { ' we': 1 }, 12: { ' go': 1 } }[frame];

  it('is searched again by a fresh predictor', () => {
    expect(find(sticksAfterStop, undefined, {})).toBe('yes.');
    expect(find(sticksAfterStop)).toBe('yes. we go');
  });

  it('gives no second copy of a word whose token came early', () => {
    expect(find((frame, before) => (before === '' && frame % 10 === 0 ? { ' yes': 1 } : undefined))).toBe('yes');
  });

  it('is encoded again if that finds nothing in all of a window', () => {
    const script: Script = (frame) => (frame === 105 ? { ' go': 1 } : undefined);
    expect(find(script)).toBe('');
    expect(find(script, () => (frame) => 100 + frame)).toBe('go');
  });
});

describe('forms', () => {
  const formsIn = (...texts: string[]) =>
    formsOf(texts.map((text, at) => ({ text, startFrame: 3 * at, endFrame: 3 * at + 3, logProb: -1 })) as never);

  it('have their marks, on the side where each belongs', () => {
    const { leadingMarks, forms } = formsIn('.', ' ¿', 'no', '?', ' go', 'ing', ' ', '?');
    expect([leadingMarks, ...forms.map(({ text }) => text)]).toEqual(['.', '¿no?', 'going?']);
    expect(forms[1]).toMatchObject({ startFrame: 12, endFrame: 18, nextFrame: 24, logProb: -2 });
  });

  it('are divided in a long number, which could not settle otherwise', () => {
    expect(formsIn(' ', ...'4444444444444').forms.map(({ text }) => text)).toEqual(['444444444', '4444']);
  });

  it.each([
    ['', 0],
    ['wego', 2],
    ['wegone', 2],
    ['xyzzy', 0],
  ])('that echo %j are counted', (echo, count) => {
    expect(countEcho(formsIn(' we', ' go', '.', ' yes', ' yes').forms, echo)).toBe(count);
  });
});

/** Model bundles that users built open whole in every later release. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { Build, modelRows } from './build.js';
import { BUNDLES, fixture, ROOT, readJson, unzipBundle } from './fixtures.js';
import { hear } from './hearing.js';
import { sphinxSources } from './record/sphinx-files.js';

type Hearing = Awaited<ReturnType<typeof hear>>;
type Way = keyof Hearing['words'];

/** Room for other beams and rounding. A misread matrix changes more of the words than this. */
const MAX_CHANGED_SHARE = 0.4;
/** These keep to the lexicon, where the attention decoder may spell any word. */
const SEARCHES: Way[] = ['forward', 'fast', 'balancedSearch', 'bestSearch'];

const build = new Build(ROOT);
const recorded: Record<string, Hearing & { info: string[] }> = readJson(fixture('bundles.json'));
const sources = `${readFileSync(fixture('words.dict'))} ${readFileSync(fixture('text.txt'))}`;
const lexicon = sources.toLowerCase().split(/[\s.]+/);
const folder = mkdtempSync(join(tmpdir(), 'backpass-release-'));
afterAll(() => rmSync(folder, { recursive: true }));

const hearings = new Map<string, Promise<Hearing>>();
function hearingOf(name: string): Promise<Hearing> {
  const hearing = hearings.get(name) ?? hear(build, unzipBundle(name, folder));
  hearings.set(name, hearing);
  return hearing;
}

/** The edit distance in words, as a share of those `before`. */
function changedShare(before: string, after: string): number {
  const [old, words] = [before.split(' '), after.split(' ')];
  let costs = [...Array(old.length + 1).keys()];
  for (const word of words) {
    const next = [costs[0] + 1];
    for (const [place, other] of old.entries()) {
      next.push(Math.min(costs[place] + Number(word !== other), costs[place + 1] + 1, next[place] + 1));
    }
    costs = next;
  }
  return costs[old.length] / old.length;
}

/** Version 1 had a phone head of its own for the backward pass over short windows, which is no longer used. */
function expectSameNetworks({ words }: Hearing, name: string): void {
  for (const way of name.includes('-v2') ? SEARCHES : (['forward', 'fast'] as const)) {
    expect(changedShare(recorded[name].words[way], words[way]), `${way}: ${words[way]}`).toBeLessThan(
      MAX_CHANGED_SHARE,
    );
  }
}

function expectWhole({ guessed, words }: Hearing, name: string): void {
  expect(guessed).toEqual(recorded[name].guessed);
  expect(Object.values(words)).not.toContain('');
  expect(lexicon).toEqual(expect.arrayContaining(SEARCHES.flatMap((way) => words[way].split(' '))));
  if (name.startsWith('neural')) expectSameNetworks({ guessed, words }, name);
}

describe.each(BUNDLES)('the bundle %s', (name) => {
  it('has the same description', async () => {
    const rows = modelRows(await build.run('model', 'info', unzipBundle(name, folder)));
    expect(rows).toEqual(expect.arrayContaining(recorded[name].info));
  });

  it('has its dictionary, its guesses and its words at every quality', async () => {
    expectWhole(await hearingOf(name), name);
  });
});

it('hears with the old Sphinx bundles just what it hears with a new one from the same files', async () => {
  const path = join(folder, 'new.backpass');
  await build.run('model', 'build', ...sphinxSources(join(folder, 'acoustic')), '--output', path);
  const { words } = await hear(build, path);
  for (const name of ['sphinx', 'sphinx-v2']) expect((await hearingOf(name)).words).toEqual(words);
});

it.each(['sphinx', 'neural', 'neural-v2'])('adapts the bundle %s, and loses nothing of it', async (name) => {
  const [model, output] = [unzipBundle(name, folder), join(folder, 'again.backpass')];
  const printed = await build.run(
    'model',
    'build',
    '--text',
    fixture('text.txt'),
    '--model',
    model,
    '--output',
    output,
  );
  const counts = recorded[`${name}-adapted`].info.filter((row) => /^(words|pronunciations|\w+grams) /.test(row));
  expect(modelRows(printed)).toEqual(expect.arrayContaining(counts));
  expectWhole(await hear(build, output), `${name}-adapted`);
});

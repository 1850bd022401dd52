import { beforeAll, describe, expect, it, vi } from 'vitest';
import { applyGraph } from '../../../clients/index.js';
import type { Settings } from '../../../engine/controller/settings.js';
import { QUALITY_TABLE } from '../../../engine/decoders/qualities.js';
import { LatticeBuilder } from '../../../engine/decoding/lattice-builder.js';
import { Pronunciation } from '../../../engine/kernels/layouts/lexicon.js';
import { BestPaths } from '../../../engine/search/graph/path-scores.js';
import { connect } from '../../../engine/search/graph/word-graph.js';
import { Bench, ofType, type Variant } from '../../support/engine.js';
import { excerpt } from '../../support/sounds.js';
import { recording } from '../../support/speech.js';
import { decode } from './reference-decoder.js';
import { compileSmallTask, DICTIONARY, phoneSetOf, trigram } from './small-task.js';

const OPEN = 1e6;
/** More than the built-in models have. */
const TIED_STATES = 16_384;

export function describeExactness(variants: Variant[]) {
  describe.each(variants)('$model, $quality, with pruning off', ({ model, quality }) => {
    const { forward, backward, ...others } = QUALITY_TABLE[model][quality].beams;
    const counts = { maxActive: 30_000, maxWordEnds: 256, maxContinuedWordEnds: 256 };
    const tuning = {
      ...others,
      forward: { ...forward, ...counts, beam: OPEN, treeBeam: OPEN, wordEndBeam: OPEN },
      backward: { ...backward, ...counts, beam: OPEN, wordBoundaryBeam: OPEN },
    };
    let bench: Bench;
    beforeAll(async () => {
      bench = new Bench(await compileSmallTask(model));
    });

    /** The best path of the final graph, and the scores that the backward pass saw. */
    function search(samples: Float32Array, settings: Partial<Settings>) {
      const [engine] = bench.engines;
      const scores: Float32Array[] = [];
      const { take } = LatticeBuilder.prototype;
      vi.spyOn(LatticeBuilder.prototype, 'take').mockImplementation(function (block, window, source, options) {
        const scoresOf = (frame: number) => {
          const address = source.scoresOf(frame);
          scores[frame] = bench.heap.floats(address, TIED_STATES).slice();
          return address;
        };
        return take.call(this, block, window, { ...source, scoresOf }, options);
      });
      const options = { ...settings, quality, graph: true, pauseMs: 10_000, lastPass: 'backward' } as const;
      const diffs = ofType(bench.recognize(samples, options, tuning), 'graph');
      vi.restoreAllMocks();

      const graph = diffs
        .slice(1)
        .reduce((old, diff) => applyGraph(old, { ...diff, seq: 0 }), applyGraph(undefined, { ...diffs[0], seq: 0 }));
      const context = { pronunciation: 0, history: 0, nextWord: 0, rightContext: 0 };
      const nodes = [...graph.nodes.values()].map(({ id, time }) => ({
        id,
        frame: engine.clock.framesIn(1000 * time),
        ...context,
      }));
      const paths = new BestPaths(connect(nodes, [...graph.arcs.values()], graph.startNode, graph.endNode));
      const firstFrame = paths.steps[0].startFrame;
      return {
        diffs,
        score: paths.after(graph.startNode),
        path: paths.steps.map(({ arc, endFrame }) => ({ word: arc.word, endFrame: endFrame - firstFrame })),
        frames: scores.slice(firstFrame),
      };
    }

    function reference(frames: Float32Array[]) {
      const phoneSet = phoneSetOf(bench);
      const { pronunciations, phones, firstFiller, fillerCount } = bench.engines[0].words.lexicon;
      const fillers = Array.from({ length: fillerCount }, (_, filler) => ({
        word: null,
        phones: [bench.heap.u8[phones + Pronunciation.at(bench.heap, pronunciations, firstFiller + filler).firstPhone]],
      }));
      const words = DICTIONARY.map((line) => line.split(' ')).map(([word, ...names]) => ({
        word: word.replace('(2)', ''),
        phones: names.map((name) => phoneSet.names.indexOf(name)),
      }));
      return decode({ units: [...words, ...fillers], phoneSet, trigram, weights: backward, frames });
    }

    it.each([
      ['its own words', recording('go-forward').samples],
      ['other words, where many paths score alike', excerpt(recording('austen-0880').samples, 0.2, 1.9)],
    ])('finds the path and score of the reference decoder for %s', (_, samples) => {
      const found = search(samples, {});
      const expected = reference(found.frames);
      expect(found.path).toEqual(expected.path);
      expect(found.path.filter(({ word }) => word).length).toBeGreaterThan(0);
      expect(Math.abs(found.score - expected.score)).toBeLessThan(0.1);
    });

    // The whole-window encoder hears a frame differently in each block, so there is no one set of scores to be exact on.
    it.skipIf(model === 'neural' && quality === 'best')(
      'finds them in blocks too, joined by substitute pointers',
      () => {
        const found = search(recording('go-forward').samples, {
          blockMs: 900,
          fullOverlapMs: 400,
          partialOverlapMs: 400,
        });
        const expected = reference(found.frames);
        expect(found.diffs.flatMap(({ redirected }) => redirected).length).toBeGreaterThan(0);
        expect(found.path).toEqual(expected.path);
        expect(Math.abs(found.score - expected.score)).toBeLessThan(0.1);
      },
    );
  });
}

import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { applyTranscript, type Word } from '../../clients/index.js';
import { Runtime } from '../../dist/cluster-runtime/runtime.js';
import type { POLICY } from '../../dist/cluster-runtime/scheduling/policy.js';
import { MAX_BATCH_STREAMS } from '../../engine/acoustic/acoustic-model.js';
import type { RecognitionEvent } from '../../engine/controller/events.js';
import { MAX_BATCH_BLOCKS } from '../../engine/decoding/block-decoder.js';
import { builtInBench, ofType, VARIANTS } from '../support/engine.js';
import { excerpt, join, seededRandom, silence } from '../support/sounds.js';
import { recording } from '../support/speech.js';
import { open, recognize, takeAllAsLive, usePolicy } from './support.js';

const goForward = recording('go-forward').samples;
/** Two blocks and a second utterance; one short utterance; and one that starts in mid-word. */
export const STREAMS = [
  join(excerpt(recording('austen-0890').samples, 0, 3.6), silence(0.9), excerpt(goForward, 0.3, 1.3)),
  excerpt(goForward, 0, 2.2),
  excerpt(recording('austen-0880').samples, 0.7, 2),
];

export function randomPolicy(random: () => number): typeof POLICY {
  return {
    deadline: random,
    batchSize: () => 1 + Math.floor(random() * MAX_BATCH_STREAMS),
    gatherFrames: () => random() / 10,
    uploadBlocks: (count) => 1 + Math.floor(random() * count),
    fansOut: () => random() < 0.5,
    keepsHelpersAwake: () => random() < 0.2,
    overlaps: () => random() < 0.7,
    anticipates: () => random() < 0.7,
    previews: () => random() < 0.7,
    sparesWorker: () => random() < 0.8,
    blockBatchSize: () => 1 + Math.floor(random() * MAX_BATCH_BLOCKS),
    chooseWorker: (count) => Math.floor(random() * count),
  };
}

/** All but the provisional words, which show whatever has been heard at the moment. */
export function results(received: { type: string }[]) {
  const events = received as RecognitionEvent[];
  return {
    words: ofType(events, 'transcript').reduce<Word[]>(
      (words, diff) => applyTranscript(words, { ...diff, seq: 0 }),
      [],
    ),
    utterances: ofType(events, 'utterance'),
    graphs: ofType(events, 'graph'),
    blocks: ofType(events, 'block').map(({ index, audioEnd }) => ({ index, audioEnd })),
  };
}

/** `fanOuts` has numbers of clusters, each of one worker. */
export function describeDeterminism(
  model: string,
  layouts: { workers: number; clusters: number }[],
  fanOuts: number[],
) {
  describe(model, () => {
    const jobs = VARIANTS.filter((variant) => variant.model === model).flatMap(({ quality }) =>
      STREAMS.map((samples) => ({ samples, settings: { quality, graph: true } })),
    );
    let expected: ReturnType<typeof results>[];
    beforeAll(() => {
      const bench = builtInBench(model);
      expected = jobs.map(({ samples, settings }) => results(bench.recognize(samples, settings)));
      expect(expected[0].graphs.length).toBeGreaterThan(2);
    });

    it.each(layouts)(
      'gives the results of one thread on $workers workers in $clusters clusters, scheduled at random',
      async ({ workers, clusters }) => {
        const random = seededRandom(10 * workers + clusters);
        takeAllAsLive(() => random() < 0.7);
        usePolicy(randomPolicy(random));
        const runtime = await Runtime.start({ model, workers, clusters });
        const streams = jobs.map(async ({ samples, settings }) => {
          const { session, events, finished } = open(runtime, settings);
          for (let offset = 0, length = 17_000; offset < samples.length; offset += length, length = random() * 9000) {
            length = Math.ceil(length);
            session.write(samples.subarray(offset, offset + length));
          }
          session.end();
          await finished;
          return results(events);
        });
        const found = await Promise.all(streams).finally(() => runtime.close());
        expect(found).toEqual(expected);
      },
    );

    it.each(fanOuts)("gives a live stream's shard jobs to each of %i clusters", async (count) => {
      takeAllAsLive();
      const runtime = await Runtime.start({ model, workers: count, clusters: count });
      onTestFinished(() => runtime.close());
      const events = await recognize(runtime, jobs[0].samples, jobs[0].settings);
      expect(results(events)).toEqual(expected[0]);

      // A helper takes a shard only if it is on a core in time, which on a busy machine it may not be for a while.
      const ownJobs = () => runtime.status.clusters.map(({ jobs, jobsTakenOver }) => jobs - jobsTakenOver);
      while (ownJobs().includes(0)) await recognize(runtime, STREAMS[1]);
      await runtime.close();
      const totals = ownJobs().map((_, shard) =>
        runtime.pool.workers.reduce((sum, { slot }) => sum + slot.shardJobs[shard], 0),
      );
      expect(new Set(totals).size).toBe(1);
      expect(runtime.status.clusters.reduce((sum, { jobs }) => sum + jobs, 0)).toBe(count * totals[0]);
    });
  });
}

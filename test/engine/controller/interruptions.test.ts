import { describe, expect, it, onTestFinished } from 'vitest';
import type { StageEvent } from '../../../engine/controller/events.js';
import { Recognizer } from '../../../engine/controller/recognizer.js';
import { resolveSettings } from '../../../engine/controller/settings.js';
import { alone } from '../../../engine/kernels/work-sharing.js';
import { Arena } from '../../../engine/memory/arena.js';
import { shareRows } from '../../../engine/network/shared-rows.js';
import { Vocabulary } from '../../../engine/vocabulary/vocabulary.js';
import { builtInBench, VARIANTS } from '../../support/engine.js';
import { excerpt, join, silence } from '../../support/sounds.js';
import { recording } from '../../support/speech.js';
import { compile } from '../vocabulary/support.js';

const MEGABYTE = 2 ** 20;
const PLACES = { session: 0, copy: 1, other: 2, vocabulary: 3 };
/** Three blocks and a second utterance. */
const speech = join(
  excerpt(recording('austen-0890').samples, 0, 3.2),
  silence(1),
  excerpt(recording('go-forward').samples, 0.3, 1.3),
);
const otherSpeech = recording('austen-0870').samples;

describe.each(VARIANTS)('$model, $quality', ({ model, quality }) => {
  const settings = resolveSettings({ quality, graph: true, blockMs: 1200, fullOverlapMs: 400, partialOverlapMs: 600 });

  /** Sessions on one engine, of which the first has a vocabulary. */
  function setUp() {
    const bench = builtInBench(model);
    const regionOf = (place: keyof typeof PLACES) => ({
      address: bench.session.address + PLACES[place] * 8 * MEGABYTE,
      bytes: 8 * MEGABYTE,
    });
    const clear = () => bench.heap.clear(bench.session.address, 32 * MEGABYTE);
    clear();
    onTestFinished(() => {
      bench.interruption = undefined;
      clear();
    });
    bench.heap.u8.set(compile({ boost: ['cold hearted', 'forward'] }).image ?? [], regionOf('vocabulary').address);
    const vocabulary = new Vocabulary(bench.heap, regionOf('vocabulary').address);
    const open = (place: keyof typeof PLACES, emit: (event: StageEvent) => void) => {
      const recognizer = new Recognizer(bench.engines[0], new Arena(bench.heap, regionOf(place)), settings, emit);
      if (place !== 'other') recognizer.useVocabulary(vocabulary);
      return recognizer;
    };
    return { bench, open, regionOf };
  }

  /** Calls `searchBlock` whenever one is due. */
  function hear(recognizer: Recognizer, searchBlock: () => void): void {
    const { stage } = recognizer;
    for (
      let taken = recognizer.listen(speech, true);
      stage.isChunkReady || stage.isBlockDue;
      taken += recognizer.listen(speech.subarray(taken), true)
    ) {
      if (stage.isChunkReady) stage.searchChunk();
      if (stage.isBlockDue) searchBlock();
    }
    stage.flush();
    searchBlock();
  }

  let usual: StageEvent[] | undefined;
  function usualEvents(): StageEvent[] {
    if (usual) return usual;
    const events: StageEvent[] = [];
    const recognizer = setUp().open('session', (event) => events.push(event));
    hear(recognizer, () => recognizer.handOver()());
    expect(events.filter(({ type }) => type === 'utterance')).toHaveLength(2);
    usual = events;
    return events;
  }

  it("gives the same events when another session's chunks interrupt its blocks", () => {
    const expected = usualEvents();
    const { bench, open } = setUp();
    const events: StageEvent[] = [];
    const [recognizer, other] = [open('session', (event) => events.push(event)), open('other', () => {})];
    let heard = 0;
    let count = 0;
    const interrupt = () => {
      // A prime, so that the interruptions fall on every kind of step in turn.
      if (count++ % 23 > 0) return;
      bench.interruption = undefined;
      if (other.stage.isBlockDue) other.stage.passBlock();
      heard = (heard + other.listen(otherSpeech.subarray(heard))) % otherSpeech.length;
      if (other.stage.isChunkReady) other.stage.searchChunk();
      bench.interruption = interrupt;
    };
    hear(recognizer, () => {
      const search = recognizer.handOver();
      bench.interruption = interrupt;
      search();
      bench.interruption = undefined;
    });
    expect(events).toEqual(expected);
    // At least once for each frame of the first utterance.
    expect(count).toBeGreaterThan(bench.engines[0].clock.framesIn(3200));
  });

  it('gives the same events when each block is set aside until the next is due', () => {
    const expected = usualEvents();
    const { open, regionOf } = setUp();
    const events: StageEvent[] = [];
    const recognizer = open('session', (event) => events.push(event));
    let searchCopy = () => {};
    hear(recognizer, () => {
      searchCopy();
      recognizer.setBlockAside(regionOf('copy').address);
      searchCopy = () => {
        const copy = open('copy', (event) => event.type !== 'handover' && events.push(event));
        copy.handOver()();
        copy.giveBack(regionOf('session').address);
      };
    });
    searchCopy();
    expect(events).toEqual(expected);
  });
});

it("gives way before each slice of a long step's rows", () => {
  const steps: (string | number[])[] = [];
  const sharing = { ...alone(), giveWay: () => void steps.push('way') };
  shareRows(sharing, (first, count) => steps.push([first, count]))(300);
  expect(steps).toEqual(['way', [0, 128], 'way', [128, 128], 'way', [256, 44]]);
});

import { connect } from '../../clients/node.js';
import { Connection } from '../../server/cli/bench/connection.js';
import { sleepUntil } from '../../server/cli/bench/live-stream.js';
import { STAGGER_SECONDS } from '../../server/cli/bench/load.js';
import { CHUNK_MS, type Tape } from '../../server/cli/bench/tape.js';
import { type Clip, spoken } from './clips.js';

/** One session in so many vanishes without a word. */
const DROPPED_EVERY = 10;
/** Steps through the clips so that neighbours in time differ in length. */
const CLIP_STRIDE = 37;

export async function speak(audio: Tape, send: (bytes: Uint8Array) => void): Promise<void> {
  const startedAt = performance.now();
  for (const [index, { bytes }] of audio.entries()) {
    await sleepUntil(startedAt + (index + 1) * CHUNK_MS);
    send(bytes);
  }
}

export const atOnce: typeof speak = async (audio, send) => {
  for (const { bytes } of audio) send(bytes);
};

/** People who speak one clip after another, each in a session of its own. */
export class Speakers {
  readonly counts = { finished: 0, reconnected: 0, degraded: 0, dropped: 0, differing: 0, unwarned: 0, failed: 0 };
  readonly latenciesMs: number[] = [];
  private readonly endings = new Set<Promise<unknown>>();
  private sessionCount = 0;

  constructor(
    private readonly url: URL,
    private readonly clips: readonly Clip[],
  ) {}

  async play(count: number, endsAt: number): Promise<void> {
    const startedAt = performance.now();
    const speaker = async (_: unknown, place: number): Promise<void> => {
      await sleepUntil(startedAt + (1000 * STAGGER_SECONDS * place) / count);
      while (performance.now() < endsAt) {
        const index = this.sessionCount++;
        const clip = this.clips[(index * CLIP_STRIDE + Math.floor(index / this.clips.length)) % this.clips.length];
        await (index % DROPPED_EVERY === 0 ? this.drop(clip) : this.finish(clip));
      }
    };
    await Promise.all(Array.from({ length: count }, speaker));
    await Promise.all(this.endings);
  }

  private async drop({ audio }: Clip): Promise<void> {
    const connection = new Connection({ url: this.url });
    await connection.ready;
    await speak(audio.slice(0, -5), (bytes) => connection.send(bytes));
    connection.close();
    this.counts.dropped++;
  }

  /** The next clip does not wait for this one's last words, or a slow server would get less to do. */
  private async finish({ audio, options, expected }: Clip): Promise<void> {
    const { counts } = this;
    const stream = connect(this.url.href, options);
    let hasReconnected = false;
    stream.on('block', ({ latencyMs }) => this.latenciesMs.push(latencyMs));
    stream.on('reconnecting', () => {
      hasReconnected = true;
    });
    await speak(audio, (bytes) => stream.send(bytes));
    const ending = stream.end().then(
      ({ words, warnings }) => {
        counts.finished++;
        counts.reconnected += Number(hasReconnected);
        const isWarned = warnings.some(({ code }) => code === 'overloaded');
        const differs = spoken(words) !== expected;
        counts.degraded += Number(isWarned);
        counts.differing += Number(differs);
        counts.unwarned += Number(differs && !isWarned);
      },
      () => counts.failed++,
    );
    this.endings.add(ending);
    ending.then(() => this.endings.delete(ending));
  }
}

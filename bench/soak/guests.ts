import type { ServerProcess } from '../../server/cli/bench/server-process.js';
import type { Tape } from '../../server/cli/bench/tape.js';
import { Interrupted, VISITS, type Visit } from './other-protocols.js';
import { atOnce, speak } from './speakers.js';

export const GUEST_COUNT = VISITS.length;

/** A client for each of the other protocols, which says its clips over and over. None of them reconnects. */
export class Guests {
  readonly counts = { finished: 0, interrupted: 0, differing: 0, failed: 0 };

  /** Learns what the idle server answers to each clip in each protocol. */
  static async learn(server: ServerProcess, clips: readonly Tape[]): Promise<Guests> {
    const expected = await Promise.all(
      VISITS.map((visit) => Promise.all(clips.map((audio) => visit(server, audio, atOnce)))),
    );
    return new Guests(server, clips, expected);
  }

  private constructor(
    private readonly server: ServerProcess,
    private readonly clips: readonly Tape[],
    private readonly expected: readonly string[][],
  ) {}

  async play(endsAt: number): Promise<void> {
    await Promise.all(VISITS.map((visit, index) => this.repeat(visit, this.expected[index], endsAt)));
  }

  private async repeat(visit: Visit, expected: readonly string[], endsAt: number): Promise<void> {
    const { counts, clips } = this;
    for (let index = 0; performance.now() < endsAt; index = (index + 1) % clips.length) {
      try {
        const text = await visit(this.server, clips[index], speak);
        counts.finished++;
        counts.differing += Number(text !== expected[index]);
      } catch (error) {
        counts[error instanceof Interrupted ? 'interrupted' : 'failed']++;
      }
    }
  }
}

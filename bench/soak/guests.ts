import type { ServerProcess } from '../../server/cli/bench/server-process.js';
import type { Tape } from '../../server/cli/bench/tape.js';
import { Interrupted, VISITS } from './other-protocols.js';
import { atOnce, speak } from './speakers.js';

export const GUEST_COUNT = VISITS.length;

/** Learns what the idle server answers to each clip in each protocol, and gives a client for each. None reconnects. */
export async function learnGuests(server: ServerProcess, clips: readonly Tape[]) {
  const counts = { finished: 0, interrupted: 0, differing: 0, failed: 0 };
  const expected: string[][] = [];
  // A clip at a time, since a small server would refuse them all at once.
  for (const audio of clips) expected.push(await Promise.all(VISITS.map((visit) => visit(server, audio, atOnce))));
  const repeat = async (guest: number, endsAt: number): Promise<void> => {
    for (let index = 0; performance.now() < endsAt; index = (index + 1) % clips.length) {
      try {
        const text = await VISITS[guest](server, clips[index], speak);
        counts.finished++;
        counts.differing += Number(text !== expected[index][guest]);
      } catch (error) {
        counts[error instanceof Interrupted ? 'interrupted' : 'failed']++;
      }
    }
  };
  return { counts, play: (endsAt: number) => Promise.all(VISITS.map((_, guest) => repeat(guest, endsAt))) };
}

import { type ConnectOptions, connect, type Word } from '../../clients/node.js';
import { excerpt, type Tape } from '../../server/cli/bench/tape.js';

const CLIP_COUNT = 60;
/** One clip in so many has a vocabulary. */
const BOOSTED_EVERY = 5;
const QUALITIES = ['best', 'balanced', 'fast'] as const;

/** What one session says, and what an idle server makes of it. */
export interface Clip {
  readonly audio: Tape;
  readonly options: ConnectOptions;
  readonly expected: string;
}

export function spoken(words: readonly Word[]): string {
  return words.map(({ word }) => word).join(' ');
}

/** Their lengths lie evenly around `meanSeconds`. */
export async function learnClips(url: URL, tape: Tape, meanSeconds: number): Promise<Clip[]> {
  const clips: Clip[] = [];
  for (let index = 0; index < CLIP_COUNT; index++) {
    const audio = excerpt(tape, meanSeconds * (0.5 + index / CLIP_COUNT), index, CLIP_COUNT);
    const vocabulary = index % BOOSTED_EVERY === 0 ? { boost: ['Dashwood', `gate ${index}`] } : {};
    const options: ConnectOptions = { encoding: 's16le', quality: QUALITIES[index % QUALITIES.length], ...vocabulary };
    const stream = connect(url.href, { ...options, pace: 'upload' });
    for (const { bytes } of audio) stream.send(bytes);
    clips.push({ audio, options, expected: spoken((await stream.end()).words) });
  }
  return clips;
}

import { utteranceWords } from './cue-breaks.js';
import { type Cue, divideIntoCues } from './cues.js';
import { mayAwaitName } from './names.js';
import type { Passage } from './transcript.js';

/** A speaker may take this long to think of the name after a title. */
const NAME_WAIT_SECONDS = 3;

function endsInTitle({ words }: Cue): boolean {
  const last = words[words.length - 1];
  return last.isEnglish && mayAwaitName(last);
}

/** Turns utterances into cues as they come, and gives each in the order of their starts, once nothing can change it. */
export class CueQueue {
  private cues: Cue[] = [];
  /** By channel: a last cue that outlasts its words, or ends in a title. The next utterance may cut it short, or join it. */
  private readonly held = new Map<number | undefined, Cue>();

  /** The utterances must come in the order of their starts. `heading` starts each cue of this one. */
  add(passage: Passage, heading: string): Cue[] {
    const { channel } = passage;
    const own = utteranceWords(passage).flatMap((word) => (word.written.trim() ? { ...word, heading } : []));
    if (own.length === 0 || passage.unspoken) return [];
    const { start } = own[0];
    for (const [other, cue] of this.held) {
      const waitSeconds = endsInTitle(cue) ? NAME_WAIT_SECONDS : 0;
      if (cue.end + waitSeconds <= start) this.release(other, cue);
    }
    const cues = divideIntoCues([...(this.held.get(channel)?.words ?? []), ...own]);
    const last = cues[cues.length - 1];
    this.cues.push(...cues.slice(0, -1));
    if (last.end > own[own.length - 1].end || endsInTitle(last)) this.held.set(channel, last);
    else this.release(channel, last);
    // Another channel's next utterance may start in the middle of this one.
    const heldStarts = [...this.held.values()].map((cue) => cue.start);
    return this.takeUpTo(Math.min(channel === undefined ? Infinity : start, ...heldStarts));
  }

  end(): Cue[] {
    for (const [channel, cue] of this.held) this.release(channel, cue);
    return this.takeUpTo(Infinity);
  }

  private release(channel: number | undefined, cue: Cue): void {
    this.held.delete(channel);
    this.cues.push(cue);
  }

  private takeUpTo(seconds: number): Cue[] {
    const taken = this.cues.filter(({ start }) => start <= seconds);
    this.cues = this.cues.filter(({ start }) => start > seconds);
    return taken.sort((a, b) => a.start - b.start);
  }
}

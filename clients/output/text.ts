import type { Voice } from '../messages.js';
import { dropFillers } from './fillers.js';
import { type Carry, NO_CARRY } from './line.js';
import type { Passage } from './transcript.js';

/** How a transcript is set out for readers. */
export interface Layout {
  /** Whether "uh" and "um" stay. */
  readonly verbatim?: boolean;
  /** Whether each paragraph starts with its time. */
  readonly timestamps?: boolean;
  /** By speaker, or by channel where speakers are not told apart. An empty one leaves the number. */
  readonly speakerNames?: readonly string[];
}

/** Writes a transcript as its utterances come. Each call gives what follows the text so far. */
export interface TextWriter {
  add(passage: Passage): string;
  end(): string;
}

export function writeAll(writer: TextWriter, passages: readonly Passage[]): string {
  return passages.map((passage) => writer.add(passage)).join('') + writer.end();
}

/** For readers, who count from 1. Empty where neither speakers nor channels are told apart. */
export function nameOf({ speaker, channel }: Voice, names: readonly string[] = []): string {
  if (speaker === undefined) return channel === undefined ? '' : names[channel] || `Channel ${channel + 1}`;
  if (channel === undefined) return names[speaker] || `Speaker ${speaker + 1}`;
  return `Channel ${channel + 1}, ${names[speaker] || `speaker ${speaker + 1}`}`;
}

export function headingOf(voice: Voice, names?: readonly string[]): string {
  const name = nameOf(voice, names);
  return name && `${name}: `;
}

export function clockTime(seconds: number): string {
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60];
  return parts.map((part) => String(Math.floor(part)).padStart(2, '0')).join(':');
}

/** Unless the layout is verbatim, `writer` gets no fillers. An utterance in mid-sentence then waits: a filler in the next may have its stop. */
export function forReaders(writer: TextWriter, { verbatim }: Layout): TextWriter {
  if (verbatim) return writer;
  const carries = new Map<string, Carry>();
  let held: Passage[] = [];
  const write = (passages: readonly Passage[]): string =>
    passages.map((passage) => (passage.words.length > 0 ? writer.add(passage) : '')).join('');
  return {
    add(passage) {
      const voice = nameOf(passage);
      const before = held.some((other) => nameOf(other) !== voice) ? write(held.splice(0)) : '';
      const { kept, carry } = dropFillers([...held, passage], carries.get(voice) ?? NO_CARRY);
      carries.set(voice, carry);
      const due = kept.filter(({ words }) => words.length > 0);
      held = carry.startsSentence ? [] : due.splice(-1);
      return before + write(due);
    },
    end: () => write(held.splice(0)) + writer.end(),
  };
}

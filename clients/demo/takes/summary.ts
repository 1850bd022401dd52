import { clockTime, counted } from '../dom.js';
import { THIS_TAB } from './tabs.js';
import type { Take } from './take.js';

const AUDIO_LOSSES = ['damaged_audio', 'truncated_audio'];

/** How far a take has got, in a few words. */
export function summaryOf(take: Take): string {
  const { tab, bytes, heardSeconds = 0, totalSeconds = 0, warnings, tail } = take.head;
  const wordCount = take.utterances.reduce((sum, { words }) => sum + words.length, tail.length);
  const words = counted(wordCount, 'word');
  const where = tab === THIS_TAB ? '' : ' in another tab';
  const total = totalSeconds > heardSeconds ? ` of ${clockTime(totalSeconds)}` : '';
  const cutShort = (how: string): string => (wordCount > 0 ? `${how} after ${words}` : how);
  switch (take.state) {
    case 'waiting':
      return `Waiting${where}`;
    case 'running':
      return `${bytes === undefined ? 'Listening' : 'Transcribing'}${where}: ${clockTime(heardSeconds)}${total}`;
    case 'done':
      if (wordCount > 0) return `Finished: ${words}`;
      return warnings.some(({ code }) => AUDIO_LOSSES.includes(code))
        ? 'Finished: no words could be read'
        : 'Finished: no speech was heard';
    case 'stopped':
      return cutShort('Stopped');
    case 'interrupted':
      return cutShort('Interrupted');
    case 'failed':
      return cutShort('Failed');
  }
}

/** What went wrong with it. */
export function troublesOf({ head, state }: Take): string[] {
  const fault = state === head.state ? head.fault : 'Its page was closed or reloaded.';
  // Words that came late are as good as any.
  const warnings = head.warnings.filter(({ code }) => code !== 'overloaded' || state === 'running');
  return [...new Set([...(fault ? [fault] : []), ...warnings.map(({ message }) => message)])];
}

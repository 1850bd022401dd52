import type { SessionEvent } from '../../../cluster-runtime/session/events.js';
import { textOf } from '../../../engine/text/itn/forms.js';
import type { Word } from '../../../engine/text/utterance.js';
import type { RedactionKind } from '../../../server/recognition/redaction/kinds.js';
import { Redactor } from '../../../server/recognition/redaction/redactor.js';
import { write } from '../../engine/text/itn/support.js';

const WORD_SECONDS = 0.3;

/** The utterances of spoken words, in their written forms. "|2" is a pause of 2 s, which ends an utterance. */
export function utterancesOf(script: string): Word[][] {
  let time = 0;
  return script.split(/ (?=\|)/).map((part) => {
    const [, pause = 0, text] = /^(?:\|([\d.]+) )?(.*)$/.exec(part) ?? [];
    time += Number(pause);
    const words = text.split(' ').map((word) => {
      time += WORD_SECONDS;
      return { word, start: time - WORD_SECONDS, end: time, confidence: 1 };
    });
    return write(words).words;
  });
}

/** What a session says of them, if its words come one by one and are stable `lag` words later. */
export function eventsOf(script: string, lag = 2): SessionEvent[] {
  const events: SessionEvent[] = [];
  let count = 0;
  for (const [index, words] of utterancesOf(script).entries()) {
    const progress = { type: 'progress', settledSeconds: words[0].start } as const;
    let stable = 0;
    events.push(progress);
    for (let length = 1; length <= words.length; length++) {
      const keep = stable;
      if (length > lag && words[length - lag]?.written !== '') stable = length - lag;
      events.push(
        { type: 'transcript', keep: count + keep, words: words.slice(keep, length), stable: count + stable },
        progress,
      );
    }
    events.push(
      { type: 'transcript', keep: count + words.length, words: [], stable: count + words.length },
      { type: 'utterance', index, text: textOf(words), words, alternatives: [] },
      { type: 'progress', settledSeconds: words[words.length - 1].end },
    );
    count += words.length;
  }
  return events;
}

export function openRedactor(kinds: RedactionKind[], options = {}) {
  const redactor = new Redactor(kinds, options);
  const addChannel = () => {
    const sent: SessionEvent[] = [];
    const take = redactor.addChannel((event) => sent.push(event));
    return { sent, take: (...events: SessionEvent[]) => events.map(take), text: () => textIn(sent) };
  };
  return { redactor, addChannel };
}

/** Without the capital and the stop of each utterance. */
export function textIn(events: readonly SessionEvent[]): string {
  const bare = (text: string) => text.replace(/^./, (letter) => letter.toLowerCase()).replace(/\.$/, '');
  return events.flatMap((event) => (event.type === 'utterance' ? bare(event.text) : [])).join(' | ');
}

export function redact(kinds: RedactionKind[], script: string, lag?: number): SessionEvent[] {
  const { sent, take } = openRedactor(kinds).addChannel();
  take(...eventsOf(script, lag), { type: 'done' });
  return sent;
}

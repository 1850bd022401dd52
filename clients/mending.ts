import type { MendedMessage, Utterance, UtteranceMessage } from './messages.js';

type FullUtterance = Omit<UtteranceMessage, 'type'>;

function placeOf({ channel, words }: Utterance): string {
  return `${channel} ${words[0].start} ${words.length}`;
}

/** The utterances that replace the `live` ones. One that has the same words as before keeps its alternatives. */
export function applyMended(live: readonly FullUtterance[], { utterances }: MendedMessage): FullUtterance[] {
  const alternativesAt = new Map(live.map((utterance) => [placeOf(utterance), utterance.alternatives]));
  return utterances.map((utterance) => ({
    ...utterance,
    alternatives: (alternativesAt.get(placeOf(utterance)) ?? []).map((alternative) => ({
      ...alternative,
      words: alternative.words.map((word) => ({ ...word, speaker: utterance.speaker })),
    })),
  }));
}

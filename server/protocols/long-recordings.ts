/** The end of a recording of many hours, whose speakers take seconds to mend and to write out. */
import type { MendedMessage } from '../../clients/messages.js';
import { startBreather } from '../../cluster-runtime/session/breather.js';
import { serialise } from './stream-messages.js';

/** About an hour of talk. Less is mended and written before anybody minds. */
export const LONG_RECORDING_WORDS = 10_000;
/** Well within the 10 s for which the client library waits for a sign of life. */
export const SIGN_OF_LIFE_MS = 2000;

const CLOSING = ']}';
const OPENING = serialise({ type: 'mended', utterances: [] }).slice(0, -CLOSING.length);

/** What `serialise` gives, without holding up the other streams. */
export async function serialiseInSlices({ utterances }: MendedMessage): Promise<string> {
  const breathe = startBreather();
  const texts: string[] = [];
  for (const utterance of utterances) {
    await breathe();
    texts.push(serialise({ type: 'mended', utterances: [utterance] }).slice(OPENING.length, -CLOSING.length));
  }
  return OPENING + texts.join(',') + CLOSING;
}

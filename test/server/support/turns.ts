import { once } from 'node:events';
import { expect } from 'vitest';
import { excerpt, join, silence } from '../../support/sounds.js';
import { recording } from '../../support/speech.js';
import { s16le } from './bytes.js';
import type { TestClient } from './client.js';

const command = recording('go-forward').samples;
const sentence = recording('austen-0880').samples;

export const COMMAND = s16le(command);
/** The first has a pause of 0.9 s after its fourth word. */
export const TWO_TURNS = s16le(
  join(excerpt(sentence, 0, 1.3), silence(0.9), excerpt(sentence, 1.3, 9), silence(2), command, silence(2)),
);
export const TURN_TEXTS = [expect.stringMatching(/^He was not.* young man\.$/), 'Go forward 10 meters.'];

/** For other services' messages, which the client's types do not know. */
export function foreign(client: TestClient) {
  // biome-ignore lint/suspicious/noExplicitAny: tests read any field
  const all = client.messages as any[];
  return {
    all,
    async nth(count: number, test: (message: (typeof all)[0]) => boolean) {
      while (all.filter(test).length < count) await once(client.socket, 'message');
      return all.filter(test)[count - 1];
    },
  };
}

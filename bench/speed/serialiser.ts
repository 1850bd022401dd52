import type { ServerMessage } from '../../clients/index.js';
import { serialise } from '../../server/protocols/stream-messages.js';
import { type Case, once } from './case.js';
import { messagesOf } from './passes.js';

const TYPES: ServerMessage['type'][] = ['transcript', 'graph', 'block', 'utterance'];
const WRITERS: Record<string, (message: ServerMessage) => string> = {
  schema: serialise,
  'JSON.stringify': (message) => JSON.stringify(message),
};

const realMessages = once(() => messagesOf('neural:best', { graph: true }));

export const SERIALISERS: Case[] = TYPES.flatMap((type) =>
  Object.entries(WRITERS).map(([name, write]) => ({
    name: `serialiser ${type}, ${name}`,
    async prepare() {
      const messages = (await realMessages()).filter((message) => message.type === type);
      // Through to bytes, as for a socket: until then a string that was built from pieces has not been joined.
      const run = (): void => {
        for (const message of messages) Buffer.from(write(message));
      };
      return { run, work: [messages.length / 1000, 'k messages/s'] };
    },
  })),
);

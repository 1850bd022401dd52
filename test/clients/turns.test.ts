import { expect, it } from 'vitest';
import type { SpeechStream } from '../../dist/clients/index.js';
import { run, silence, speech } from './support/broken-streams.js';
import type { Fault } from './support/proxy.js';
import { only } from './support/streams.js';

const send = (stream: SpeechStream) =>
  stream.send(Buffer.concat([speech('go-forward'), silence(2), speech('go-forward')]));

it.each<[string, Fault]>([
  ['between an utterance and its turn', { down: /"type":"turn"/ }],
  ['after a turn', { down: /"type":"done"/ }],
])('gives each turn once across a drop %s', async (_, fault) => {
  const { events, utterances } = await run([fault], send, { turns: true, turnThreshold: 0.6 });
  expect(utterances).toHaveLength(2);
  expect(only('turn', events)).toMatchObject(utterances.map(({ text, words }, index) => ({ index, text, words })));
});

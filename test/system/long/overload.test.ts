import { expect, it } from 'vitest';
import { s16le } from '../../server/support/bytes.js';
import { speak, startSlowServer } from '../../server/support/overload.js';
import { join, silence } from '../../support/sounds.js';
import { recording } from '../../support/speech.js';

const turns = ['austen-0880', 'austen-0930'].flatMap((id) => [recording(id).samples, silence(1)]);
const speech = s16le(join(...new Array(12).fill(turns).flat()));

it('closes the newest streams at a pause once the host has been slow for long, and changes no word', async () => {
  const server = await startSlowServer(0);
  // However slow this machine is, all four get in.
  server.backend.service.runtime.costs.estimateFrom('best', 0.01);
  const callers = [];
  for (let count = 0; count < 4; count++) callers.push(await server.connect());
  const [oldest, newest] = [callers[0], callers[3]];
  await newest.first('ready');
  server.slowTo(0.45);
  const isRelieved = newest.closed.then(() => server.slowTo(0));
  const [sentBytes] = await Promise.all(
    callers.map((caller) => speak(caller, speech, () => newest.all('error').length === 0)),
  );
  expect(newest.messages.at(-1)).toMatchObject({ type: 'error', code: 'over_capacity', retryable: true });
  await isRelieved;
  await Promise.all(callers.map((caller) => caller.end()));

  const idle = await (await server.connect('upload')).send(speech.subarray(0, sentBytes)).end();
  expect(oldest.all('utterance')).toEqual(idle.all('utterance'));
  expect(oldest.all('warning')).toContainEqual(expect.objectContaining({ code: 'overloaded' }));
  const finals = newest.all('utterance');
  expect(finals.length).toBeGreaterThan(1);
  expect(finals).toEqual(idle.all('utterance').slice(0, finals.length));
  expect(newest.all('transcript').at(-1)?.stable).toBe(newest.words.length);
  expect(server.logger.warn).toHaveBeenCalledWith({ givesUp: 'newest streams' }, 'overloaded');
}, 240_000);

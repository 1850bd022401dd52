import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished, vi } from 'vitest';
import { startServe } from '../../dist/bench/serve-process.js';
import { cut, s16le, wav } from '../server/support/bytes.js';
import { describeEndToEnd } from '../server/support/end-to-end.js';
import { httpAt } from '../server/support/http.js';
import { recording } from '../support/speech.js';
import { STAND_INS } from './runtimes.js';

vi.stubEnv('NODE_PATH', STAND_INS);

describeEndToEnd('uws');

it('answers an upload that comes too slowly for the library', async () => {
  const server = await startServe('uws', ['--workers', '1']);
  onTestFinished(async () => void (await server.stop()));
  const file = wav(s16le(recording('go-forward').samples));
  const upload = request(httpAt(server.url, '/v1/listen'), {
    method: 'POST',
    headers: { 'content-length': file.length },
  });
  const answer = once(upload, 'response');
  // Left alone, it drops this after 8 to 12 s.
  for (const piece of cut(file, [Math.ceil(file.length / 16)])) {
    upload.write(piece);
    await sleep(1000);
  }
  expect(await text((await answer)[0])).toContain('go forward');
});

import { describe, expect, it } from 'vitest';
import { ApiKeys } from '../../dist/server/api-keys.js';
import { createHandler, serve } from '../../dist/server/index.js';

it.each([
  [{ transport: 'uws' }, /uWebSockets.js, which is not installed.*npm install/],
  [{ transport: 'deno' }, /only on Deno/],
  [{ transport: 'http' }, /Use ws, uws or deno/],
  [{ apiKey: '' }, /API key is empty/],
  [{ apiKey: ['good', 'has/secret='] }, /^(?!.*secret).*browser cannot send/],
])('does not start with %j', async (options, message) => {
  await expect(serve({ port: 0, ...options } as never)).rejects.toThrow(message);
});

it('makes no handler whose base is not a path', async () => {
  await expect(createHandler({ basePath: 'speech' })).rejects.toThrow('must begin with "/"');
});

describe('API keys', async () => {
  const keys = await ApiKeys.from(['one', 'two']);

  it.each([
    [{ authorization: 'Token one' }, true],
    [{ authorization: 'bearer  two' }, true],
    [{ 'sec-websocket-protocol': 'token,one' }, true],
    [{ 'sec-websocket-protocol': 'chat, bearer, two, x-deepgram-session-id, 7' }, true],
    [{ authorization: 'Basic eDp5', 'sec-websocket-protocol': 'token, two' }, true],
    [{}, false],
    [{ authorization: 'one' }, false],
    [{ authorization: 'Token' }, false],
    [{ authorization: 'Token on' }, false],
    [{ authorization: 'Token One' }, false],
    [{ authorization: 'Token one,two' }, false],
    [{ 'sec-websocket-protocol': 'one, token' }, false],
    [{ 'sec-websocket-protocol': 'token, three, token, one' }, false],
  ])('answer %j with %s', async (headers, isAdmitted) => {
    expect(await keys.admit(new Headers(headers))).toBe(isAdmitted);
  });

  it('admit everybody when there are none', async () => {
    expect(await (await ApiKeys.from()).admit(new Headers({ authorization: 'Token any' }))).toBe(true);
  });
});

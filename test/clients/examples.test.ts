import { execFile } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { promisify } from 'node:util';
import { runInNewContext } from 'node:vm';
import { expect, it, vi } from 'vitest';
import { WebSocket } from 'ws';
import { cut, s16le } from '../server/support/bytes.js';
import { openServer } from '../server/support/shared-server.js';
import { recording } from '../support/speech.js';
import { stopClocks } from '../support/time.js';
import { bundle } from './support/bundle.js';
import { example, examples } from './support/examples.js';
import { startProxy } from './support/proxy.js';

const server = await openServer();

it('has no example that is not run, here or in the system tests', () => {
  expect(examples.map(({ heading }) => heading)).toEqual(['In a browser', 'In Node', 'In Deno', 'In React Native']);
});

it('runs the example for Node, which then exits', async () => {
  const args = ['--input-type=module', '--eval', example('In Node', server.url)];
  const output = await promisify(execFile)(process.execPath, args, { cwd: new URL('../../', import.meta.url) });
  expect(output).toEqual({ stdout: expect.stringMatching(/Go forward 10 meters\./), stderr: '' });
});

it('runs the example for React Native across a drop, with no web API but WebSocket and timers', async () => {
  class BareWebSocket extends WebSocket {
    override get bufferedAmount(): never {
      throw new Error('React Native does not count this.');
    }
    override terminate = undefined as never;
  }
  const { url, traffic } = await startProxy(server.url, [{ up: 50_000 }]);
  const module = { exports: {} as Record<string, CallableFunction> };
  // The example has the default time-out, which a starved server could miss.
  stopClocks('intervals');
  const timers = { setTimeout, clearTimeout, setInterval, clearInterval };
  const { script } = bundle(example('In React Native', url), 'cjs');
  runInNewContext(script, { module, WebSocket: BareWebSocket, atob, ...timers });

  const recorder = new EventEmitter();
  const showText = vi.fn();
  const stream = module.exports.dictate(recorder, showText);
  for (const chunk of cut(s16le(recording('go-forward').samples), [4096])) {
    recorder.emit('data', Buffer.from(chunk).toString('base64'));
  }
  recorder.emit('stop');
  const { text } = await stream.end();
  expect(text).toBe('Go forward 10 meters.');
  expect(showText).toHaveBeenLastCalledWith(text);
  expect(traffic).toHaveLength(2);
});

import { expect, it } from 'vitest';
import { type DeclaredPace, Pace } from '../../cluster-runtime/session/pace.js';

/** A client that sends 100 ms at a time. */
function client(declared?: DeclaredPace) {
  const pace = new Pace(declared);
  let now = 0;
  const verdict = () => (pace.isInDoubt ? 'in doubt' : pace.isLive ? 'live' : 'upload');
  return {
    send(seconds: number, rate: number, { isHeldUp = false, isCaughtUp = true } = {}) {
      for (let count = 0; count < 10 * seconds; count++) {
        now += 100 / rate;
        pace.count(100, isCaughtUp, now);
        if (isHeldUp) pace.holdUp();
      }
      return verdict();
    },
    wait(seconds: number) {
      now += 1000 * seconds;
    },
    end() {
      pace.settle(now);
      return verdict();
    },
  };
}

it('is in doubt until a stream has kept to the clock', () => {
  const { send } = client();
  expect([send(0.5, 1), send(0.5, 1), send(600, 1)]).toEqual(['in doubt', 'live', 'live']);
});

it.each([
  [1000, 'upload'],
  [1, 'live'],
])('takes a short clip at %d times real time for %s when it ends', (rate, verdict) => {
  const { send, end } = client();
  expect([send(0.6, rate), end()]).toEqual(['in doubt', verdict]);
});

it('takes a file for an upload however promptly or slowly it is served', () => {
  const { send } = client();
  expect([send(5, 2), send(60, 2), send(60, 0.5, { isHeldUp: true })]).toEqual(['upload', 'upload', 'upload']);
});

it('knows a speaker again soon after a replay, though that has not been caught up with', () => {
  const { send } = client();
  expect([send(6.5, 1000), send(1.6, 1, { isCaughtUp: false })]).toEqual(['upload', 'live']);
});

it("forgives a speaker's network a stall, and ourselves any lag", () => {
  const { send, wait } = client();
  send(2, 1);
  wait(5);
  expect(send(5, 1000)).toBe('live');
  wait(20);
  expect(send(20, 1000, { isCaughtUp: false })).toBe('live');
});

it('believes a client, unless its "live" audio is far more than a replay', () => {
  const { send } = client('live');
  expect([send(20, 1000), send(60, 1000), client('upload').send(10, 1)]).toEqual(['live', 'upload', 'upload']);
});

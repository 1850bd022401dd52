import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { startServe } from '../../dist/bench/serve-process.js';
import { eventsOf, only, open, replayAsOneSession, spoken } from '../clients/support/streams.js';
import { cut, s16le } from '../server/support/bytes.js';
import { recording } from '../support/speech.js';

const CONFIGURATION = fileURLToPath(new URL('../../deploy/haproxy.cfg', import.meta.url));
const speech = Buffer.concat(['austen-0870', 'austen-0880', 'austen-0890'].map((id) => s16le(recording(id).samples)));

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  await once(server.close(), 'close');
  return port;
}

it('loses and doubles no stable word when one of two nodes is killed in mid-sentence', async () => {
  const nodes = await Promise.all([1, 2].map(() => startServe('ws', ['--workers', '1'])));
  const [FIRST_NODE, SECOND_NODE] = nodes.map(({ url }) => new URL(url).host);
  const BALANCER_ADDRESS = `127.0.0.1:${await freePort()}`;
  const env = { PATH: `${process.env.PATH}:/usr/sbin`, BALANCER_ADDRESS, FIRST_NODE, SECOND_NODE };
  const folder = mkdtempSync(join(tmpdir(), 'backpass-'));
  const configuration = join(folder, 'haproxy.cfg');
  // Otherwise a node that takes a second to answer counts as down. The file ends in the nodes' section.
  writeFileSync(configuration, `${readFileSync(CONFIGURATION, 'utf8')}    timeout check 100s\n`);
  const balancer = spawn('haproxy', ['-db', '-f', configuration], { env, stdio: 'ignore' });
  onTestFinished(async () => {
    balancer.kill();
    rmSync(folder, { recursive: true });
    await Promise.all(nodes.map((node) => node.stop()));
  });
  // Not `fetch`, which would tidy the path.
  const statusOf = async (path: string) =>
    (await once(get(`http://${BALANCER_ADDRESS}`, { path }), 'response'))[0].resume().statusCode;
  await expect.poll(() => statusOf('/readyz')).toBe(200);
  for (const path of ['/metrics', '/./metrics', '/%2e/metrics', '/a/../%6detrics']) {
    expect(await statusOf(path), path).toBe(403);
  }

  const unbroken = open(nodes[1].url, { quality: 'best' });
  unbroken.send(speech);
  const expected = spoken((await unbroken.end()).words);

  const streams = Array.from({ length: 4 }, () => open(`ws://${BALANCER_ADDRESS}`, { quality: 'best' }));
  const received = Promise.all(streams.map(eventsOf));
  const chunks = cut(speech, [3200]);
  const speak = async (count: number) => {
    for (const chunk of chunks.splice(0, count)) await Promise.all(streams.map((stream) => stream.send(chunk)));
  };
  await speak(88);
  // With all that was sent heard, the node dies at the same word on any machine.
  const isInSecondSentence = ({ stable, words }) => stable > 0 && words.length > stable && words.at(-1).end > 8;
  await expect.poll(() => streams.every(isInSecondSentence)).toBe(true);
  const stableBefore = streams.map(({ words, stable }) => words.slice(0, stable));
  await nodes[0].stop('SIGKILL');
  await speak(chunks.length);
  for (const stream of streams) stream.end();

  const events = await received;
  expect(events.filter((own) => only('reconnecting', own).length > 0)).toHaveLength(2);
  for (const [index, own] of events.entries()) {
    const { words } = replayAsOneSession(own);
    expect(words.slice(0, stableBefore[index].length)).toEqual(stableBefore[index]);
    expect(spoken(words)).toBe(expected);
  }
});

/** What ffmpeg may open, where its input waits, and what becomes of a stream whose ffmpeg is killed. */
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, readlinkSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it, onTestFinished, vi } from 'vitest';
import { decodeAudio } from '../../dist/server/index.js';
import { startCli } from '../server/support/cli.js';
import { recording } from '../support/speech.js';
import { convert } from './ffmpeg.js';

const { path } = recording('go-forward');
const folder = realpathSync(mkdtempSync(join(tmpdir(), 'backpass-test-')));
const segment = convert('segment.ts', `-i ${path} -c:a aac`);
const segmentPath = join(folder, 'segment.ts');
writeFileSync(segmentPath, segment);

let requestCount = 0;
const host = createServer((_, response) => {
  requestCount++;
  response.end(segment);
}).listen(0, '127.0.0.1');
await once(host, 'listening');
const address = `http://127.0.0.1:${(host.address() as AddressInfo).port}/segment.ts`;
afterAll(() => {
  host.close();
  rmSync(folder, { recursive: true });
});

const emptyPacket = '\x47\x1f\xff\x10'.padEnd(188, '\n');
const MARKS = [
  '',
  '\xff\xf1\n',
  emptyPacket.repeat(6),
  '\0\0\x01\xba\n',
  'FLV\x01\x05\0\0\0\x09\n',
  'caff\0\x01\0\0\n',
];

it.each([
  ['a playlist', '#EXTM3U\n#EXT-X-TARGETDURATION:3\n#EXTINF:3,\nPLACE\n#EXT-X-ENDLIST\n'],
  ['a script of files', "ffconcat version 1.0\nfile 'PLACE'\n"],
  ['a manifest', '<?xml version="1.0"?><MPD profiles="dash:profile"><BaseURL>PLACE</BaseURL></MPD>'],
])("follows %s to no file and no address, also behind another format's mark", async (_, text) => {
  for (const mark of MARKS) {
    for (const place of [segmentPath, address]) {
      const bytes = Buffer.from(mark + text.replace('PLACE', place), 'latin1');
      await expect(decodeAudio(bytes, 16_000)).rejects.toMatchObject({ code: expect.stringMatching(/_audio$/) });
    }
  }
  expect(requestCount).toBe(0);
});

/** The same MOV with silence of its own, and an alias that says that its audio lies at `place`. */
function referringTo(place: string, movie: Buffer): Buffer {
  const alias = Buffer.concat([
    Buffer.alloc(166),
    Buffer.from(place),
    Buffer.alloc(place.length % 2),
    Buffer.alloc(4, 0xff),
  ]);
  alias.write('alis', 4);
  alias.writeUInt32BE(alias.length);
  alias.set([0, 2, 0, place.length], 162);
  const entry = movie.lastIndexOf('dref') + 12;
  const entryBytes = movie.readUInt32BE(entry);
  const bytes = Buffer.concat([movie.subarray(0, entry), alias, movie.subarray(entry + entryBytes)]);
  for (const type of ['moov', 'trak', 'mdia', 'minf', 'dinf', 'dref']) {
    const start = movie.lastIndexOf(type) - 4;
    bytes.writeUInt32BE(movie.readUInt32BE(start) + alias.length - entryBytes, start);
  }
  return bytes.fill(0, movie.indexOf('mdat') + 4, movie.lastIndexOf('moov') - 4);
}

it("does not follow a MOV's reference to a file or an address", async () => {
  const movie = convert('whole.mov', `-i ${path} -c:a pcm_s16le`);
  const [whole, reference] = [join(folder, 'whole.mov'), join(folder, 'reference.mov')];
  writeFileSync(whole, movie);
  writeFileSync(reference, referringTo(whole, movie));
  const trusting = spawnSync('ffmpeg', [
    ...'-enable_drefs 1 -use_absolute_path 1 -i'.split(' '),
    reference,
    '-f',
    's16le',
    '-',
  ]);
  expect(trusting.stdout.some(Boolean)).toBe(true);
  for (const place of [whole, address]) {
    const samples = await decodeAudio(referringTo(place, movie), 16_000).catch(() => new Float32Array());
    expect(samples.some(Boolean)).toBe(false);
  }
  expect(requestCount).toBe(0);
});

it('keeps an MP4 whose index comes last in a nameless file under TMPDIR, and closes that', async () => {
  const movie = convert('long.mov', `-i ${path} -ar 96000 -ac 2 -c:a pcm_s32le`);
  const spoolFolder = mkdtempSync(join(folder, 'spool-'));
  const openFiles = () =>
    readdirSync('/proc/self/fd').filter((name) => {
      try {
        return readlinkSync(`/proc/self/fd/${name}`).startsWith(spoolFolder);
      } catch {
        return false;
      }
    });
  function* watched() {
    yield movie.subarray(0, -1000);
    expect([openFiles().length, readdirSync(spoolFolder)]).toEqual([1, []]);
    yield movie.subarray(-1000);
  }
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('TMPDIR', spoolFolder);
  expect((await decodeAudio(watched(), 16_000)).length).toBeGreaterThan(40_000);
  expect(openFiles()).toEqual([]);
  vi.stubEnv('TMPDIR', join(folder, 'absent'));
  await expect(decodeAudio(movie, 16_000)).rejects.toThrow(/temporary file.*ENOENT.*TMPDIR/);
});

it('streams an MP4 whose first index is too long to hold in memory', async () => {
  const movie = convert('first.m4a', `-i ${path} -movflags frag_keyframe+empty_moov+default_base_moof`);
  const padding = Buffer.alloc(3e6);
  padding.writeUInt32BE(padding.length);
  padding.write('free', 4);
  const start = movie.indexOf('moov') - 4;
  const padded = [movie.subarray(0, start), padding, movie.subarray(start)];
  expect(await decodeAudio(padded, 16_000)).toEqual(await decodeAudio(movie, 16_000));
});

it.each(['SIGKILL', 'SIGTERM'])('fails in one plain line when its ffmpeg gets %s', async (signal) => {
  const { child, output, exited } = startCli(['transcribe', '--workers', '1', '--block-ms', '3000', '-']);
  onTestFinished(() => void child.kill());
  child.stdin.write(convert('open.aac', `-i ${path} -af apad=pad_dur=5`));
  while (!output.stdout) await once(child.stdout, 'data');
  const threads = readdirSync(`/proc/${child.pid}/task`);
  const [ffmpeg] = threads.flatMap(
    (id) => readFileSync(`/proc/${child.pid}/task/${id}/children`, 'utf8').match(/\d+/) ?? [],
  );
  process.kill(Number(ffmpeg), signal);
  child.stdin.end();
  const stderr = expect.stringMatching(/^backpass: -: ffmpeg, which was decoding the audio, was killed.*\n$/);
  expect(await exited).toMatchObject({ exitCode: 1, stderr });
});

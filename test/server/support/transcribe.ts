import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { recording } from '../../support/speech.js';
import { asStereo48k, s16le, wav } from './bytes.js';
import { runCli, startCli } from './cli.js';

const { path, samples } = recording('go-forward');
const longer = recording('austen-0880').path;

export function saveRecordings(folder: string) {
  const save = (name: string, bytes: Uint8Array | string) => {
    writeFileSync(join(folder, name), bytes);
    return join(folder, name);
  };
  const bare = join(folder, 'bare');
  mkdirSync(bare);
  return {
    folder: bare,
    stereo: save('stereo.wav', wav(s16le(asStereo48k(samples)), { channels: 2, sampleRate: 48_000 })),
    cutOff: save('cut-off.wav', wav(s16le(samples)).subarray(0, 60_000)),
    bad: [save('call.amr', '#!AMR'.padEnd(99)), join(folder, 'absent.wav'), save('empty.wav', ''), bare],
  };
}

/** What `backpass transcribe` must do with the flags `where`, which say who recognises. */
export function describeTranscribe(name: string, where: string[], recordings: ReturnType<typeof saveRecordings>) {
  const { folder, stereo, cutOff, bad } = recordings;
  describe(`transcribe ${name}`, () => {
    const transcribe = (...args: string[]) => runCli(['transcribe', ...where, ...args]);

    it('prints files in order, names the bad ones and goes on', async () => {
      const { exitCode, stdout, stderr } = await transcribe('--format', 'tsv', longer, ...bad, stereo, cutOff);
      expect(stdout).toMatch(/^austen-0880\t.*young man\nstereo\tgo forward.*\ncut-off\tgo forward.*\n$/);
      expect(stderr.trimEnd().split('\n')).toEqual([
        expect.stringContaining('call.amr: The audio is AMR'),
        expect.stringContaining('absent.wav: no such file'),
        expect.stringContaining('empty.wav: The file is empty'),
        expect.stringContaining(`${folder}: The folder has no recordings`),
        expect.stringContaining('cut-off.wav: warning: The recording is cut off'),
      ]);
      expect(exitCode).toBe(1);
    });

    it('shows words before they settle with --live', async () => {
      const { exitCode, stdout, stderr } = await transcribe('--live', cutOff);
      expect(stderr).toMatch(/^\[.*\]\n(.*\n)*Go forward[^[\n]*\n.*cut off.*\n$/);
      expect({ exitCode, stdout }).toEqual({ exitCode: 0, stdout: expect.stringContaining('Go forward') });
    });

    it('reads standard input', async () => {
      const { child, exited } = startCli(['transcribe', ...where, '-']);
      child.stdin.end(readFileSync(path));
      expect(await exited).toMatchObject({ exitCode: 0, stdout: expect.stringContaining('Go forward') });
    });
  });
}

/** The choice of kernels, as a user meets it. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { nameOf, runnableKernels } from '../../dist/bench/back-ends.js';
import { checksum, HEADER } from '../../dist/engine/model/bundle.js';
import { type ServiceOptions, serve, Transcriber } from '../../dist/server/index.js';
import { unzipBundle } from '../release/fixtures.js';
import { recording } from '../support/speech.js';
import { startServer } from './support/cli.js';
import { httpAt } from './support/http.js';

const [, ...instructionSets] = runnableKernels().map(nameOf);
const fastest = instructionSets.at(-1);
const speech = readFileSync(recording('austen-0870').path);

async function start(options: ServiceOptions) {
  const transcriber = await Transcriber.start({ workers: 1, maxSessions: 2, ...options });
  onTestFinished(() => transcriber.close());
  return transcriber;
}

async function reportOf(kernels: ServiceOptions['kernels']) {
  const logger = { info: vi.fn(), warn: vi.fn(), error: vi.fn() };
  const server = await serve({ port: 0, workers: 1, maxSessions: 1, kernels, logger });
  onTestFinished(() => server.close());
  const metrics = await (await fetch(httpAt(server.url, '/metrics'))).text();
  return { logged: logger.info.mock.calls[0][0], metric: metrics.match(/^backpass_kernels_info.*/m)?.[0] };
}

it('says in the log and the metrics why WebAssembly runs', async () => {
  expect(await reportOf('wasm')).toMatchObject({
    logged: { kernels: 'wasm', kernelsReason: 'they were asked for' },
    metric: 'backpass_kernels_info{kernels="wasm",instruction_set="",reason="they were asked for"} 1',
  });
});

it('greets with the kernels that run', async () => {
  const kernels = fastest ? `native kernels (${fastest}).` : 'WebAssembly kernels, because ';
  expect((await startServer()).output.stdout).toContain(`It runs on ${kernels}`);
});

describe.runIf(fastest)('the native kernels', () => {
  it('are the default, and name their instruction set in the log and the metrics', async () => {
    expect(await reportOf(undefined)).toMatchObject({
      logged: { kernels: 'native', instructionSet: fastest },
      metric: `backpass_kernels_info{kernels="native",instruction_set="${fastest}",reason=""} 1`,
    });
  });

  it.each(['neural', 'sphinx'])("give WebAssembly's words and graphs with %s", async (model) => {
    const resultsOf = async (kernels: ServiceOptions['kernels']) => {
      const messages = [];
      for await (const message of (await start({ model, kernels })).stream(speech, { graph: true }))
        messages.push(message);
      // `seq` counts the provisional words too, which come as often as the workers have time.
      return messages
        .filter(({ type }) => type === 'graph' || type === 'utterance')
        .map((message) => ({ ...message, seq: undefined }));
    };
    const expected = await resultsOf('wasm');
    expect(expected.map(({ type }) => type)).toEqual(expect.arrayContaining(['graph', 'utterance']));
    for (const instructionSet of instructionSets) {
      vi.stubEnv('BACKPASS_MAX_INSTRUCTION_SET', instructionSet);
      expect(await resultsOf('native')).toEqual(expected);
    }
    vi.unstubAllEnvs();
  });

  it("fail the session that meets a bundle's bad matrix, and serve the next", async () => {
    const folder = mkdtempSync(join(tmpdir(), 'backpass-kernels-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const model = unzipBundle('neural', folder);
    const sound = readFileSync(model);
    const manifestOffset = sound.readUInt32LE(HEADER.manifestOffset);
    const manifest = JSON.parse(sound.subarray(manifestOffset).toString());
    // The matrix then seems to have one output. Only `best` runs this layer.
    manifest.sections['encoder.layers.0.expand.scales'][1] = 4;
    const bad = Buffer.concat([sound.subarray(0, manifestOffset), Buffer.from(JSON.stringify(manifest))]);
    bad.writeUInt32LE(bad.length, HEADER.totalBytes);
    bad.writeUInt32LE(checksum(bad), HEADER.checksum);
    writeFileSync(model, bad);

    const transcriber = await start({ model });
    await expect(transcriber.transcribe(speech)).rejects.toMatchObject({
      code: 'internal_error',
      cause: { message: expect.stringMatching(/^The native kernel multiply found the matrix's number of/) },
    });
    expect((await transcriber.transcribe(speech, { quality: 'fast' })).words).not.toEqual([]);
  });
});

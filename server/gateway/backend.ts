import { ApiKeys } from '../access/api-keys.js';
import { Origins } from '../access/origins.js';
import { checkLayout } from '../audio/decoder.js';
import { DEFAULT_IDLE_SECONDS, DEFAULT_SHUTDOWN_SECONDS, DEFAULT_VOSK_SAMPLE_RATE } from '../contract/limits.js';
import { type Logger, SILENT_LOGGER } from '../observability/logger.js';
import { Metrics } from '../observability/metrics.js';
import type { Backend } from '../protocols/endpoint.js';
import { FILE_BLOCK_MS, FILE_BLOCK_RANGE } from '../recognition/file-blocks.js';
import { Service, type ServiceOptions } from '../recognition/service.js';
import { CLOSE_GRACE_MS } from '../transports/transport.js';

export interface BackendOptions extends ServiceOptions {
  /** One key or several. With any, every route that recognises needs one of them, or a token that one has signed. */
  apiKey?: string | readonly string[];
  /** The sites whose pages may use the server, such as `https://app.example.com`. By default local ones may, or with keys any. */
  allowOrigin?: string | readonly string[];
  /** The streams of a key's tokens count as its own. */
  maxSessionsPerKey?: number;
  /** The length of the blocks in which uploads over HTTP are recognised. A WebSocket's stream chooses its own. */
  blockMs?: number;
  /** For a client of Vosk's protocol that names no rate; 8000 by default. */
  voskSampleRate?: number;
  /** A client that sends nothing for this long is closed; 300 by default. */
  idleSeconds?: number;
  /** `close` takes at most this long; 4 by default. */
  shutdownSeconds?: number;
  /** A pino logger, or anything with its `info`, `warn` and `error`. Without one nothing is logged. */
  logger?: Logger;
}

/** What all the gateways of a server share. */
export interface SharedBackend extends Backend {
  readonly service: Service;
  readonly metrics: Metrics;
  readonly keys: ApiKeys;
  readonly origins: Origins;
  readonly maxSessionsPerKey: number;
  /** How long the streams get to finish, before the transports take their own moment to close. */
  readonly drainMs: number;
}

/** Timers cannot wait much longer than this. */
export const MAX_SECONDS = 1_000_000;

function uploadBlockMsOf({ blockMs = FILE_BLOCK_MS }: BackendOptions): number {
  const [least, greatest] = FILE_BLOCK_RANGE;
  if (Number.isInteger(blockMs) && blockMs >= least && blockMs <= greatest) return blockMs;
  throw new Error(`blockMs must be a whole number from ${least} to ${greatest}, not ${blockMs}.`);
}

export async function startBackend(options: BackendOptions): Promise<SharedBackend> {
  const { idleSeconds = DEFAULT_IDLE_SECONDS, shutdownSeconds = DEFAULT_SHUTDOWN_SECONDS } = options;
  const { maxSessionsPerKey = Infinity, logger = SILENT_LOGGER, voskSampleRate = DEFAULT_VOSK_SAMPLE_RATE } = options;
  checkLayout({ sampleRate: voskSampleRate, channels: 1 }, 'voskSampleRate', 'invalid_option');
  for (const [name, seconds] of Object.entries({ idleSeconds, shutdownSeconds })) {
    if (!(seconds > 0 && seconds <= MAX_SECONDS))
      throw new Error(`${name} must be above 0 and at most ${MAX_SECONDS}.`);
  }
  const uploadBlockMs = uploadBlockMsOf(options);
  const keys = await ApiKeys.from(options.apiKey);
  if (!(maxSessionsPerKey >= 1)) throw new Error(`maxSessionsPerKey must be at least 1, not ${maxSessionsPerKey}.`);
  if (keys.isEmpty && maxSessionsPerKey < Infinity)
    throw new Error('A limit on the sessions per key needs an API key.');
  const origins = new Origins(options.allowOrigin, !keys.isEmpty);
  const metrics = new Metrics();
  const service = await Service.start(options, {
    opened: () => metrics.sessionsOpened.inc(),
    overloaded: (givesUp) => logger.warn({ givesUp }, 'overloaded'),
    closed: ({ audioSeconds }) => metrics.audioSeconds.inc(audioSeconds),
    block: (latencyMs) => metrics.blockLatency.observe(latencyMs / 1000),
    workerFailed(err) {
      metrics.workerFailures.inc();
      logger.error({ err }, 'worker failed');
    },
  });
  await service.admitByLoad().catch(async (error) => {
    await service.close();
    throw error;
  });
  metrics.showKernels(service.runtime.kernels);
  const drainMs = Math.max(0, 1000 * shutdownSeconds - CLOSE_GRACE_MS);
  return {
    service,
    logger,
    metrics,
    keys,
    origins,
    idleSeconds,
    uploadBlockMs,
    voskSampleRate,
    maxSessionsPerKey,
    drainMs,
  };
}

import { Worker } from 'node:worker_threads';
import type { HubModel } from '../hub-models.js';
import { cachedPath } from '../model-cache.js';
import { isOffline } from './hub-settings.js';
import type { PullJob } from './job.js';
import { type Output, ProgressView } from './progress.js';
import { PullError, type PullFault } from './pull-error.js';

export type PullReport =
  | { readonly type: 'note'; readonly text: string }
  | { readonly type: 'progress'; readonly bytes: number }
  | { readonly type: 'done' }
  | { readonly type: 'failure'; readonly fault: PullFault; readonly message: string };

export interface PullOptions {
  /** Has the hub's files, which are then not downloaded. */
  readonly folder?: string;
  /** By default standard error. */
  readonly output?: Output;
}

const THREAD_MAIN = new URL('thread-main.js', import.meta.url);

/**
 * Puts a model's bundle into the cache, unless it is there. Rejects with a `PullError`.
 * A thread does the work, so that the caller's event loop goes on, and its memory and libraries leave no trace.
 */
export async function pull(model: HubModel, { folder, output = process.stderr }: PullOptions = {}): Promise<void> {
  const job: PullJob = { model, path: cachedPath(model), folder };
  if (!folder && isOffline()) {
    const cure = `Unset it, or use \`backpass model pull ${model.name} --from FOLDER\`.`;
    throw new PullError('settings', `${job.path} is not there, and HF_HUB_OFFLINE forbids a download. ${cure}`);
  }
  const view = new ProgressView(output, model.files.weights.bytes);
  // Undici warns that its proxy agent is experimental.
  const thread = new Worker(THREAD_MAIN, { workerData: job, execArgv: 'Deno' in globalThis ? [] : ['--no-warnings'] });
  try {
    await new Promise<void>((resolve, reject) => {
      thread.on('message', (report: PullReport) => {
        if (report.type === 'note') view.note(report.text);
        else if (report.type === 'progress') view.progress(report.bytes);
        else if (report.type === 'done') resolve();
        else reject(new PullError(report.fault, report.message));
      });
      thread.on('error', reject);
      thread.on('exit', () => reject(new Error(`The pull of ${model.name} stopped before its end.`)));
    });
  } finally {
    view.clear();
    await thread.terminate();
  }
}

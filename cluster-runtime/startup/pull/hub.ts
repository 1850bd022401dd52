/** Downloads from the Hugging Face hub or a mirror of it, and carries on where a connection broke. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { HubFile, HubModel } from '../hub-models.js';
import type { HubSettings } from './hub-settings.js';
import { PullError } from './pull-error.js';
import type { Source } from './source.js';

/** Before each further try that follows one with no progress. */
const RETRY_SECONDS = [0, 1, 2, 4, 8, 15, 30, 60];
/** A hub that has never answered is not waited for: there is probably no network. */
const FIRST_CONTACT_RETRIES = 2;
const MAX_RATE_LIMIT_SECONDS = 600;
const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];

/** An answer that says to try again later. */
class Busy extends Error {
  constructor(
    status: number,
    readonly seconds?: number,
  ) {
    super(`HTTP ${status}`);
  }
}

export class Hub implements Source {
  readonly name: string;
  private hasAnswered = false;

  constructor(
    private readonly model: HubModel,
    private readonly settings: HubSettings,
    private readonly request: typeof fetch,
    private readonly note: (text: string) => void,
  ) {
    this.name = new URL(settings.endpoint).host;
  }

  async *read(file: HubFile, start: number): AsyncGenerator<Uint8Array, void> {
    let position = start;
    let failures = 0;
    while (position < file.bytes) {
      try {
        for await (const chunk of this.download(file, position)) {
          position += chunk.length;
          failures = 0;
          yield chunk;
        }
        if (position < file.bytes) throw new Error('the connection closed early');
      } catch (error) {
        if (error instanceof PullError) throw error;
        await this.awaitRetry(error as Error, failures++);
      }
    }
  }

  private async awaitRetry(error: Error, earlierFailures: number): Promise<void> {
    const reason = reasonOf(error);
    const seconds = (error instanceof Busy ? error.seconds : undefined) ?? RETRY_SECONDS[earlierFailures];
    const retries = this.hasAnswered ? RETRY_SECONDS.length : FIRST_CONTACT_RETRIES;
    if (earlierFailures >= retries || seconds > MAX_RATE_LIMIT_SECONDS) {
      const cure = this.hasAnswered
        ? 'Try again later: what has arrived is kept.'
        : `Check the network, HTTPS_PROXY and HF_ENDPOINT, or use \`backpass model pull ${this.model.name} --from FOLDER\`.`;
      throw new PullError('unreachable', `Cannot download ${this.model.name} from ${this.name}: ${reason}. ${cure}`);
    }
    if (this.hasAnswered) this.note(`${this.name}: ${reason}. Trying again${seconds > 0 ? ` in ${seconds} s` : ''}.`);
    await sleep(1000 * seconds);
  }

  /** One try. Only the time spent waiting for the network counts as a stall. */
  private async *download(file: HubFile, start: number): AsyncGenerator<Uint8Array, void> {
    const { stallMs } = this.settings;
    const connection = new AbortController();
    const inTime = <Result>(step: Promise<Result>): Promise<Result> => {
      const timer = setTimeout(() => connection.abort(new Error(`nothing came for ${stallMs / 1000} s`)), stallMs);
      return step.finally(() => clearTimeout(timer));
    };
    try {
      const response = await inTime(this.follow(file, start, connection.signal));
      let position = this.firstByteOf(response, file, start);
      const body = response.body?.getReader();
      while (body) {
        const { value: chunk } = await inTime(body.read());
        if (!chunk) return;
        // A server that ignores `Range` starts again, with bytes that we have.
        const known = Math.max(0, start - position);
        position += chunk.length;
        if (position > file.bytes) throw this.wrongSize(file);
        if (known < chunk.length) yield chunk.subarray(known);
      }
    } finally {
      connection.abort();
    }
  }

  /** A large file lies at a signed address on another host, which must get no token. */
  private async follow(file: HubFile, start: number, signal: AbortSignal): Promise<Response> {
    const { request, model } = this;
    const { endpoint, token } = this.settings;
    let url = new URL(`${endpoint}/${model.repository}/resolve/${model.revision}/${file.path}`);
    const { origin } = url;
    for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
      const headers = {
        'accept-encoding': 'identity',
        ...(start > 0 && { range: `bytes=${start}-` }),
        ...(token && url.origin === origin && { authorization: `Bearer ${token}` }),
      };
      const response = await request(url, { headers, signal, redirect: 'manual' });
      const location = REDIRECTS.includes(response.status) && response.headers.get('location');
      if (!location) {
        this.hasAnswered = true;
        return response;
      }
      await response.body?.cancel();
      url = new URL(location, url);
    }
    throw new PullError('unreachable', `${this.name} redirects ${file.path} without end. Check HF_ENDPOINT.`);
  }

  /** Throws unless the answer has the file, from `start` or earlier. */
  private firstByteOf({ status, headers }: Response, file: HubFile, start: number): number {
    if (status === 408 || status === 429 || status >= 500) throw new Busy(status, secondsToWait(status, headers));
    if (status !== 200 && status !== 206) {
      const { name, repository } = this.model;
      const cure = `Check HF_ENDPOINT and HF_TOKEN, or use \`backpass model pull ${name} --from FOLDER\`.`;
      throw new PullError('refused', `${this.name} refused ${repository}/${file.path} with HTTP ${status}. ${cure}`);
    }
    if (status === 200) {
      const length = headers.has('content-encoding') ? null : headers.get('content-length');
      if (length !== null && Number(length) !== file.bytes) throw this.wrongSize(file);
      return 0;
    }
    const first = Number(/^bytes (\d+)-/.exec(headers.get('content-range') ?? '')?.[1]);
    if (first <= start) return first;
    throw new Error('it sent another range than was asked for');
  }

  private wrongSize({ path, bytes }: HubFile): PullError {
    const cure = 'Check HF_ENDPOINT, and whether a proxy or a sign-in page is in the way.';
    return new PullError('wrong', `What ${this.name} sent for ${path} does not have its ${bytes} bytes. ${cure}`);
  }
}

function secondsToWait(status: number, headers: Headers): number | undefined {
  // Any answer may say when the rate limit's window ends.
  const reset = status === 429 ? /\bt=(\d+)/.exec(headers.get('ratelimit') ?? '')?.[1] : undefined;
  const wait = reset ?? headers.get('retry-after') ?? '';
  const seconds = /^\d+$/.test(wait) ? Number(wait) : Math.ceil((Date.parse(wait) - Date.now()) / 1000);
  return Number.isNaN(seconds) ? undefined : Math.max(0, seconds);
}

/** `fetch` says only that it failed, and keeps the reason in a chain of causes. */
function reasonOf(error: NodeJS.ErrnoException): string {
  if (error.cause instanceof Error) return reasonOf(error.cause);
  // The query of a signed address is a secret.
  return (error.message || error.code || error.name).replace(/\?\S+/g, '').replace(/\.$/, '');
}

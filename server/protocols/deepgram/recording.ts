import { StreamError } from '../../contract/errors.js';
import type { StreamOptions } from '../../recognition/service.js';
import { startSha256 } from '../../transports/sha256.js';
import type { Backend } from '../endpoint.js';
import { Body, UploadError } from '../uploads/body.js';
import { KeptRecording } from '../uploads/kept-recording.js';
import { type Recognised, recogniseUpload } from '../uploads/recognise.js';

/** A request that ends or stalls within this has taken no session. */
const HEAD_BYTES = 2 ** 16;
/** An upload that is still arriving may stall, so it leaves the last sessions to those who can use them. */
const SPARE_SESSIONS = 32;

const NO_FETCHING = 'This server fetches no url. Send the recording itself as the body.';

function hasSpareSessions({ service }: Backend): boolean {
  try {
    service.checkRoom({ pace: 'upload', encoding: 's16le', multichannel: true, channels: SPARE_SESSIONS + 1 });
    return true;
  } catch (error) {
    if (error instanceof StreamError && error.code === 'over_capacity') return false;
    throw error;
  }
}

function checkHead(head: Uint8Array): void {
  if (head.length === 0) throw new UploadError(400, 'The body is empty. Send the recording as the body.');
  // Some clients call any body JSON, so the bytes decide.
  if (/^\s*\{\s*"\w+"\s*:/.test(new TextDecoder().decode(head.subarray(0, 100))))
    throw new UploadError(400, NO_FETCHING);
}

/** Recognises a body that is a recording: as it arrives, or on a server with few free sessions once it is whole. */
export async function recogniseBody(
  request: Request,
  options: StreamOptions,
  backend: Backend,
): Promise<Recognised & { sha256: string }> {
  const body = new Body(request);
  const kept = new KeptRecording(body);
  const hash = startSha256();
  async function* hashed(): AsyncGenerator<Uint8Array> {
    for await (const chunk of body) {
      hash.update(chunk);
      yield chunk;
    }
  }
  try {
    checkHead(await body.peek(HEAD_BYTES));
    const passesThrough = hasSpareSessions(backend);
    if (!passesThrough) for await (const chunk of hashed()) await kept.append(chunk);
    const upload = { protocol: 'deepgram', audio: passesThrough ? hashed() : kept, options, signal: request.signal };
    return { ...(await recogniseUpload(upload, backend)), sha256: hash.digest('hex') };
  } finally {
    body.close();
    await kept.discard();
  }
}

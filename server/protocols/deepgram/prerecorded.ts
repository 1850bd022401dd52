import { startSha256 } from '../../transports/sha256.js';
import type { Backend } from '../endpoint.js';
import { readBody, UploadError } from '../uploads/body.js';
import { type Recognised, recogniseUpload, withWarnings } from '../uploads/recognise.js';
import { alternativeOf } from './alternative.js';
import { MODEL_UUID, modelInfoOf } from './model.js';
import { paragraphsOf, spanOf } from './paragraphs.js';
import { type RecordingQuery, readRecordingQuery } from './query.js';

const NO_FETCHING = 'This server fetches no url. Send the recording itself as the body.';

function resultsOf({ transcript, channelCount }: Recognised, query: RecordingQuery, language?: string): object {
  const channels = Array.from({ length: channelCount }, (_, index) => {
    const words = transcript.words.filter(({ channel = 0 }) => channel === index);
    const paragraphs = query.hasParagraphs ? paragraphsOf(words) : undefined;
    return {
      alternatives: [{ ...alternativeOf(words, query), paragraphs }],
      detected_language: query.detectsLanguage ? language : undefined,
    };
  });
  const utterances = transcript.utterances.map(({ words, speaker, channel = 0 }) => ({
    id: crypto.randomUUID(),
    channel,
    speaker,
    ...spanOf(words),
    ...alternativeOf(words, query),
  }));
  return { channels, utterances: query.hasUtterances ? utterances : undefined };
}

/** Answers `POST /v1/listen`, whose body is a file. */
export async function transcribeRecording(request: Request, backend: Backend): Promise<Response> {
  const { model } = backend.service;
  const query = readRecordingQuery(new URL(request.url).searchParams, model);
  const requestId = crypto.randomUUID();
  const created = new Date().toISOString();
  if (query.ignored.length > 0)
    backend.logger.warn({ request: requestId, features: query.ignored }, 'features ignored');
  const { bytes, release } = await readBody(request);
  try {
    if (bytes.length === 0) throw new UploadError(400, 'The body is empty. Send the recording as the body.');
    // Some clients call any body JSON, so the bytes decide.
    if (/^\s*\{\s*"\w+"\s*:/.test(new TextDecoder().decode(bytes.subarray(0, 100))))
      throw new UploadError(400, NO_FETCHING);
    const upload = { protocol: 'deepgram', bytes, options: query.options, signal: request.signal };
    const recognised = await recogniseUpload(upload, backend);
    const hash = startSha256();
    hash.update(bytes);
    const metadata = {
      transaction_key: 'deprecated',
      request_id: requestId,
      sha256: hash.digest('hex'),
      created,
      duration: recognised.audioSeconds,
      channels: recognised.channelCount,
      models: [MODEL_UUID],
      model_info: { [MODEL_UUID]: modelInfoOf(model) },
    };
    const results = resultsOf(recognised, query, model.isEnglish ? 'en' : undefined);
    const response = Response.json({ metadata, results }, { headers: { 'dg-request-id': requestId } });
    return withWarnings(response, recognised.transcript);
  } finally {
    release();
  }
}

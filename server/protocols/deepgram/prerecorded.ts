import type { Transcript } from '../../../clients/output/transcript.js';
import { startSha256 } from '../../transports/sha256.js';
import type { Backend } from '../endpoint.js';
import { readBody, UploadError } from '../uploads/body.js';
import { type Recognised, recogniseUpload, withWarnings } from '../uploads/recognise.js';
import { alternativeOf } from './alternative.js';
import { rejectionsOf, type Warning, warningOf } from './metadata.js';
import { MODEL_UUID, modelInfoOf } from './model.js';
import { paragraphsOf, runsOf, spanOf } from './paragraphs.js';
import { type RecordingQuery, readRecordingQuery } from './query.js';
import { Editor } from './wording/editor.js';
import type { ShownWord } from './wording/tokens.js';

const NO_FETCHING = 'This server fetches no url. Send the recording itself as the body.';

function resultsOf({ transcript, channelCount }: Recognised, query: RecordingQuery): object {
  const shown = Array.from({ length: channelCount }, (_, index) =>
    new Editor().edit(
      transcript.words.filter(({ channel = 0 }) => channel === index),
      query,
    ),
  );
  const channels = shown.map((words) => ({
    alternatives: [
      { ...alternativeOf(words, query), paragraphs: query.hasParagraphs ? paragraphsOf(words) : undefined },
    ],
  }));
  return { channels, utterances: query.hasUtterances ? utterancesOf(shown, transcript, query) : undefined };
}

/** They divide the words of the channels, so that both say the same. One whose words were all left out is gone. */
function utterancesOf(shown: readonly ShownWord[][], { utterances }: Transcript, query: RecordingQuery): object[] {
  const places = new Map(utterances.flatMap(({ words }, place) => words.map((word) => [word, place])));
  const placeOf = ({ source }: ShownWord): number => places.get(source) ?? 0;
  return shown
    .flatMap((words) => runsOf(words, ([first], next) => placeOf(next) !== placeOf(first)))
    .sort(([one], [other]) => placeOf(one) - placeOf(other))
    .map((words) => {
      const { speaker, channel = 0 } = utterances[placeOf(words[0])];
      return { id: crypto.randomUUID(), channel, speaker, ...spanOf(words), ...alternativeOf(words, query) };
    });
}

function warningsOf({ warnings, vocabulary = { guessed: [], rejected: [] } }: Transcript): Warning[] | undefined {
  const all = [...rejectionsOf(vocabulary), ...warnings.map(warningOf)];
  return all.length > 0 ? all : undefined;
}

/** Answers `POST /v1/listen`, whose body is a file. */
export async function transcribeRecording(request: Request, backend: Backend): Promise<Response> {
  const { model } = backend.service;
  const query = readRecordingQuery(new URL(request.url).searchParams, model);
  const requestId = crypto.randomUUID();
  const created = new Date().toISOString();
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
      ...query.labels,
      warnings: warningsOf(recognised.transcript),
    };
    const results = resultsOf(recognised, query);
    const response = Response.json({ metadata, results }, { headers: { 'dg-request-id': requestId } });
    return withWarnings(response, metadata.warnings?.map(({ type }) => type) ?? []);
  } finally {
    release();
  }
}

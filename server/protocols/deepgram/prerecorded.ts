import type { Utterance } from '../../../clients/messages.js';
import { countLanguages } from '../../../clients/output/languages.js';
import type { Transcript } from '../../../clients/output/transcript.js';
import type { Backend } from '../endpoint.js';
import { type Recognised, withWarnings } from '../uploads/recognise.js';
import { alternativeOf } from './alternative.js';
import { rejectionsOf, type Warning, warningOf } from './metadata.js';
import { MODEL_UUID, modelInfoOf } from './model.js';
import { paragraphsOf, runsOf, spanOf } from './paragraphs.js';
import { type RecordingQuery, readRecordingQuery } from './query.js';
import { recogniseBody } from './recording.js';
import { Editor, wordingIn } from './wording/editor.js';
import type { ShownWord } from './wording/tokens.js';

/** Of one channel's utterances, each by the rules of its language. */
function showWords(utterances: readonly Utterance[], query: RecordingQuery): ShownWord[] {
  const editor = new Editor();
  return runsOf(utterances, ([first], next) => next.language !== first.language).flatMap((run) => {
    const [{ language }] = run;
    const shown = editor.edit(
      run.flatMap(({ words }) => words),
      wordingIn(language, query),
    );
    return query.namesLanguages ? shown.map((word) => ({ ...word, language })) : shown;
  });
}

/** The confidence is the language's share of the words. */
function detectionOf(utterances: readonly Utterance[]): object | undefined {
  const counts = countLanguages(utterances);
  if (counts.length === 0) return undefined;
  const [[code, count]] = counts;
  return { detected_language: code, language_confidence: count / counts.reduce((sum, [, each]) => sum + each, 0) };
}

function resultsOf({ transcript, channelCount }: Recognised, query: RecordingQuery): object {
  const byChannel = Array.from({ length: channelCount }, (_, index) =>
    transcript.utterances.filter(({ channel = 0 }) => channel === index),
  );
  const shown = byChannel.map((utterances) => showWords(utterances, query));
  const channels = shown.map((words, index) => ({
    alternatives: [
      { ...alternativeOf(words, query), paragraphs: query.hasParagraphs ? paragraphsOf(words) : undefined },
    ],
    ...(query.detectsLanguage && detectionOf(byChannel[index])),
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
  const recognised = await recogniseBody(request, query.options, backend);
  const metadata = {
    transaction_key: 'deprecated',
    request_id: requestId,
    sha256: recognised.sha256,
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
}

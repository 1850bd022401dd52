import { isMultilingual } from '../../../cluster-runtime/model-facts.js';
import { quote } from '../../contract/errors.js';
import type { ModelFacts, StreamOptions } from '../../recognition/service.js';
import { readLanguages } from '../language.js';
import { readChoice, readCount, readSwitch } from '../query.js';
import { UploadError } from '../uploads/body.js';
import { readChunking } from './chunking.js';
import { FORMATS, nameOfLanguage } from './formats.js';
import { readSpeakerNames } from './known-speakers.js';
import type { Form } from './multipart.js';
import { termsOfPrompt } from './prompt.js';

export interface TranscriptionForm {
  /** A key of `FORMATS`. */
  readonly format: string;
  readonly isStreamed: boolean;
  /** For a transcript that names none. */
  readonly language: string;
  readonly listsLanguages: boolean;
  readonly granularities: readonly string[];
  readonly hasLogprobs: boolean;
  /** The boosts that the client named itself. */
  readonly keywords: readonly string[];
  /** Of the known speakers. */
  readonly speakerNames: readonly string[];
  readonly options: StreamOptions;
}

/** The fields that Backpass adds to OpenAI's. */
function readVoiceOptions(texts: Form['texts']): StreamOptions {
  const read = <Value>(name: string, reader: (name: string, text: string) => Value): Value | undefined =>
    texts(name).map((text) => reader(name, text.toLowerCase()))[0];
  return {
    speakers: read('speakers', readSwitch),
    maxSpeakers: read('maxSpeakers', readCount),
    multichannel: read('multichannel', readSwitch),
  };
}

function checkTemperature(text = '0'): void {
  if (!(Number(text) >= 0)) throw new UploadError(400, `temperature must be a number from 0 up, not ${quote(text)}.`);
}

/** Refuses what was asked for, and what the answer would lack. */
function checkExtras({ format, isStreamed, hasLogprobs }: TranscriptionForm): void {
  if (isStreamed && !FORMATS[format].streams) {
    throw new UploadError(400, `The response_format ${format} cannot be streamed. Use json, or leave stream out.`);
  }
  if (hasLogprobs && format !== 'json' && !isStreamed) {
    throw new UploadError(400, `The response_format ${format} has no logprobs. Use json, or leave include out.`);
  }
}

/**
 * `model` and fields that are not OpenAI's are ignored. So is the value of `temperature`, which frameworks set by
 * default: it lets words other than the likeliest be chosen, and does not demand them.
 */
export function readForm({ texts }: Form, model: ModelFacts): TranscriptionForm {
  const languages = [...texts('language'), ...texts('languages')];
  const language = readLanguages(languages, model);
  checkTemperature(texts('temperature')[0]);
  const stranger = texts('include').find((text) => text !== 'logprobs');
  if (stranger) throw new UploadError(400, `include must be logprobs, not ${quote(stranger)}.`);
  const format = readChoice('response_format', texts('response_format')[0] ?? 'json', Object.keys(FORMATS));
  const isStreamed = readSwitch('stream', texts('stream')[0]?.toLowerCase() ?? 'false');
  const granularities = texts('timestamp_granularities').map((text) =>
    readChoice('timestamp_granularities', text, ['word', 'segment']),
  );
  const voices = { ...readVoiceOptions(texts), ...(FORMATS[format].hasSpeakers && { speakers: true }) };
  const keywords = texts('keywords');
  const boost = [...keywords, ...texts('prompt').flatMap(termsOfPrompt)];
  const form = {
    format,
    isStreamed,
    language: (model.isEnglish ? nameOfLanguage(language ?? model.languages.join()) : languages[0]) ?? 'unknown',
    listsLanguages: isMultilingual(model),
    granularities: granularities.length > 0 ? granularities : ['segment'],
    hasLogprobs: texts('include').length > 0,
    keywords,
    speakerNames: readSpeakerNames(texts),
    options: {
      ...voices,
      ...readChunking(texts),
      language,
      mend: !isStreamed,
      boost: boost.length > 0 ? boost : undefined,
    },
  };
  checkExtras(form);
  return form;
}

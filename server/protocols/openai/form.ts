import type { ModelFacts, StreamOptions } from '../../recognition/service.js';
import { checkLanguage } from '../language.js';
import { readChoice, readCount, readSwitch } from '../query.js';
import { UploadError } from '../uploads/body.js';
import { FORMATS } from './formats.js';
import type { Form } from './multipart.js';
import { termsOfPrompt } from './prompt.js';

export interface TranscriptionForm {
  readonly file: Uint8Array;
  /** A key of `FORMATS`. */
  readonly format: string;
  readonly isStreamed: boolean;
  readonly language: string;
  readonly granularities: readonly string[];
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

/** `model`, `temperature` and unknown fields are ignored. */
export function readForm({ file, texts }: Form, model: ModelFacts): TranscriptionForm {
  if (!file?.length) {
    throw new UploadError(400, 'The field "file" is missing, empty or not a file. Attach the recording there.');
  }
  const languages = [...texts('language'), ...texts('languages')];
  for (const language of languages) checkLanguage(language, model);
  const format = readChoice('response_format', texts('response_format')[0] ?? 'json', Object.keys(FORMATS));
  const isStreamed = texts('stream')[0]?.toLowerCase() === 'true';
  if (isStreamed && !FORMATS[format].streams) {
    throw new UploadError(400, `The response_format ${format} cannot be streamed. Use json, or leave stream out.`);
  }
  const granularities = texts('timestamp_granularities').map((text) =>
    readChoice('timestamp_granularities', text, ['word', 'segment']),
  );
  if (FORMATS[format].hasSpeakers && texts('known_speaker_names').length > 0) {
    throw new UploadError(400, 'known_speaker_names is not supported. Leave it out, and name the letters yourself.');
  }
  const voices = { ...readVoiceOptions(texts), ...(FORMATS[format].hasSpeakers && { speakers: true }) };
  const boost = [...texts('keywords'), ...texts('prompt').flatMap(termsOfPrompt)];
  return {
    file,
    format,
    isStreamed,
    language: model.isEnglish ? 'english' : (languages[0] ?? 'unknown'),
    granularities: granularities.length > 0 ? granularities : ['segment'],
    options: { ...voices, mend: !isStreamed, boost: boost.length > 0 ? boost : undefined },
  };
}

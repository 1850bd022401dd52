import type { ModelFacts, StreamOptions } from '../../recognition/service.js';
import { checkLanguage } from '../language.js';
import { readChoice } from '../query.js';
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
  const boost = [...texts('keywords'), ...texts('prompt').flatMap(termsOfPrompt)];
  return {
    file,
    format,
    isStreamed,
    language: model.isEnglish ? 'english' : (languages[0] ?? 'unknown'),
    granularities: granularities.length > 0 ? granularities : ['segment'],
    options: { boost: boost.length > 0 ? boost : undefined },
  };
}

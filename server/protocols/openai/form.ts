import { checkLanguage, languageOf } from '../language.js';
import { readChoice } from '../query.js';
import { FORMATS } from './formats.js';
import { UploadError } from './upload.js';

export interface TranscriptionForm {
  readonly file: Blob;
  /** A key of `FORMATS`. */
  readonly format: string;
  readonly language: string;
  readonly granularities: readonly string[];
}

function textsOf(form: FormData, name: string): string[] {
  return form.getAll(name).filter((value): value is string => typeof value === 'string' && value !== '');
}

/** `model`, `prompt`, `temperature` and unknown fields are ignored. */
export function readForm(form: FormData, modelName: string): TranscriptionForm {
  const file = form.get('file');
  if (file === null || typeof file === 'string' || file.size === 0) {
    throw new UploadError(400, 'The field "file" is missing, empty or not a file. Attach the recording there.');
  }
  if (textsOf(form, 'stream')[0]?.toLowerCase() === 'true') {
    throw new UploadError(400, 'stream is not supported. Leave it out, or use /v1/stream for words as they are found.');
  }
  const [language] = textsOf(form, 'language');
  checkLanguage(language, modelName);
  const granularities = ['timestamp_granularities[]', 'timestamp_granularities']
    .flatMap((name) => textsOf(form, name))
    .map((text) => readChoice('timestamp_granularities', text, ['word', 'segment']));
  return {
    file,
    format: readChoice('response_format', textsOf(form, 'response_format')[0] ?? 'json', Object.keys(FORMATS)),
    language: languageOf(modelName) ?? language ?? 'unknown',
    granularities: granularities.length > 0 ? granularities : ['segment'],
  };
}

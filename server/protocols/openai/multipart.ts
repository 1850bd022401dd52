import { getMultipartBoundary, MultipartPart } from '@remix-run/multipart-parser';
import { LIMITS } from '../../../engine/vocabulary/request.js';
import { ByteQueue } from '../../audio/byte-queue.js';
import { quote } from '../../contract/errors.js';
import {
  inMebibytes,
  MAX_FIELDS_BYTES,
  MAX_REFERENCES_BYTES,
  MAX_TEXT_LENGTH,
  MAX_UPLOAD_BYTES,
} from '../../contract/limits.js';
import { tooLarge, UploadError } from '../uploads/body.js';
import type { KeptRecording } from '../uploads/kept-recording.js';
import { malformed, piecesOf } from './parts.js';

/** Each keyword is a part. */
const MAX_PARTS = LIMITS.entries + 100;
const MAX_BOUNDARY_LENGTH = 70;
const WHERE_THE_FILE_GOES = 'The recording goes in the field "file", with a file name.';

/** The one field that holds audio besides the recording, and so has a limit of its own. */
export const REFERENCES = 'known_speaker_references';

export interface Form {
  /** The values of a field that are not empty. A list may be named with or without `[]`. */
  texts(name: string): string[];
}

interface Field {
  /** Without any `[]`. */
  readonly name: string;
  readonly content: ByteQueue;
}

/** Throws before the body is read. */
export function boundaryOf({ headers }: Request): string {
  const contentType = headers.get('content-type') ?? '';
  if (!/^multipart\/form-data/i.test(contentType)) {
    throw new UploadError(400, 'The body must be multipart/form-data, with the recording in the field "file".');
  }
  const boundary = getMultipartBoundary(contentType);
  if (boundary && boundary.length <= MAX_BOUNDARY_LENGTH) return boundary;
  throw malformed('its boundary is missing or too long');
}

/** Undefined for the recording. The library takes only UTF-8, and a head that is not can only be one with a file's name. */
function fieldOf(head: Uint8Array): Field | undefined {
  try {
    const { name = '', isFile, mediaType = '' } = new MultipartPart(head, []);
    const isRecording = name === 'file' && (isFile || /^(audio|video)\//.test(mediaType));
    return isRecording ? undefined : { name: name.replace(/\[\d*\]$/, ''), content: new ByteQueue() };
  } catch {
    return undefined;
  }
}

function formOf(fields: readonly Field[]): Form {
  const texts = (wanted: string): string[] =>
    fields
      .filter(({ name, content }) => name === wanted && content.length > 0)
      .map(({ content }) => new TextDecoder().decode(content.bytes));
  return { texts };
}

function checkSizes(fields: readonly Field[], fieldsBytes: number, referencesBytes: number): void {
  const last = fields.at(-1);
  const refusal = (cause: string): UploadError => new UploadError(413, `${cause} ${WHERE_THE_FILE_GOES}`);
  if (fields.length > MAX_PARTS) throw new UploadError(413, `The form has more than ${MAX_PARTS} fields.`);
  if (fieldsBytes > MAX_FIELDS_BYTES)
    throw refusal(`The form has more than ${inMebibytes(MAX_FIELDS_BYTES)} besides its file.`);
  if (referencesBytes > MAX_REFERENCES_BYTES) {
    const cause = `${REFERENCES} has more than ${inMebibytes(MAX_REFERENCES_BYTES)} in all.`;
    throw new UploadError(413, `${cause} About 10 s of each voice is enough.`);
  }
  if (last && last.name !== REFERENCES && last.content.length > MAX_TEXT_LENGTH) {
    throw refusal(`The field ${quote(last.name)} is longer than ${inMebibytes(MAX_TEXT_LENGTH)}.`);
  }
}

/** Reads a form as it arrives. The field `file` goes to `recording`, and any other may come before or after it. */
export async function parseForm(
  body: AsyncIterable<Uint8Array>,
  boundary: string,
  recording: KeptRecording,
): Promise<Form> {
  const fields: Field[] = [];
  let field: Field | undefined;
  let fieldsBytes = 0;
  let referencesBytes = 0;
  let fileCount = 0;
  for await (const { kind, bytes } of piecesOf(body, boundary)) {
    if (kind === 'head') {
      field = fieldOf(bytes);
      if (field) fields.push(field);
      else if (++fileCount > 1) throw new UploadError(400, 'The form has more than one "file". Send one at a time.');
    } else if (field) field.content.push(bytes);
    else if (recording.length + bytes.length > MAX_UPLOAD_BYTES) throw tooLarge();
    else await recording.append(bytes);
    if (field?.name === REFERENCES) referencesBytes += bytes.length;
    else if (field) fieldsBytes += bytes.length;
    checkSizes(fields, fieldsBytes, referencesBytes);
  }
  return formOf(fields);
}

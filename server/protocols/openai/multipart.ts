import { getMultipartBoundary, type MultipartPart, parseMultipart } from '@remix-run/multipart-parser';
import { LIMITS } from '../../../engine/vocabulary/request.js';
import { MAX_TEXT_LENGTH, MAX_UPLOAD_BYTES } from '../../contract/limits.js';
import { UploadError } from '../uploads/body.js';

/** Each keyword is a part. */
const MAX_PARTS = LIMITS.entries + 100;

export interface Form {
  readonly file?: Uint8Array;
  /** The values of a field that are not empty. A list may be named with or without `[]`. */
  texts(name: string): string[];
}

/** Throws before the body is read. */
export function boundaryOf({ headers }: Request): string {
  const contentType = headers.get('content-type') ?? '';
  if (/^multipart\/form-data/i.test(contentType)) return getMultipartBoundary(contentType) ?? '';
  throw new UploadError(400, 'The body must be multipart/form-data, with the recording in the field "file".');
}

/** The library takes only UTF-8, and a head that is not can only be one with a file's name. */
function headOf(part: MultipartPart): { name?: string; isFile: boolean } {
  try {
    return { name: part.name, isFile: part.isFile || /^(audio|video)\//.test(part.mediaType ?? '') };
  } catch {
    return { name: 'file', isFile: true };
  }
}

export function parseForm(body: Uint8Array, boundary: string): Form {
  const fields = new Map<string, string[]>();
  let file: Uint8Array | undefined;
  try {
    for (const part of parseMultipart(body, { boundary, maxFileSize: MAX_UPLOAD_BYTES, maxParts: MAX_PARTS })) {
      const { name = '', isFile } = headOf(part);
      if (name === 'file' && isFile) file ??= part.content.length === 1 ? part.content[0] : part.bytes;
      if (isFile || part.size === 0 || part.size > MAX_TEXT_LENGTH) continue;
      const key = name.replace(/\[\d*\]$/, '');
      if (!fields.has(key)) fields.set(key, []);
      fields.get(key)?.push(new TextDecoder().decode(part.bytes));
    }
  } catch (cause) {
    const fault = `The body is not valid multipart/form-data (${(cause as Error).message}).`;
    throw new UploadError(400, `${fault} Check that the content type has its boundary.`);
  }
  return { file, texts: (name) => fields.get(name) ?? [] };
}

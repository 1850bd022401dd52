import { PACES } from '../../cluster-runtime/session/pace.js';
import { QUALITIES } from '../../engine/decoders/qualities.js';
import { oneOf, quote } from '../contract/errors.js';
import { namesIn } from '../recognition/redaction/kinds.js';
import type { StreamOptions } from '../recognition/service.js';
import { readChoice, readCount, readSwitch } from './query.js';

/** The audio decoder checks the encoding and the ranges. */
const READERS = new Map<string, (name: string, text: string, query: URLSearchParams) => unknown>([
  ['encoding', (_name, text) => text],
  ['sampleRate', readCount],
  ['channels', readCount],
  ['channel', readCount],
  ['multichannel', readSwitch],
  ['speakers', readSwitch],
  ['maxSpeakers', readCount],
  ['mend', readSwitch],
  ['graph', readSwitch],
  ['turns', readSwitch],
  ['language', (_name, text) => text],
  ['previews', readSwitch],
  ['dictation', readSwitch],
  ['hindsight', readSwitch],
  ['redact', (name, _text, query) => namesIn(query.getAll(name).filter(Boolean))],
  ['pace', (name, text) => readChoice(name, text, PACES)],
  ['resumes', readSwitch],
  ['quality', (name, text) => readChoice(name, text, QUALITIES)],
]);

/** The options in the query of `/v1/stream`, and a sentence for each parameter that is not one. */
export function readQuery(query: URLSearchParams): { options: StreamOptions; complaints: string[] } {
  const options: Record<string, unknown> = {};
  const complaints: string[] = [];
  for (const [name, text] of query) {
    const read = READERS.get(name);
    if (read) options[name] = read(name, text, query);
    else
      complaints.push(`The query parameter ${quote(name)} is unknown and ignored. Use ${oneOf([...READERS.keys()])}.`);
  }
  return { options, complaints };
}

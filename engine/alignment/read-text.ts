/** From a file's bytes to its script. */
import { ModelError } from '../model/errors.js';
import { readLines } from '../text/read-lines.js';
import type { SourceFile, Warn } from '../text/source-file.js';
import { areSubtitles, readCues } from './cues.js';
import { readScript, type Script } from './script.js';

const SAVE_AS_TEXT = 'Save it as plain text.';
/** By their first bytes, and then by their first lines. */
const DOCUMENTS: readonly [RegExp, string][] = [
  [/^(PK\p{Cc}{2}|\xd0\xcf.\xe0)/u, `it is a word processor's document. ${SAVE_AS_TEXT}`],
  [/^%PDF-/, `it is a PDF. ${SAVE_AS_TEXT}`],
];
const MARKUP: readonly [RegExp, string][] = [
  [/^\{\\rtf/, `it is RTF. ${SAVE_AS_TEXT}`],
  [/^<(!doctype|\?xml|html)/i, `it is HTML or XML. ${SAVE_AS_TEXT}`],
  [/^(\[\s*)?\{\s*"/, 'it is JSON. "backpass render" writes the text of a saved result.'],
  [
    /^\[Script Info\]|^\d+:\d\d:\d\d\.\d+,\d+:/,
    'it has subtitles of another kind than SRT and WebVTT. Convert it to one of those.',
  ],
];

/** Throws a `ModelError` for a file that has no text. */
export function readText(file: SourceFile, warn: Warn): Script {
  const refuse = (kinds: typeof MARKUP, start: string): void => {
    const fault = kinds.find(([sign]) => sign.test(start))?.[1];
    if (fault) throw new ModelError(file.name, fault);
  };
  refuse(DOCUMENTS, String.fromCharCode(...file.bytes.subarray(0, 8)));
  const lines = readLines(file, warn);
  refuse(
    MARKUP,
    lines
      .slice(0, 3)
      .map(({ text }) => text)
      .join('\n'),
  );
  const script = readScript(areSubtitles(lines) ? readCues(lines) : lines);
  if (script.forms.some(({ role }) => role === 'word')) return script;
  throw new ModelError(file.name, 'it has no words to align.');
}

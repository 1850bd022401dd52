/** Reads what `--format json` wrote: a line for each recording, or one result that an editor has indented. */
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { Type } from '@sinclair/typebox';
import { Value } from '@sinclair/typebox/value';
import { SERVER_SCHEMAS } from '../../../clients/messages.js';
import type { Transcript } from '../../../clients/output/transcript.js';
import { textOf } from '../../../clients/output/written-words.js';
import { readLines } from '../../../engine/text/read-lines.js';
import { quote, rejoin, type TextLine } from '../../../engine/text/text-file.js';
import { warn } from '../terminal.js';
import { STANDARD_INPUT } from '../transcribe/recordings.js';

export interface Result extends Transcript {
  /** The recording's name. The demo page and `Transcriber` give none. */
  readonly file?: string;
  readonly interrupted?: true;
}

const Utterance = Type.Omit(SERVER_SCHEMAS.utterance, ['type', 'alternatives']);

const Saved = Type.Object({
  file: Type.Optional(Type.String()),
  text: Type.String(),
  words: Utterance.properties.words,
  utterances: Type.Array(Type.Object({ ...Utterance.properties, paragraph: Type.Optional(Type.Integer()) })),
  speakerNames: Type.Optional(Type.Array(Type.String())),
});

function parse(lines: readonly TextLine[], name: string): unknown[] {
  const isLineEach = lines.every(({ text }) => text.startsWith('{') && text.endsWith('}'));
  return (isLineEach ? lines.map((line) => [line]) : [lines]).flatMap((own) => {
    try {
      return JSON.parse(isLineEach ? own[0].text : rejoin(own));
    } catch (error) {
      const place = isLineEach ? `${name}, line ${own[0].number},` : name;
      throw new Error(`${place} is not the JSON of --format json: ${(error as Error).message}`);
    }
  });
}

/** Every format is made of the utterances' words, so a correction anywhere else would be lost without a word. */
function findEdit({ text, words, utterances }: Result): string | undefined {
  const differ = (one: string, other: string): boolean => one.replace(/\s/g, '') !== other.replace(/\s/g, '');
  const edited = utterances.find((utterance) => differ(utterance.text, textOf(utterance.words)));
  if (edited) return `the utterance ${quote(edited.text)} and its words differ`;
  const whole = utterances.map((utterance) => utterance.text).join('');
  if (differ(text, whole)) return 'its text and its utterances differ';
  return differ(textOf(words), whole) ? 'its words and its utterances differ' : undefined;
}

function check(value: unknown, name: string): Result {
  const fault = Value.Errors(Saved, value).First();
  if (fault) {
    throw new Error(`${name} is not a result of --format json. At "${fault.path || '/'}": ${fault.message}.`);
  }
  const edit = findEdit(value as Result);
  if (edit) throw new Error(`${name} has been edited: ${edit}. Correct its text instead, and give that to "align".`);
  return value as Result;
}

export async function readResults(path: string): Promise<Result[]> {
  const name = path === STANDARD_INPUT ? 'Standard input' : path;
  const bytes = path === STANDARD_INPUT ? await buffer(process.stdin) : await readFile(path);
  const results = parse(readLines({ name, bytes }, warn), name).map((value) => check(value, name));
  if (results.length === 0) throw new Error(`${name} has no result in it.`);
  return results;
}

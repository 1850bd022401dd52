import { Type } from '@sinclair/typebox';
import { Value, ValueErrorType } from '@sinclair/typebox/value';
import compileSerialiser, { type Schema } from 'fast-json-stringify';
import {
  CLIENT_SCHEMAS,
  type ClientMessage,
  SERVER_SCHEMAS,
  type ServerMessage,
  type WarningMessage,
} from '../../clients/messages.js';
import { NO_VOCABULARY } from '../../engine/vocabulary/request.js';
import { oneOf, quote, StreamError } from '../contract/errors.js';
import { parseObject } from './json-object.js';

const CLIENT_TYPES = Object.keys(CLIENT_SCHEMAS);
const SETTING_NAMES = Object.keys(CLIENT_SCHEMAS.configure.properties).filter((name) => name !== 'type');
const KINDS: Record<string, string> = { turnThreshold: 'a number', language: 'a string' };

/** The session checks a vocabulary, and can say better what is wrong with one. */
const PLAIN_SETTINGS = Type.Object(
  {
    ...CLIENT_SCHEMAS.configure.properties,
    ...Object.fromEntries(Object.keys(NO_VOCABULARY).map((name) => [name, Type.Optional(Type.Unknown())])),
  },
  { additionalProperties: false },
);

const SERIALISERS = Object.fromEntries(
  Object.entries(SERVER_SCHEMAS).map(([type, schema]) => [type, compileSerialiser(schema as Schema)]),
);

export function serialise(message: ServerMessage): string {
  return SERIALISERS[message.type](message);
}

function invalid(fault: string): WarningMessage {
  const cure = `Send audio in binary frames, and in text frames a JSON object whose type is ${oneOf(CLIENT_TYPES)}.`;
  return { type: 'warning', code: 'invalid_message', message: `A text frame was ignored: ${fault}. ${cure}` };
}

/** To ignore it would make audio of the sample that follows. */
function checkSpeaker(message: ClientMessage): void {
  const fault = Value.Errors(CLIENT_SCHEMAS.speaker, message).First();
  if (!fault) return;
  const cause = `The field ${quote(fault.path.slice(1))} of "speaker" is missing, wrong or unknown.`;
  throw new StreamError('invalid_option', `${cause} Give the size of the sample that follows as "bytes".`);
}

/** The message in a text frame, or the warning that answers it. Throws a `StreamError` if the stream cannot go on. */
export function parseClientMessage(text: string): ClientMessage | WarningMessage {
  const parsed = parseObject(text);
  if (parsed.fault) return invalid(parsed.fault);
  const message = parsed.object as ClientMessage;
  if (message.type === undefined) return invalid('it has no type');
  if (!CLIENT_TYPES.includes(message.type)) return invalid(`its type is ${quote(message.type)}`);

  if (message.type === 'speaker') checkSpeaker(message);
  if (message.type !== 'configure') return message;

  const fault = Value.Errors(PLAIN_SETTINGS, message).First();
  if (!fault) return message;
  const name = fault.path.slice(1);
  const cause =
    fault.type === ValueErrorType.ObjectAdditionalProperties
      ? `There is no setting ${quote(name)}. Use ${oneOf(SETTING_NAMES)}.`
      : `${name} must be ${KINDS[name] ?? 'a whole number'}, not ${quote(fault.value)}.`;
  return { type: 'warning', code: 'invalid_setting', message: `${cause} Nothing was changed.` };
}

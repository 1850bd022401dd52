/** Wyoming's framing: a line of JSON, then `data_length` bytes of more JSON, then `payload_length` raw bytes. */
import { ByteQueue } from '../../audio/byte-queue.js';
import { StreamError } from '../../contract/errors.js';
import { inMebibytes, MAX_FRAME_BYTES, MAX_TEXT_LENGTH } from '../../contract/limits.js';
import { isObject, parseObject } from '../json-object.js';

const NEWLINE = 0x0a;

export interface WyomingEvent {
  readonly type: string;
  readonly data: Record<string, unknown>;
  readonly payload: Uint8Array;
}

interface Header extends Pick<WyomingEvent, 'type' | 'data'> {
  readonly dataLength: number;
  readonly payloadLength: number;
}

export function writeEvent(type: string, data: object = {}): string {
  return `${JSON.stringify({ type, data })}\n`;
}

function malformed(fault: string): StreamError {
  return new StreamError('invalid_option', `This is no Wyoming event: ${fault}. This port speaks only Wyoming.`);
}

function objectIn(bytes: Uint8Array): Record<string, unknown> {
  const { object, fault } = parseObject(new TextDecoder().decode(bytes));
  if (fault) throw malformed(fault);
  return object;
}

function lengthIn(line: Record<string, unknown>, name: string, limit: number): number {
  const length = line[name] ?? 0;
  if (typeof length !== 'number' || !Number.isInteger(length) || length < 0) throw malformed(`${name} is no length`);
  if (length <= limit) return length;
  throw new StreamError('limit_exceeded', `An event's ${name} is more than ${inMebibytes(limit)}. Send it in pieces.`);
}

/** Takes bytes that are cut anywhere. */
export class EventReader {
  private readonly queue = new ByteQueue();
  private header?: Header;
  /** So much of the queue is known to have no newline. */
  private searchedBytes = 0;

  /** Throws a `StreamError` after the events before a fault. */
  *read(bytes: Uint8Array): Generator<WyomingEvent> {
    const { queue } = this;
    queue.push(bytes);
    while (true) {
      this.header ??= this.readHeader();
      if (!this.header) return;
      const { type, data, dataLength, payloadLength } = this.header;
      if (queue.length < dataLength + payloadLength) return;
      const more = dataLength > 0 ? objectIn(this.take(dataLength)) : {};
      this.header = undefined;
      yield { type, data: { ...data, ...more }, payload: this.take(payloadLength) };
    }
  }

  private readHeader(): Header | undefined {
    const end = this.queue.bytes.indexOf(NEWLINE, this.searchedBytes);
    this.searchedBytes = end < 0 ? this.queue.length : 0;
    if (this.searchedBytes > MAX_TEXT_LENGTH) throw malformed('its first line does not end');
    if (end < 0) return undefined;
    const line = objectIn(this.take(end + 1));
    if (typeof line.type !== 'string') throw malformed('it has no type');
    return {
      type: line.type,
      data: isObject(line.data) ? line.data : {},
      dataLength: lengthIn(line, 'data_length', MAX_TEXT_LENGTH),
      payloadLength: lengthIn(line, 'payload_length', MAX_FRAME_BYTES),
    };
  }

  private take(length: number): Uint8Array {
    const bytes = this.queue.bytes.slice(0, length);
    this.queue.skip(length);
    return bytes;
  }
}

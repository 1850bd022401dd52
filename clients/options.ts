import type { ClientMessage } from './messages.js';
import { type AudioData, type AudioFrame, framesOf } from './outbox.js';
import type { Pace } from './pace.js';

const SAMPLE_BYTES: Record<string, number | undefined> = { s16le: 2, f32le: 4, mulaw: 1, alaw: 1 };
const QUERY_NAMES = `encoding sampleRate channels channel multichannel graph speakers maxSpeakers mend turns quality
  language previews pace hindsight dictation redact`.split(/\s+/);

/** The fields of the message `configure`. */
export type Settings = Omit<Extract<ClientMessage, { type: 'configure' }>, 'type'>;

export type RedactionKind = 'pci' | 'ssn' | 'numbers' | 'aggressive_numbers';

/** What is used of a WebSocket. Each runtime has types of its own for the events. */
export interface Socket {
  send(data: never): void;
  close(code: number): void;
  /** Only in the package `ws`. */
  terminate?(): void;
  onmessage: ((event: never) => void) | null;
  onerror: ((event: never) => void) | null;
  onclose: ((event: never) => void) | null;
}

export interface AudioFormat {
  /** Of raw samples. Without it the audio is a file, whose first bytes tell its format. */
  encoding?: 's16le' | 'f32le' | 'mulaw' | 'alaw';
  /** In hertz; 16000 by default. */
  sampleRate?: number;
  /** Interleaved; 1 by default. */
  channels?: number;
  /** The one to recognise. Without it they are mixed down. */
  channel?: number;
  /** Whether to recognise each channel by itself, and give each word its `channel`. */
  multichannel?: boolean;
}

export interface ConnectOptions extends AudioFormat, Settings {
  /** Whether to follow the word graph. */
  graph?: boolean;
  /** Whether to give each word its `speaker`. */
  speakers?: boolean;
  /** The same, with so many at most. */
  maxSpeakers?: number;
  /** A file with each voice that is to be speaker 0, 1 and so on. It turns `speakers` on. */
  knownSpeakers?: readonly AudioData[];
  /** Whether the result of `end` has the speakers that all of the recording gives. An upload's has by default. */
  mend?: boolean;
  /** Whether to get a `turn` event when the speaker has finished. */
  turns?: boolean;
  /** Whether the words before a pause wait for those after it, which gives better stops. An upload's do by default. */
  hindsight?: boolean;
  /** Whether "comma", "new line" and the like become marks. */
  dictation?: boolean;
  /** What the server hides, in every message. */
  redact?: readonly RedactionKind[];
  /** False spares the server the work of improving provisional words, for an app that shows only final ones. */
  previews?: boolean;
  quality?: 'best' | 'balanced' | 'fast';
  /** Whether a speaker waits for the words. `listen` says `live`; `connect` goes by how it is given the audio. */
  pace?: Pace;
  /** A key or a token. A function is asked before each connection, and so can fetch a fresh token. */
  apiKey?: string | (() => string | Promise<string>);
  /** How often in a row to connect again; 10 by default. */
  retries?: number;
  /** A server that answers nothing for this long counts as gone; 10000 by default. */
  timeoutMs?: number;
  /** For a runtime that has none of its own, such as Node 20. */
  WebSocket?: new (
    url: string,
    protocols: string[],
  ) => Socket;
}

/** The options, checked and sorted by where they go. */
export interface Plan {
  readonly urls: readonly string[];
  readonly apiKey: ConnectOptions['apiKey'];
  readonly open: (url: string, key?: string) => Socket;
  readonly retries: number;
  readonly timeoutMs: number;
  /** Undefined unless the audio is raw. */
  readonly bytesPerSecond?: number;
  readonly sampleRate: number;
  readonly isMultichannel: boolean;
  readonly knownSpeakers: readonly AudioFrame[][];
  readonly settings: Settings;
}

/** React Native's `URL` is incomplete, so this does without. */
function streamUrl(address: string, query: readonly string[]): string {
  const absolute = /^\/(?!\/)/.test(address) ? `${globalThis.location?.origin}${address}` : address;
  const parts = /^(?:ws|http)(s?:\/\/[^/?#\s]+)([^?#]*)\??([^#]*)/i.exec(absolute);
  if (!parts) throw new TypeError(`"${address}" is not a server's address. Give one such as ws://127.0.0.1:8080.`);
  const [, host, path, ownQuery] = parts;
  const route = `${path || '/'}`.replace(/\/$/, '/v1/stream');
  return `ws${host}${route}?${[ownQuery, ...query].filter(Boolean).join('&')}`;
}

function ratesOf(url: string): Pick<Plan, 'bytesPerSecond' | 'sampleRate'> {
  const parameter = (name: string): string | undefined => new RegExp(`.*[?&]${name}=([^&]*)`).exec(url)?.[1];
  const sampleBytes = SAMPLE_BYTES[parameter('encoding') ?? ''];
  const sampleRate = Number(parameter('sampleRate') ?? 16_000);
  return { sampleRate, bytesPerSecond: sampleBytes && sampleBytes * sampleRate * Number(parameter('channels') ?? 1) };
}

export function planOf(addresses: string | readonly string[], options: ConnectOptions): Plan {
  const {
    apiKey,
    retries = 10,
    timeoutMs = 10_000,
    WebSocket = globalThis.WebSocket,
    knownSpeakers = [],
    ...forServer
  } = options;
  const entries = Object.entries(forServer);
  const settings = Object.fromEntries(entries.filter(([name]) => !QUERY_NAMES.includes(name)));
  const query = entries
    .filter(([name, value]) => QUERY_NAMES.includes(name) && value !== undefined)
    .map(([name, value]) => `${name}=${encodeURIComponent(`${value}`)}`);
  const urls = [addresses].flat().map((address) => streamUrl(`${address}`, query));
  if (urls.length === 0) throw new TypeError('The list of servers is empty. Give at least one address.');
  if (!(retries >= 0 && timeoutMs > 0)) throw new RangeError('retries must be 0 or more, and timeoutMs more than 0.');
  if (!WebSocket) {
    throw new TypeError(
      'This runtime has no WebSocket. Pass the one of the package "ws": connect(url, { WebSocket }).',
    );
  }
  const open = (url: string, key?: string): Socket => new WebSocket(url, key ? ['token', key] : []);
  const isMultichannel = /[?&]multichannel=true/.test(urls[0]);
  return {
    urls,
    apiKey,
    open,
    retries,
    timeoutMs,
    ...ratesOf(urls[0]),
    isMultichannel,
    knownSpeakers: knownSpeakers.map(framesOf),
    settings,
  };
}

import { type DeclaredPace, PACES } from '../../cluster-runtime/session/pace.js';
import type { AudioFormat } from '../audio/audio-input.js';
import { oneOf, quote, StreamError } from '../contract/errors.js';
import { MAX_KNOWN_SPEAKERS } from '../contract/limits.js';
import type { SessionOptions } from './channels.js';
import { checkKinds, type RedactionKind } from './redaction/kinds.js';
import { TURN_PAUSE_MS, type TurnSettings } from './turns/settings.js';

/** What may change in an open stream. */
export type StreamSettings = SessionOptions & Partial<TurnSettings>;

export interface OpeningOptions extends StreamSettings {
  /** Whether to report where each turn ends. */
  turns?: boolean;
  /** What no message may show. */
  redact?: readonly RedactionKind[];
  /** Whether a speaker waits for the words. Without it, the pace of the audio tells. */
  pace?: DeclaredPace;
  /** Whether it goes on with a stream that was cut off. It may then take room that is kept from new ones. */
  resumes?: boolean;
}

export interface StreamOptions extends AudioFormat, OpeningOptions {
  /** A recording of each voice that is to be speaker 0, 1 and so on. It turns `speakers` on. */
  knownSpeakers?: readonly Uint8Array[];
}

interface SortedOptions {
  readonly format: AudioFormat;
  readonly opening: OpeningOptions;
  readonly samples: readonly Uint8Array[];
}

function findSamplesFault({ knownSpeakers = [] }: StreamOptions): string | undefined {
  if (!Array.isArray(knownSpeakers) || [...knownSpeakers].some((sample) => !(sample instanceof Uint8Array))) {
    return 'knownSpeakers must be an array with the bytes of a recording, in a Uint8Array, for each speaker.';
  }
  if (knownSpeakers.length <= MAX_KNOWN_SPEAKERS) return undefined;
  return `knownSpeakers has ${knownSpeakers.length} samples, and may have ${MAX_KNOWN_SPEAKERS}.`;
}

/** The audio's decoder and the session check the rest. */
function findFault({ pace, multichannel, channel, graph, turns = false }: StreamOptions): string | undefined {
  if (pace !== undefined && !PACES.includes(pace)) return `pace must be ${oneOf(PACES)}, not ${quote(pace)}.`;
  if (typeof turns !== 'boolean') return `turns must be true or false, not ${quote(turns)}.`;
  if (multichannel === undefined || multichannel === false) return undefined;
  if (multichannel !== true) return `multichannel must be true or false, not ${quote(multichannel)}.`;
  if (channel !== undefined) return 'channel takes one channel, and multichannel takes all. Leave one of them out.';
  if (graph) return 'A stream has one word graph, so graph does not go with multichannel. Choose one with channel.';
  return undefined;
}

/** Sorts the options by where they go, and fills in those that follow from others. Throws a `StreamError`. */
export function sortOptions(options: StreamOptions): SortedOptions {
  const fault = findFault(options) ?? findSamplesFault(options);
  if (fault) throw new StreamError('invalid_option', fault);
  if (options.redact !== undefined) checkKinds(options.redact);
  const { encoding, sampleRate, channels, channel, multichannel, knownSpeakers: samples = [], ...rest } = options;
  const { speakers = rest.maxSpeakers !== undefined, mend = rest.pace === 'upload' } = rest;
  if (rest.pace === 'upload') rest.previews ??= false;
  // A turn ends by the silence after it, so it cannot wait for the next words.
  if (rest.pace === 'upload' && !rest.turns) rest.hindsight ??= true;
  if (rest.turns) rest.pauseMs ??= TURN_PAUSE_MS;
  return {
    format: { encoding, sampleRate, channels, channel, multichannel },
    opening: { ...rest, speakers, mend },
    samples,
  };
}

import type { ServerMessage } from '../../clients/messages.js';
import { type Transcript, TranscriptCollector } from '../../clients/output/transcript.js';
import { DEFAULT_SETTINGS } from '../../engine/controller/settings.js';
import { NO_VOCABULARY } from '../../engine/vocabulary/request.js';
import { type AudioSource, chunksOf } from '../audio/audio-input.js';
import { oneOf, quote, StreamError } from '../contract/errors.js';
import type { Recognition } from './recognition.js';
import { Service, type ServiceOptions, type StreamOptions } from './service.js';
import { DEFAULT_TURN_SETTINGS } from './turns/settings.js';

const OPTION_NAMES = [
  'encoding',
  'sampleRate',
  'channels',
  'channel',
  'multichannel',
  'pace',
  'turns',
  'knownSpeakers',
  'redact',
  ...Object.keys({ ...DEFAULT_SETTINGS, ...DEFAULT_TURN_SETTINGS, ...NO_VOCABULARY }),
];

/** No speaker waits for a worker's replacement here, and a busy host may leave a thread without a core for long. */
const HANG_MS = 600_000;

function checkOptionNames(options: StreamOptions): void {
  const unknown = Object.keys(options).find((name) => !OPTION_NAMES.includes(name));
  if (unknown === undefined) return;
  throw new StreamError('invalid_option', `There is no option ${quote(unknown)}. Use ${oneOf(OPTION_NAMES)}.`);
}

export async function feed(recognition: Recognition, audio: AudioSource): Promise<void> {
  for await (const chunk of chunksOf(audio)) {
    await recognition.write(chunk);
    if (recognition.isClosed) return;
  }
  await recognition.end();
}

/** Recognises speech in this process, on worker threads. It takes many recordings at once. */
export class Transcriber {
  static async start(options: ServiceOptions = {}): Promise<Transcriber> {
    return new Transcriber(await Service.start(options, undefined, HANG_MS));
  }

  private constructor(private readonly service: Service) {}

  /** How many recordings it can work on at the same moment. */
  get workers(): number {
    return this.service.workerCount;
  }

  /** Rejects with a `StreamError`, or with whatever `audio` throws. */
  async transcribe(audio: AudioSource, options: StreamOptions = {}): Promise<Transcript> {
    const collector = new TranscriptCollector();
    const { language } = this.service.hearingOf({ ...options, pace: options.pace ?? 'upload' });
    const { mend = true, hindsight = !options.turns && options.pace !== 'live' } = options;
    const whole = { ...options, language, mend, hindsight, previews: false };
    for await (const message of this.stream(audio, whole)) collector.take(message);
    return collector.transcript;
  }

  /** The messages of `/v1/stream`, except that an error is thrown. Leaving the loop abandons the stream. */
  async *stream(audio: AudioSource, options: StreamOptions = {}): AsyncGenerator<ServerMessage, void> {
    checkOptionNames(options);
    const inbox: (ServerMessage | { type: 'failure'; error: unknown })[] = [];
    let wake: (() => void) | undefined;
    const message = (item: (typeof inbox)[number]): void => {
      inbox.push(item);
      wake?.();
    };
    const failed = (error: unknown): void => message({ type: 'failure', error });

    const recognition = this.service.open(audio instanceof Uint8Array ? { pace: 'upload', ...options } : options, {
      message,
      failed,
    });
    feed(recognition, audio).catch(failed);
    try {
      while (true) {
        if (inbox.length === 0)
          await new Promise<void>((resolve) => {
            wake = resolve;
          });
        for (const item of inbox.splice(0)) {
          if (item.type === 'failure') throw item.error;
          yield item;
          if (item.type === 'done') return;
        }
      }
    } finally {
      recognition.close();
    }
  }

  /** Stops the workers. Streams that are still open fail with `shutting_down`. */
  close(): Promise<void> {
    return this.service.close();
  }
}

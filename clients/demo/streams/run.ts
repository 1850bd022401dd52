import { SpeechError, type SpeechEvent, type SpeechStream } from '../../index.js';
import type { Head, Take } from '../takes/take.js';
import { AccessError } from './access.js';

export type SourceKind = 'microphone' | 'sample' | 'file';

/** These are no fault of the recording, so another try may work. */
const INTERRUPTIONS = /^(connection_\w+|shutting_down|over_capacity|internal_error|idle_timeout|slow_reader)$/;

/** The page has no way to describe raw samples. */
const ADVICE_FOR_PROGRAMS = / [^.]*\bsampleRate\b[^.]*\.$/;

export function outcomeOf(error: Error): Pick<Head, 'state' | 'fault'> {
  const isInterruption =
    error instanceof AccessError || (error instanceof SpeechError && INTERRUPTIONS.test(error.code));
  return { state: isInterruption ? 'interrupted' : 'failed', fault: error.message.replace(ADVICE_FOR_PROGRAMS, '') };
}

/** One recording on its way through the server. */
export class Run {
  stream?: SpeechStream;
  link: 'opening' | 'open' | 'lost' | 'full' = 'opening';
  /** A live source has been ended, and its last words are awaited. */
  isFinishing = false;
  /** It was cut short by the user. */
  isAbandoned = false;

  /** A live source gets its take once the server has taken the stream. */
  constructor(
    readonly kind: SourceKind,
    public take?: Take,
  ) {}

  /** A file is sent whole at once, so only a live stream can be ended, or take new settings. */
  get isLive(): boolean {
    return this.kind !== 'file' && !this.isFinishing;
  }

  /** While the server works on the last words, a second press on Stop must not throw them away. */
  get canStop(): boolean {
    return !this.isFinishing || this.link !== 'open';
  }

  follow(event: SpeechEvent): void {
    if (event.type === 'ready') this.link = 'open';
    if (event.type === 'reconnecting') this.link = event.cause.code === 'over_capacity' ? 'full' : 'lost';
  }

  stop(): void {
    if (this.isLive && this.stream) {
      this.isFinishing = true;
      this.stream.end();
    } else if (this.canStop) {
      this.abandon();
    }
  }

  abandon(): void {
    this.isAbandoned = true;
    this.stream?.close();
  }
}

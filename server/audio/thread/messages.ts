/** What passes between the gateway's thread and the one that runs the codecs. */
import type { ErrorCode, WarningCode } from '../../../clients/messages.js';
import type { ChannelChoice, CompressedFormat, Planes } from '../decoder.js';

/** Each is answered by one `Turn`, and a stream makes one at a time. `more` goes on with the call before it. */
export type Call =
  { readonly type: 'decode'; readonly bytes: Uint8Array } | { readonly type: 'flush' | 'end' | 'more' };

export interface Opening extends Readonly<ChannelChoice> {
  readonly type: 'open';
  readonly format: CompressedFormat;
  readonly sampleRate: number;
}

export type Request = ({ readonly stream: number } & (Opening | Call | { readonly type: 'close' })) | Ping;

/** Comes back as it went, to show that the thread is not stuck. */
interface Ping {
  readonly type: 'ping';
}

export interface Turn {
  readonly type: 'turn';
  readonly planes: Planes;
  readonly hasMore: boolean;
  /** Follows the samples. Without a code, the fault is not the recording's. */
  readonly failure?: { readonly code?: ErrorCode; readonly message: string; readonly stack?: string };
}

export type News =
  Turn | { readonly type: 'wake' } | { readonly type: 'warning'; readonly code: WarningCode; readonly message: string };

export type Reply = ({ readonly stream: number } & News) | Ping;

export interface Thread {
  send(request: Request): void;
  stop(): Promise<void>;
}

export type StartThread = (onReply: (reply: Reply) => void, onDeath: (cause: Error) => void) => Thread;

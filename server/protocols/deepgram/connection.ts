import type { ErrorCode, VocabularyMessage, WarningMessage } from '../../../clients/messages.js';
import type { StreamError } from '../../contract/errors.js';
import type { Recognition, RecognitionMessage } from '../../recognition/recognition.js';
import { startSha256 } from '../../transports/sha256.js';
import type { Socket } from '../../transports/transport.js';
import { CLOSES, Connection, closeReason } from '../connection.js';
import type { Backend } from '../endpoint.js';
import { parseObject } from '../json-object.js';
import { internalFault, readConfigure } from './configure.js';
import { rejectionsOf, type Warning, warningOf } from './metadata.js';
import { MODEL_UUID, modelInfoOf } from './model.js';
import type { ListenQuery } from './query.js';
import { Segments } from './segments.js';

const IDLE_SECONDS = 10;
const IDLE_REASON = `NET-0001: nothing came for ${IDLE_SECONDS} s. Send audio or KeepAlive`;
const AUDIO_FAULTS: readonly ErrorCode[] = ['unsupported_audio', 'invalid_audio'];

function errorMessage(variant: string, description: string): string {
  return JSON.stringify({ type: 'Error', variant, description });
}

/** `idle_timeout` becomes `IdleTimeout`. */
function variantOf(code: ErrorCode): string {
  return code.replace(/(?:^|_)(\w)/g, (_, letter: string) => letter.toUpperCase());
}

/** One connection to `/v1/listen`. */
export class DeepgramConnection extends Connection {
  /** Absent if the stream was refused. */
  private readonly stream?: Recognition;
  /** Of every result. A message of a new type would break typed clients, so warnings come here. */
  private readonly metadata: Record<string, unknown> & { warnings?: Warning[] };
  private readonly segments: Segments[] = [];
  private readonly audioHash = startSha256();
  private readonly created = new Date().toISOString();
  /** The channels whose results wait for the end of a flush. */
  private flushing: readonly Segments[] = [];

  constructor(
    socket: Socket,
    backend: Backend,
    private query: ListenQuery,
    private readonly requestId: string,
  ) {
    super(socket, backend, { protocol: 'deepgram', request: requestId }, IDLE_SECONDS);
    const model = { model_uuid: MODEL_UUID, model_info: modelInfoOf(backend.service.model) };
    this.metadata = { request_id: requestId, ...model, ...query.labels };
    try {
      this.stream = this.open(query.options, { keepsChannelsApart: true });
    } catch (error) {
      this.fail(error);
    }
  }

  protected async receive(data: string | Uint8Array): Promise<void> {
    const { stream } = this;
    if (stream) await this.inTurn(() => (typeof data === 'string' ? this.obey(data, stream) : this.hear(data, stream)));
  }

  protected report(message: RecognitionMessage, channel: number): void {
    if (message.type === 'transcript') {
      const segments = this.channels[channel];
      segments.apply(message);
      queueMicrotask(() => this.flushing.includes(segments) || segments.update());
    } else if (message.type === 'utterance') {
      const segments = this.channels[channel];
      segments.endUtterance(message, this.flushing.includes(segments));
    } else if (message.type === 'turn') {
      const segments = this.channels[channel];
      segments.endTurn(this.flushing.includes(segments));
    } else if (message.type === 'warning' || message.type === 'vocabulary') this.noteWarning(message);
    else if (message.type === 'done') this.sendRest();
  }

  protected closeWith({ code, message }: StreamError): void {
    this.socket.send(errorMessage(variantOf(code), message));
    if (code === 'idle_timeout') this.socket.close(1011, IDLE_REASON);
    else if (AUDIO_FAULTS.includes(code)) this.socket.close(1008, closeReason(`DATA-0000: ${message}`));
    else this.socket.close(...CLOSES[code]);
  }

  private noteWarning(message: WarningMessage | VocabularyMessage): void {
    this.logUntold(message);
    const news = message.type === 'warning' ? [warningOf(message)] : rejectionsOf(message);
    const earlier = this.metadata.warnings?.filter(({ type }) => type !== news[0]?.type) ?? [];
    if (news.length > 0) this.metadata.warnings = [...earlier, ...news];
  }

  /** Their count is known once a file's header has been read, which is before any of them has a word. */
  private get channels(): readonly Segments[] {
    const { segments } = this;
    const count = this.stream?.channelCount ?? 1;
    if (segments.length === count) return segments;
    const send = (message: object): void => this.send(JSON.stringify(message));
    for (let index = 0; index < count; index++) {
      segments[index] = new Segments(this.query, [index, count], this.metadata, send, () =>
        this.stream?.languageOf(index),
      );
    }
    return segments;
  }

  private async hear(bytes: Uint8Array, stream: Recognition): Promise<void> {
    // The old form of `CloseStream`.
    if (bytes.length === 0) return this.closeStream(stream);
    this.audioHash.update(bytes);
    await stream.write(bytes);
    if (this.query.utteranceEndMs === undefined) return;
    const { audioSeconds } = stream;
    stream.caughtUp().then(() => {
      for (const segments of this.channels) segments.advanceTo(audioSeconds);
    });
  }

  private async obey(text: string, stream: Recognition): Promise<void> {
    const message = parseObject(text).object;
    switch (message.type) {
      case 'KeepAlive':
        return this.muteWatch.noteKeepAlive();
      case 'Configure': {
        const answer = await this.configure(message, stream);
        const type = 'code' in answer ? 'ConfigureFailure' : 'ConfigureSuccess';
        return this.send(JSON.stringify({ type, request_id: this.requestId, ...answer }));
      }
      case 'Finalize':
        return this.finalize(stream, this.query.options.multichannel ? (message.channel ?? undefined) : undefined);
      case 'CloseStream':
        return this.closeStream(stream);
      default: {
        const cure =
          'Send audio in binary frames, and in text frames JSON whose type is KeepAlive, Configure, Finalize or CloseStream.';
        this.send(errorMessage('SchemaError', `A text frame was ignored. ${cure}`));
      }
    }
  }

  private async configure(message: Record<string, unknown>, stream: Recognition): Promise<object> {
    const change = readConfigure(message, this.query, this.backend.service.model);
    if ('code' in change) return change;
    const { keyterms, boost, query } = change;
    const refusal = await this.reconfigure(stream, { boost, previews: query.sendsInterims });
    if (refusal) return internalFault(refusal);
    this.query = query;
    for (const segments of this.channels) segments.query = this.query;
    return { keyterms };
  }

  /** Lets the earlier audio give its results, and then gives those of the ending as one for each channel. */
  private async finalize(stream: Recognition, channel: unknown): Promise<void> {
    await stream.caughtUp();
    const { channels } = this;
    const chosen = channels.filter((_, index) => index === (channel ?? index));
    if (chosen.length === 0) {
      const cause = `Finalize was ignored: its channel must be a whole number from 0 to ${channels.length - 1}.`;
      return this.send(errorMessage('SchemaError', cause));
    }
    this.flushing = chosen;
    stream.finalize(channel as number | undefined);
    await stream.caughtUp();
    this.flushing = [];
    for (const segments of chosen) segments.flush(stream.audioSeconds, true);
  }

  private async closeStream(stream: Recognition): Promise<void> {
    await stream.caughtUp();
    this.flushing = this.channels;
    stream.end();
    await stream.caughtUp();
  }

  private sendRest(): void {
    const duration = this.stream?.audioSeconds ?? 0;
    const channels = duration > 0 ? this.channels : [];
    for (const segments of channels) segments.flush(duration, false);
    const metadata = {
      type: 'Metadata',
      transaction_key: 'deprecated',
      request_id: this.requestId,
      sha256: this.audioHash.digest('hex'),
      created: this.created,
      duration,
      channels: channels.length,
      ...this.query.labels,
      warnings: this.metadata.warnings,
    };
    this.send(JSON.stringify(metadata));
    this.finish();
  }
}

import { isMultilingual } from '../../../../cluster-runtime/model-facts.js';
import { quote, StreamError } from '../../../contract/errors.js';
import type { Recognition, RecognitionMessage } from '../../../recognition/recognition.js';
import type { Socket } from '../../../transports/transport.js';
import { CLOSES, Connection } from '../../connection.js';
import type { Backend } from '../../endpoint.js';
import { decodeAudio, readEvent } from './client-events.js';
import { Items, newId } from './items.js';
import { boostOf, describeSession, languageOf, optionsOf, type RealtimeSession, updateSession } from './session.js';
import { turnSettingsOf } from './turn-detection.js';

const EVENT_TYPES = 'session.update, and input_audio_buffer.append, .commit and .clear';
/** A client that streams sends its next audio within this long. */
const NEXT_AUDIO_MS = 250;

function serialise(type: string, fields: object): string {
  return JSON.stringify({ type, event_id: newId('event'), ...fields });
}

/** `causeId` is that of the client's event. */
function errorEvent({ code, message, retryable }: StreamError, causeId?: unknown): string {
  const type = retryable ? 'server_error' : 'invalid_request_error';
  const event_id = typeof causeId === 'string' ? causeId : null;
  return serialise('error', { error: { type, code, message, param: null, event_id } });
}

function comesTrueSoon(answer: Promise<boolean>): Promise<boolean> {
  return Promise.race([answer, new Promise<boolean>((resolve) => setTimeout(resolve, NEXT_AUDIO_MS, false))]);
}

const differ = (one: unknown, other: unknown): boolean => JSON.stringify(one) !== JSON.stringify(other);

/** One connection to `/v1/realtime`. */
export class RealtimeConnection extends Connection {
  private readonly id = newId('sess');
  /** Absent if the stream was refused. */
  private current?: { readonly stream: Recognition; readonly items: Items };
  private hasAudio = false;
  /** Tells the last event whether the next is audio. */
  private tellSequel?: (isAudio: boolean) => void;

  constructor(socket: Socket, backend: Backend, session: RealtimeSession) {
    super(socket, backend, { protocol: 'realtime' });
    if (this.start(session)) this.tell('session.created', { session: describeSession(session, this.id) });
  }

  protected receive(data: string | Uint8Array): Promise<void> {
    let event: Record<string, unknown>;
    try {
      event = readEvent(data);
    } catch (error) {
      return this.inTurn(async () => this.refuse(error));
    }
    this.tellSequel?.(event.type === 'input_audio_buffer.append');
    const isAudioNext = new Promise<boolean>((resolve) => {
      this.tellSequel = resolve;
    });
    return this.inTurn(() => this.obey(event, isAudioNext).catch((error) => this.refuse(error, event.event_id)));
  }

  protected report(message: RecognitionMessage): void {
    const items = this.current?.items;
    if (message.type === 'transcript') items?.apply(message);
    else if (message.type === 'turn') items?.endTurn(message);
    else if (message.type === 'warning' || message.type === 'vocabulary') {
      this.logUntold(message);
      if (message.type === 'warning') items?.warnings.add(message.code);
      else if (message.rejected.length > 0) items?.warnings.add('rejected_terms');
    }
  }

  protected override sendHeldWords(): void {
    this.current?.items.cutOff();
  }

  protected closeWith(error: StreamError): void {
    this.socket.send(errorEvent(error));
    this.socket.close(...CLOSES[error.code]);
  }

  /** A stream has one format and one quality, so another takes a new stream. Undefined if that is refused. */
  private start(session: RealtimeSession): RealtimeConnection['current'] {
    this.current?.stream.close();
    this.current = undefined;
    try {
      const { model } = this.backend.service;
      const stream = this.open({ ...optionsOf(session), language: languageOf(session, model) });
      this.current = {
        stream,
        items: new Items(session, stream, (type, fields) => this.tell(type, fields), isMultilingual(model)),
      };
    } catch (error) {
      this.fail(error);
    }
    return this.current;
  }

  private async obey(event: Record<string, unknown>, isAudioNext: Promise<boolean>): Promise<void> {
    if (!this.current) return;
    const { stream, items } = this.current;
    switch (event.type) {
      case 'session.update':
        return this.update(event.session, stream, items);
      case 'input_audio_buffer.append':
        for (const bytes of decodeAudio(event.audio)) {
          this.hasAudio = true;
          await stream.write(bytes);
        }
        return items.update();
      case 'input_audio_buffer.commit':
        // Agents commit at every breath, and even inside a faint word. If audio goes on, so may that and its sentence.
        stream.finalize();
        await ((await comesTrueSoon(isAudioNext)) ? stream.finishTurn() : stream.endTurn());
        return items.commit();
      case 'input_audio_buffer.clear':
        await stream.endTurn();
        items.clear();
        return this.tell('input_audio_buffer.cleared', {});
      default: {
        const cause = `The event ${quote(event.type)} is not supported: this server only transcribes.`;
        throw new StreamError('invalid_option', `${cause} It takes ${EVENT_TYPES}.`);
      }
    }
  }

  private async update(changes: unknown, stream: Recognition, items: Items): Promise<void> {
    const old = items.session;
    const { service } = this.backend;
    const session = updateSession(old, changes);
    const { language, quality } = service.hearingOf({ language: languageOf(session, service.model) });
    const hasNewFormat = differ(session.format, old.format);
    if (hasNewFormat && this.hasAudio) {
      throw new StreamError('invalid_option', 'The format can change only before the first audio. Connect again.');
    }
    const boost = boostOf(session);
    const vocabulary = differ(boost, boostOf(old)) && { boost };
    const hasNewQuality = quality !== stream.quality && !this.hasAudio;
    const hearing = !hasNewQuality && language !== stream.language && { language };
    const refusal = await this.reconfigure(stream, {
      ...turnSettingsOf(session.turn_detection),
      ...vocabulary,
      ...hearing,
    });
    if (refusal) throw new StreamError('invalid_option', refusal);
    items.session = session;
    if ((hasNewFormat || hasNewQuality) && this.isOpen) await this.start(session)?.stream.configure({ boost });
    this.tell('session.updated', { session: describeSession(session, this.id) });
  }

  /** A bad event gets an `error`, and the session goes on. */
  private refuse(error: unknown, eventId?: unknown): void {
    if (!(error instanceof StreamError)) throw error;
    this.send(errorEvent(error, eventId));
  }

  private tell(type: string, fields: object): void {
    this.send(serialise(type, fields));
  }
}

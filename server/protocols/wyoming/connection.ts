import type { Utterance } from '../../../clients/messages.js';
import { commonestLanguage } from '../../../clients/output/languages.js';
import { isMultilingual } from '../../../cluster-runtime/model-facts.js';
import { quote, StreamError } from '../../contract/errors.js';
import type { Recognition, RecognitionMessage } from '../../recognition/recognition.js';
import type { StreamOptions } from '../../recognition/service.js';
import type { Socket } from '../../transports/transport.js';
import { CLOSES, Connection } from '../connection.js';
import type { Backend } from '../endpoint.js';
import { readLanguages } from '../language.js';
import { EventReader, type WyomingEvent, writeEvent } from './events.js';
import { infoOf } from './info.js';

/** The audio decoder checks the rate and the channels. */
function formatOf({ rate, width, channels }: WyomingEvent['data']): StreamOptions {
  if (width !== 2)
    throw new StreamError('unsupported_audio', `width must be 2, for 16-bit samples, not ${quote(width)}.`);
  return { encoding: 's16le', sampleRate: rate as number, channels: channels as number };
}

/** One TCP connection of Home Assistant's protocol. Each `audio-stop` gets exactly one `transcript`. */
export class WyomingConnection extends Connection {
  private readonly reader = new EventReader();
  private stream?: Recognition;
  private utterances: Utterance[] = [];
  /** What `transcribe` has asked for, until its answer. */
  private asked?: string;
  private isForeign = false;

  /** `language` is for a model that does not record its own. */
  constructor(
    socket: Socket,
    backend: Backend,
    private readonly language?: string,
  ) {
    super(socket, backend, { protocol: 'wyoming' });
  }

  protected receive(data: string | Uint8Array): Promise<void> {
    return this.inTurn(async () => {
      for (const event of this.reader.read(data as Uint8Array)) if (this.isOpen) await this.obey(event);
    });
  }

  protected report(message: RecognitionMessage): void {
    this.isForeign ||= message.type === 'warning' && message.code === 'foreign_speech';
    if (message.type === 'utterance') this.utterances.push(message);
    else if (message.type === 'warning') this.logUntold(message);
  }

  /** Home Assistant takes a close with no transcript for a failure. */
  protected closeWith({ code, message }: StreamError): void {
    this.socket.send(writeEvent('error', { text: message, code }));
    this.socket.close(...CLOSES[code]);
  }

  private async obey({ type, data, payload }: WyomingEvent): Promise<void> {
    const { model } = this.backend.service;
    switch (type) {
      case 'describe':
        return this.send(writeEvent('info', infoOf(model, this.language)));
      case 'ping':
        return this.send(writeEvent('pong', { text: data.text }));
      case 'transcribe':
        this.asked = readLanguages(typeof data.language === 'string' ? [data.language] : [], model);
        return;
      case 'audio-start':
        this.stream?.close();
        this.stream = undefined;
        this.utterances = [];
        this.isForeign = false;
        return;
      case 'audio-chunk':
        this.stream ??= this.open({ ...formatOf(data), language: this.asked, alternatives: 0, previews: false });
        return this.stream.write(payload);
      case 'audio-stop':
        return this.answer();
    }
  }

  private async answer(): Promise<void> {
    const { stream } = this;
    this.stream = undefined;
    stream?.end();
    await stream?.caughtUp();
    const { model } = this.backend.service;
    const utterances = this.utterances.splice(0);
    const language = isMultilingual(model)
      ? commonestLanguage(utterances).language
      : (this.language ?? model.languages[0]);
    this.asked = undefined;
    const about = this.isForeign ? { warning: 'foreign_speech' } : { language };
    this.isForeign = false;
    this.send(writeEvent('transcript', { text: utterances.map(({ text }) => text).join(' '), ...about }));
    if (stream && this.isOpen) this.log('info', 'stream finished');
  }
}

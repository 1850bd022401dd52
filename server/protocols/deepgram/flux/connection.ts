import { StreamError } from '../../../contract/errors.js';
import type { Recognition, RecognitionMessage } from '../../../recognition/recognition.js';
import type { Socket } from '../../../transports/transport.js';
import { CLOSES, Connection } from '../../connection.js';
import type { Backend } from '../../endpoint.js';
import { parseObject } from '../../json-object.js';
import { rejectionsOf, warningOf } from '../metadata.js';
import { turnSettingsOf } from '../thresholds.js';
import { type FluxQuery, readFluxConfigure } from './query.js';
import { TurnInfos } from './turn-infos.js';

const UNKNOWN_MESSAGE =
  'A text frame was ignored. Send audio in binary frames, and in text frames JSON whose type is Configure, ForceEndTurn or CloseStream.';

/** One connection to `/v2/listen`. */
export class FluxConnection extends Connection {
  /** Both are absent if the stream was refused. */
  private readonly stream?: Recognition;
  private readonly infos?: TurnInfos;
  private sequenceId = 0;
  private isClosing = false;

  constructor(
    socket: Socket,
    backend: Backend,
    { options, settings }: FluxQuery,
    private readonly requestId: string,
  ) {
    super(socket, backend, { protocol: 'flux', request: requestId });
    try {
      this.stream = this.open(options);
      this.infos = new TurnInfos(settings, this.stream, (fields) => this.tell('TurnInfo', fields));
    } catch (error) {
      this.fail(error);
    }
  }

  protected async receive(data: string | Uint8Array): Promise<void> {
    const { stream, infos } = this;
    if (!stream || !infos) return;
    await this.inTurn(async () => {
      if (typeof data === 'string') return this.obey(parseObject(data).object, stream, infos);
      await stream.write(data);
      infos.update();
    });
  }

  protected report(message: RecognitionMessage): void {
    if (message.type === 'ready') this.tell('Connected');
    else if (message.type === 'transcript') this.infos?.apply(message);
    else if (message.type === 'turn' && !(this.isClosing && message.reason === 'end')) this.infos?.end(message);
    else if (message.type === 'done') this.finish();
    else if (message.type === 'warning' || message.type === 'vocabulary') {
      for (const warning of message.type === 'warning' ? [warningOf(message)] : rejectionsOf(message)) {
        this.tell('Warning', { code: warning.type.toUpperCase(), description: warning.message });
      }
    }
  }

  protected override sendHeldWords(): void {
    this.infos?.cutOff();
  }

  protected closeWith({ code, message }: StreamError): void {
    this.socket.send(this.serialise('Error', { code: code.toUpperCase(), description: message }));
    this.socket.close(...CLOSES[code]);
  }

  private async obey(message: Record<string, unknown>, stream: Recognition, infos: TurnInfos): Promise<void> {
    switch (message.type) {
      case 'KeepAlive':
        return this.muteWatch.noteKeepAlive();
      case 'Configure':
        return this.configure(message, stream, infos).catch((error) => {
          if (!(error instanceof StreamError)) throw error;
          this.tell('ConfigureFailure', { code: error.code.toUpperCase(), description: error.message });
        });
      case 'ForceEndTurn':
        await stream.endTurn();
        return infos.endWordless('end');
      case 'CloseStream':
        this.isClosing = true;
        stream.end();
        return stream.caughtUp();
      default:
        // Its clients take an `Error` for the end of the stream.
        this.tell('Warning', { code: 'INVALID_MESSAGE', description: UNKNOWN_MESSAGE });
    }
  }

  private async configure(message: Record<string, unknown>, stream: Recognition, infos: TurnInfos): Promise<void> {
    const settings = readFluxConfigure(message, infos.settings, this.backend.service.model);
    const { thresholds, keyterms, languageHints } = settings;
    const vocabulary = keyterms !== infos.settings.keyterms && { boost: keyterms };
    const { language } = this.backend.service.hearingOf({ language: settings.language });
    const hearing = language !== stream.language && { language };
    const refusal = await this.reconfigure(stream, { ...turnSettingsOf(thresholds), ...vocabulary, ...hearing });
    if (refusal) throw new StreamError('invalid_option', refusal);
    infos.settings = settings;
    this.tell('ConfigureSuccess', { thresholds, keyterms, language_hints: languageHints });
  }

  private tell(type: string, fields?: object): void {
    this.send(this.serialise(type, fields));
  }

  private serialise(type: string, fields?: object): string {
    return JSON.stringify({ type, request_id: this.requestId, sequence_id: this.sequenceId++, ...fields });
  }
}

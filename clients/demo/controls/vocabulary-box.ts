import { type ConnectOptions, connect, type SpeechStream } from '../../index.js';
import type { Vocabulary, VocabularyMessage } from '../../messages.js';
import { byId, html } from '../dom.js';
import { SERVER_URL } from '../streams/access.js';
import type { Run } from '../streams/run.js';
import { remember } from './remember.js';

const MAX_NAMED_ENTRIES = 8;

type Reply = Omit<VocabularyMessage, 'type'>;

/** A vocabulary that the server has taken, and what it made of it. */
interface Accepted extends Reply {
  readonly settings: Vocabulary;
}

/** One stream's dealings with the server. */
interface Exchange {
  asked?: Vocabulary;
  accepted?: Accepted;
}

const NONE: Accepted = { settings: {}, guessed: [], rejected: [] };

const entriesOf = ({ boost = [], phrases = [] }: Vocabulary): string[] => [...(boost as string[]), ...phrases];
const keyOf = ({ boost = [], phrases = [] }: Vocabulary): string => JSON.stringify([boost, phrases]);

function describe({ settings, rejected }: Accepted): string {
  const used = entriesOf(settings).filter((entry) => !rejected.some(({ text }) => text === entry));
  if (used.length === 0) return 'no vocabulary';
  const named = used.slice(0, MAX_NAMED_ENTRIES).map((entry) => `“${entry}”`);
  const list = named.join(', ') + (used.length > named.length ? ` and ${used.length - named.length} more` : '');
  return settings.phrases?.length ? `only ${list}; other speech is [unk]` : `${list} made likelier`;
}

/** The user's words and phrases. It calls in force only what the server has confirmed. */
export class VocabularyBox {
  private readonly phrases = byId<HTMLTextAreaElement>('phrases');
  private readonly restrict = byId<HTMLInputElement>('restrict');
  private inForce = NONE;
  private refusal?: string;
  private current?: { readonly run: Run; readonly exchange: Exchange };
  /** With no live stream, one of no audio gets the reply. */
  private probe?: SpeechStream;

  constructor(private readonly options: () => ConnectOptions) {
    for (const control of [this.phrases, this.restrict]) remember(control);
    byId('vocabulary').addEventListener('input', () => {
      this.refusal = undefined;
      this.draw();
    });
    byId('vocabulary').addEventListener('submit', (event) => {
      event.preventDefault();
      this.apply();
    });
    this.draw();
  }

  /** For a new stream: nothing, if the box is empty. */
  get opening(): Vocabulary {
    return entriesOf(this.settings).length > 0 ? this.settings : {};
  }

  /** It names both lists, so that the one that is not used is cleared. */
  private get settings(): Vocabulary {
    const lines = this.phrases.value.split('\n').map((line) => line.trim());
    const entries = [...new Set(lines.filter((line) => line !== ''))];
    return this.restrict.checked ? { boost: [], phrases: entries } : { boost: entries, phrases: [] };
  }

  follow(run: Run, { boost, phrases }: Vocabulary): void {
    this.current = { run, exchange: this.ask(run.stream as SpeechStream, { boost, phrases }) };
    this.draw();
  }

  release(): void {
    this.current = undefined;
    this.draw();
  }

  /** What the server made of the entries may not hold in another language, or at another quality. */
  doubt(): void {
    if (!this.current?.run.isLive) this.inForce = NONE;
    this.draw();
  }

  private apply(): void {
    const { current, settings } = this;
    this.refusal = undefined;
    if (current?.run.isLive) {
      // Replies do not say what they answer, so there is one question at a time.
      if (current.exchange.asked) return;
      current.exchange.asked = settings;
      current.run.stream?.configure(settings);
    } else {
      this.probe?.close();
      const probe = connect(SERVER_URL, { ...this.options(), ...this.opening, retries: 0 });
      this.probe = probe;
      this.ask(probe, settings);
      probe.on('error', ({ message }) => this.refuse({}, message));
      probe.end();
    }
    this.draw();
  }

  private ask(stream: SpeechStream, opening: Vocabulary): Exchange {
    const exchange: Exchange = { asked: opening };
    if (entriesOf(opening).length === 0) {
      const stopListening = stream.on('ready', () => {
        stopListening();
        this.accept(exchange, NONE);
      });
    }
    stream.on('vocabulary', (reply) => this.accept(exchange, reply));
    stream.on(
      'warning',
      ({ code, message }) => code === 'invalid_setting' && exchange.asked && this.refuse(exchange, message),
    );
    stream.on('error', ({ code, message }) => code === 'invalid_option' && this.refuse(exchange, message));
    return exchange;
  }

  private accept(exchange: Exchange, { guessed, rejected }: Reply): void {
    // A new connection has its replies again.
    if (!exchange.asked) return;
    exchange.accepted = { settings: exchange.asked, guessed, rejected };
    exchange.asked = undefined;
    this.inForce = exchange.accepted;
    this.refusal = undefined;
    this.draw();
  }

  private refuse(exchange: Exchange, message: string): void {
    exchange.asked = undefined;
    this.refusal = message;
    this.draw();
  }

  private draw(): void {
    const { inForce, current, refusal } = this;
    const own = current?.exchange.accepted;
    const isLeftBehind = current && own && keyOf(own.settings) !== keyOf(inForce.settings);
    const isEdited = keyOf(this.settings) !== keyOf(inForce.settings);
    const lines = [
      isLeftBehind && ['in-force', `In force for ${current.run.take?.head.name}, to its end: ${describe(own)}.`],
      ['in-force', `In force${isLeftBehind ? ' from the next recording' : ''}: ${describe(inForce)}.`],
      refusal && ['rejected', `Not applied. ${refusal}`],
      !refusal &&
        isEdited && ['edited', 'What is in the box is not in force yet. Apply it, or the next recording will.'],
      ...inForce.guessed.map(({ word, phones }) => ['', `Guessed “${word}” as ${phones}`]),
      ...inForce.rejected.map(({ text, reason }) => ['rejected', `Left out “${text}”: ${reason}`]),
    ];
    const items = lines.flatMap((line) => (line ? html('li', { class: line[0] }, line[1]) : []));
    const list = byId('vocabulary-reply');
    if (items.map(({ textContent }) => textContent).join('') !== list.textContent) list.replaceChildren(...items);
  }
}

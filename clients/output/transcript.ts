import { applyMended } from '../mending.js';
import type {
  ServerMessage,
  Utterance,
  UtteranceMessage,
  VocabularyMessage,
  WarningMessage,
  Word,
} from '../messages.js';
import { commonestLanguage } from './languages.js';
import { joinForms } from './written-words.js';

export interface Passage extends Utterance {
  /** Only in somebody's own text, which is written as it is: the number of its paragraph there. */
  paragraph?: number;
  /** Only there too: the recording lacks it, and its words have no length. */
  unspoken?: true;
}

/** All that was recognised in a recording. */
export interface Transcript {
  /** The utterances' texts, joined by spaces, except around dictated marks. */
  text: string;
  /** The one that has the most words. */
  language?: string;
  words: Word[];
  utterances: (Omit<UtteranceMessage, 'type'> & Passage)[];
  /** By speaker, or by channel where speakers are not told apart. */
  speakerNames?: readonly string[];
  warnings: Omit<WarningMessage, 'type'>[];
  /** What was guessed and left out, if a vocabulary was given. */
  vocabulary?: Omit<VocabularyMessage, 'type'>;
}

/** Gathers a stream's messages. */
export class TranscriptCollector {
  private utterances: Transcript['utterances'] = [];
  private readonly warnings: Transcript['warnings'] = [];
  private readonly reply: Pick<Transcript, 'vocabulary'> = {};

  get transcript(): Transcript {
    const { utterances, warnings, reply } = this;
    return {
      text: joinForms(utterances.map(({ text }) => text)),
      ...commonestLanguage(utterances),
      words: utterances.flatMap(({ words }) => words),
      utterances,
      warnings,
      ...reply,
    };
  }

  take(message: ServerMessage): void {
    if (message.type === 'vocabulary') this.reply.vocabulary = withoutType(message);
    else if (message.type === 'warning') this.warnings.push(withoutType(message));
    else if (message.type === 'utterance') this.utterances.push(withoutType(message));
    else if (message.type === 'mended') this.utterances = applyMended(this.utterances, message);
  }
}

function withoutType<Message extends ServerMessage>({ type: _, ...fields }: Message): Omit<Message, 'type'> {
  return fields;
}

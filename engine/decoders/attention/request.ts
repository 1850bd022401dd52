import type { GraphSoFar } from '../../decoding/graph-words.js';
import type { DecodedWord } from '../../decoding/n-best-graph.js';
import type { Language } from '../../text/language.js';
import type { Vocabulary } from '../../vocabulary/vocabulary.js';

export interface RescoringRequest {
  /** The settled words at the window's start. It must not end between words that are written as one. */
  readonly prefix: readonly DecodedWord[];
  /** Whether the client has it as it is, so that not even a mark can be added. */
  readonly isPrefixFinal?: boolean;
  /** The utterance's words before those. */
  readonly earlier?: readonly DecodedWord[];
  /** If not, the audio stops in mid-speech, and the last word may be cut off. */
  readonly isFinal: boolean;
  /** Without it, the decoder searches by itself. */
  readonly graph?: GraphSoFar;
  readonly vocabulary?: Vocabulary;
  readonly language: Language;
}

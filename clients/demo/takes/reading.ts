/** A take's words as the page shows them. The writers of text decide on fillers and paragraphs, so that both agree. */
import type { Word } from '../../index.js';
import { hasStop } from '../../output/line.js';
import { paragraphWriter } from '../../output/paragraphs.js';
import { forReaders, writeAll } from '../../output/text.js';
import { type WrittenWord, writtenWords } from '../../output/written-words.js';
import { spokenForm } from './corrections.js';
import type { Take, Utterance } from './take.js';

/** A written word. It stays the same object for as long as it looks the same. */
export interface Token extends WrittenWord {
  /** Of its first word in the take. */
  readonly index: number;
  readonly language?: string;
  /** Its written form before any correction. A deleted word still shows that. */
  readonly recognised: string;
  readonly correction?: string;
  readonly isProvisional: boolean;
}

export interface Paragraph {
  readonly tokens: readonly Token[];
  /** The first of the next, on which its end depends. */
  readonly next?: Token;
}

/** A filler hands its marks and its capital on within a sentence, so utterances are read together until one ends. */
function stretchesOf({ passages, corrections }: Take): Utterance[][] {
  const stretches: Utterance[][] = [];
  let [first, isOpen] = [0, false];
  for (const [place, passage] of passages.entries()) {
    if (!isOpen || passages[place - 1].speaker !== passage.speaker) stretches.push([]);
    stretches[stretches.length - 1].push(passage);
    const last = passage.words.findLastIndex(({ written }) => written !== '');
    isOpen = !hasStop({ written: corrections.get(first + last) ?? passage.words[last]?.written ?? '' });
    first += passage.words.length;
  }
  return stretches;
}

function tokensOf(take: Take, stretch: readonly Utterance[], first: number, verbatim: boolean): Token[] {
  let count = first;
  const passages = stretch.map((passage) => {
    const numbered = passage.words.map((word) => ({ ...word, index: count++ }));
    const speaker = passage.speaker === undefined ? undefined : take.personOf(passage.speaker);
    const words = (writtenWords(numbered) as (WrittenWord & { index: number })[]).map((word): Token => {
      const correction = take.corrections.get(word.index);
      const isProvisional = take.isOpen && word.index >= take.head.stableCount;
      const token = {
        ...word,
        speaker,
        language: passage.language,
        recognised: word.written,
        isProvisional,
        correction,
      };
      return correction ? { ...token, word: spokenForm(correction), written: correction } : token;
    });
    return { ...passage, words };
  });
  const kept: Word[] = [];
  const add = ({ words }: Pick<Utterance, 'words'>): string => {
    kept.push(...words);
    return '';
  };
  writeAll(forReaders({ add, end: () => '' }, { verbatim }), passages);
  return kept as Token[];
}

function paragraphAt(tokens: readonly Token[], first: number): Paragraph {
  const writer = paragraphWriter({ verbatim: true });
  const startsAnother = (token: Token): boolean =>
    token.correction !== '' && writer.add({ ...token, text: token.written, words: [token] }).startsWith('\n\n');
  let end = first;
  while (end < tokens.length && !startsAnother(tokens[end]) && tokens[end].speaker === tokens[first].speaker) end++;
  return { tokens: tokens.slice(first, end), next: tokens[end] };
}

/** It works out again only what has changed, which keeps the page quick with hours of speech. */
export class Reading {
  tokens: readonly Token[] = [];
  paragraphs: readonly Paragraph[] = [];
  /** By their last utterance and by their first token. */
  private readonly knownStretches = new WeakMap<Utterance, { signature: string; tokens: Token[] }>();
  private readonly knownParagraphs = new WeakMap<Token, Paragraph>();

  update(take: Take, verbatim: boolean): void {
    this.tokens = this.readTokens(take, verbatim);
    this.paragraphs = this.divide(this.tokens);
  }

  private readTokens(take: Take, verbatim: boolean): Token[] {
    const stableCount = take.isOpen ? take.head.stableCount : Infinity;
    const corrections = [...take.corrections];
    let end = 0;
    return stretchesOf(take).flatMap((stretch) => {
      const first = end;
      for (const { words } of stretch) end += words.length;
      const last = stretch[stretch.length - 1];
      const own = corrections.filter((correction) => correction[0] >= first && correction[0] < end);
      const stableEnd = Math.max(first, Math.min(end, stableCount));
      const signature = `${first} ${stableEnd} ${verbatim} ${take.personOf(last.speaker ?? -1)} ${own}`;
      const known = this.knownStretches.get(last);
      if (known?.signature === signature) return known.tokens;
      const tokens = tokensOf(take, stretch, first, verbatim);
      this.knownStretches.set(last, { signature, tokens });
      return tokens;
    });
  }

  private divide(tokens: readonly Token[]): Paragraph[] {
    const paragraphs: Paragraph[] = [];
    for (let first = 0; first < tokens.length; ) {
      const known = this.knownParagraphs.get(tokens[first]);
      const isSame = known && [...known.tokens, known.next].every((token, place) => token === tokens[first + place]);
      const paragraph = isSame ? known : paragraphAt(tokens, first);
      this.knownParagraphs.set(tokens[first], paragraph);
      paragraphs.push(paragraph);
      first += paragraph.tokens.length;
    }
    return paragraphs;
  }
}

/** Running text: paragraphs with an empty line between them, and a label where the speaker changes. */
import { breakBetween, type UtteranceWord, utteranceWords } from './cue-breaks.js';
import { printable } from './printable.js';
import { clockTime, forReaders, headingOf, type Layout, type TextWriter } from './text.js';
import type { Passage } from './transcript.js';
import { spaceBetween } from './written-words.js';

/** A sentence ends its paragraph if the pause after it times the paragraph's words is this much: 2 s after 40 words. */
const PAUSE_WORD_SECONDS = 80;
/** Someone who never pauses gets paragraphs of about 160 words. */
const LEAST_PAUSE_SECONDS = 0.5;

class ParagraphWriter implements TextWriter {
  private last?: UtteranceWord;
  private heading = '';
  private paragraph?: number;
  private wordCount = 0;
  /** How many line feeds have been dictated since the last word. */
  private dueLineFeeds = 0;

  constructor(private readonly layout: Layout) {}

  add(passage: Passage): string {
    const heading = headingOf(passage, this.layout.speakerNames);
    const pieces = utteranceWords(passage).flatMap((word) =>
      word.written.split(/(\n)/).flatMap((written) => (written ? { ...word, written } : [])),
    );
    return pieces.map((piece) => this.write(piece, heading, passage.paragraph)).join('');
  }

  end(): string {
    return this.last ? '\n' : '';
  }

  private write(word: UtteranceWord, heading: string, paragraph?: number): string {
    if (word.written === '\n') {
      this.dueLineFeeds++;
      return '';
    }
    const { last } = this;
    const label = heading === this.heading ? '' : heading;
    const goesOn = last && heading === this.heading && paragraph === this.paragraph && !this.endsParagraph(last, word);
    let before = goesOn ? '\n'.repeat(this.dueLineFeeds) || spaceBetween(last.written, word.written) : '';
    if (!goesOn) {
      const time = this.layout.timestamps ? `[${clockTime(word.start)}] ` : '';
      before = (last ? '\n\n' : '') + time + printable(label);
    }
    this.wordCount = goesOn ? this.wordCount + 1 : 1;
    this.last = word;
    this.heading = heading;
    this.paragraph = paragraph;
    this.dueLineFeeds = 0;
    return before + printable(word.written);
  }

  private endsParagraph(last: UtteranceWord, next: UtteranceWord): boolean {
    if (this.dueLineFeeds > 0) return this.dueLineFeeds > 1;
    if (this.paragraph !== undefined || spaceBetween(last.written, next.written) === '') return false;
    const pauseSeconds = Math.max(LEAST_PAUSE_SECONDS, next.start - last.end);
    return pauseSeconds * this.wordCount >= PAUSE_WORD_SECONDS && breakBetween(last, next) === 'sentence';
  }
}

export function paragraphWriter(layout: Layout = {}): TextWriter {
  return forReaders(new ParagraphWriter(layout), layout);
}

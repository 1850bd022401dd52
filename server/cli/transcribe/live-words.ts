import { applyTranscript } from '../../../clients/diffs.js';
import type { ServerMessage, Word } from '../../../clients/messages.js';
import { printable, type Screen, StatusArea } from '../terminal.js';
import type { View } from './view.js';

const MAX_LINES = 8;
/** How many of the settled words a line repeats, where there is no terminal to redraw. */
const CONTEXT_WORDS = 8;

function dim(text: string): string {
  return `\x1b[2m${text}\x1b[22m`;
}

/** The words as they are recognised. Those that may still change are dim, or in brackets where nothing can be. */
export class LiveWords implements View {
  private readonly area: StatusArea;
  private words: Word[] = [];
  private stableCount = 0;
  private finishedCount = 0;
  private printedCount = 0;
  private lastLine = '';

  constructor(private readonly screen: Screen) {
    this.area = new StatusArea(screen);
  }

  update(_fileIndex: number, message: ServerMessage): void {
    if (message.type === 'transcript') {
      this.words = applyTranscript(this.words, message);
      this.stableCount = message.stable;
    } else if (message.type === 'utterance') this.finishedCount += message.words.length;
    else return;
    const texts = this.words
      .slice(this.printedCount)
      .map(({ word, written = word }) => printable(written.replaceAll('\n', '¶')));
    if (this.screen.isTTY) this.redraw(texts, this.stableCount - this.printedCount);
    else this.append(texts, this.stableCount - this.printedCount);
  }

  finish(): void {
    this.words = [];
    this.finishedCount = 0;
    this.printedCount = 0;
  }

  notePrinted(): void {
    this.printedCount = this.finishedCount;
  }

  clear(): void {
    this.area.show([]);
  }

  private redraw(texts: readonly string[], stableCount: number): void {
    const { width } = this.area;
    const lines: string[][] = [];
    let room = 0;
    for (const [index, wholeText] of texts.entries()) {
      const text = wholeText.slice(0, width);
      if (text.length > room) {
        lines.push([]);
        room = width;
      }
      lines.at(-1)?.push(index < stableCount ? text : dim(text));
      room -= text.length + 1;
    }
    this.area.show(lines.slice(-MAX_LINES).map((line) => line.join(' ')));
  }

  private append(texts: readonly string[], stableCount: number): void {
    const settled = texts.slice(Math.max(0, stableCount - CONTEXT_WORDS), stableCount);
    const open = texts.length > stableCount ? [`[${texts.slice(stableCount).join(' ')}]`] : [];
    const line = [...settled, ...open].join(' ');
    if (line !== this.lastLine) this.screen.write(`${line}\n`);
    this.lastLine = line;
  }
}

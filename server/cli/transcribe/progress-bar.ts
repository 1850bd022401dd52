import { stat } from 'node:fs/promises';
import type { ServerMessage } from '../../../clients/messages.js';
import { type Screen, StatusArea } from '../terminal.js';
import { readSeconds, STANDARD_INPUT } from './recordings.js';
import type { View } from './view.js';

/** Work that is over by then needs no bar. */
const QUIET_MS = 1000;
const BAR_CELLS = 24;

function minutesAndSeconds(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, '0')}`;
}

async function readLength(file: string): Promise<number | undefined> {
  // A look at a pipe would use up its first bytes.
  const isFile = file !== STANDARD_INPUT && (await stat(file).catch(() => undefined))?.isFile();
  return isFile ? readSeconds(file) : undefined;
}

/** How much of the audio has been recognised. Each file has the same share of the bar. */
export class ProgressBar implements View {
  private readonly area: StatusArea;
  private readonly startedAt = performance.now();
  private readonly underWay = new Map<number, { heardSeconds: number; totalSeconds: number }>();
  private finishedCount = 0;
  private heardSeconds = 0;

  constructor(
    screen: Screen,
    private readonly files: readonly string[],
    private readonly quietMs = QUIET_MS,
  ) {
    this.area = new StatusArea(screen);
  }

  update(fileIndex: number, message: ServerMessage): void {
    if (message.type === 'ready') this.begin(fileIndex);
    const progress = this.underWay.get(fileIndex);
    // One channel may be ahead of another.
    if (message.type !== 'block' || !progress || message.audioEnd < progress.heardSeconds) return;
    this.heardSeconds += message.audioEnd - progress.heardSeconds;
    progress.heardSeconds = message.audioEnd;
    if (performance.now() - this.startedAt >= this.quietMs) this.draw();
  }

  finish(fileIndex: number): void {
    this.underWay.delete(fileIndex);
    this.finishedCount++;
  }

  clear(): void {
    this.area.show([]);
  }

  private async begin(fileIndex: number): Promise<void> {
    const progress = { heardSeconds: 0, totalSeconds: Infinity };
    this.underWay.set(fileIndex, progress);
    progress.totalSeconds = (await readLength(this.files[fileIndex])) ?? Infinity;
  }

  private draw(): void {
    let doneFiles = this.finishedCount;
    for (const { heardSeconds, totalSeconds } of this.underWay.values()) {
      doneFiles += Math.min(1, heardSeconds / totalSeconds);
    }
    const share = doneFiles / this.files.length;
    const bar = '█'.repeat(Math.round(share * BAR_CELLS)).padEnd(BAR_CELLS, '░');
    const parts = [`${bar} ${Math.floor(100 * share)}%`, `${minutesAndSeconds(this.heardSeconds)} of audio`];
    if (this.files.length > 1) parts.push(`${this.finishedCount} of ${this.files.length} files`);
    this.area.show([parts.join(', ').slice(0, this.area.width)]);
  }
}

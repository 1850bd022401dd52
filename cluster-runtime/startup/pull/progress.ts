const BAR_CELLS = 24;
/** Where there is no terminal, a line for each such share of the file. */
const LINE_PERCENT = 10;

export interface Output {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

export function formatBytes(bytes: number): string {
  return bytes >= 1e9 ? `${(bytes / 1e9).toFixed(2)} GB` : `${Math.round(bytes / 1e6)} MB`;
}

/** Shows a pull as a bar on a terminal, and as a few lines in a log. */
export class ProgressView {
  private hasBar = false;
  private lastLine = 0;

  constructor(
    private readonly output: Output,
    private readonly totalBytes: number,
  ) {}

  note(text: string): void {
    this.clear();
    this.output.write(`${text}\n`);
  }

  progress(bytes: number): void {
    const { output, totalBytes } = this;
    const percent = Math.floor((100 * bytes) / totalBytes);
    const figures = `${percent}%, ${formatBytes(bytes)} of ${formatBytes(totalBytes)}`;
    if (output.isTTY) {
      const bar = '█'.repeat(Math.round((BAR_CELLS * bytes) / totalBytes)).padEnd(BAR_CELLS, '░');
      // A line that wrapped could not be drawn over.
      output.write(`\r${`${bar} ${figures}`.slice(0, (output.columns || 80) - 1)}\x1b[K`);
      this.hasBar = true;
      return;
    }
    const line = Math.floor(percent / LINE_PERCENT);
    if (line > this.lastLine) output.write(`${figures}\n`);
    this.lastLine = line;
  }

  clear(): void {
    if (this.hasBar) this.output.write('\r\x1b[K');
    this.hasBar = false;
  }
}

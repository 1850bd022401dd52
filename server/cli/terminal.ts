import { getSystemErrorMap } from 'node:util';
import { printable } from '../../clients/output/printable.js';

export { printable, UNPRINTABLE } from '../../clients/output/printable.js';

export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno = 0, syscall } = error as NodeJS.ErrnoException;
  const systemFault = syscall && getSystemErrorMap().get(errno)?.[1];
  if (systemFault) return `${systemFault}.`;
  const isInternal = 'code' in error && error.code === 'internal_error' && error.cause !== undefined;
  return isInternal ? `Recognition failed: ${describeError(error.cause)}` : error.message;
}

export function complain(message: string): void {
  process.stderr.write(`backpass: ${printable(message)}\n`);
}

export interface Screen {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/** The last lines of a terminal, drawn over and over in place. */
export class StatusArea {
  private lineCount = 0;

  constructor(private readonly screen: Screen) {}

  /** How long a line may be. One that wrapped could not be taken back. */
  get width(): number {
    return (this.screen.columns || 80) - 1;
  }

  show(lines: readonly string[]): void {
    const erase = this.lineCount > 0 ? `\x1b[${this.lineCount}F\x1b[J` : '';
    const text = erase + lines.map((line) => `${line}\n`).join('');
    if (text) this.screen.write(text);
    this.lineCount = lines.length;
  }
}

export function warn(message: string): void {
  complain(`warning: ${message}`);
}

import type { ModelError } from '../../model/errors.js';
import { readLines } from '../../text/read-lines.js';
import type { SourceFile, Warn } from '../../text/source-file.js';
import { lineError, quote } from '../../text/text-file.js';

interface Option {
  readonly value: string;
  readonly line: number;
}

/** A file of Sphinx command-line options, `-name value`, that remembers which of them were asked for. */
export class OptionsFile {
  private readonly options = new Map<string, Option>();
  private readonly askedFor = new Set<string>();

  constructor(
    private readonly file: SourceFile,
    warn: Warn,
  ) {
    for (const { text, number } of readLines(file, warn)) {
      const fields = text.replace(/(^|\s)#.*/, '').match(/\S+/g) ?? [];
      for (let index = 0; index < fields.length; index += 2) {
        const [name, value] = fields.slice(index);
        if (!/^-[a-z]/.test(name) || value === undefined) {
          throw lineError(file.name, number, `should be "-option value", not ${quote(text)}`);
        }
        this.options.set(name, { value: value.replace(/^(["'])(.*)\1$/, '$2'), line: number });
      }
    }
  }

  /** The options that nothing has asked for. */
  get unused(): string[] {
    return [...this.options.keys()].filter((name) => !this.askedFor.has(name));
  }

  text(name: string): string | undefined {
    this.askedFor.add(name);
    return this.options.get(name)?.value;
  }

  number(name: string, fallback: number, min: number, max: number): number {
    const value = Number(this.text(name) ?? fallback);
    if (!(value >= min && value <= max)) throw this.fault(name, `it must be a number from ${min} to ${max}`);
    return value;
  }

  integer(name: string, fallback: number, min: number, max: number): number {
    const value = this.number(name, fallback, min, max);
    if (!Number.isInteger(value)) throw this.fault(name, 'it must be a whole number');
    return value;
  }

  flag(name: string, fallback: boolean): boolean {
    const value = this.text(name);
    if (value === undefined) return fallback;
    if (/^(yes|true|1)$/i.test(value)) return true;
    if (/^(no|false|0)$/i.test(value)) return false;
    throw this.fault(name, 'it must be yes or no');
  }

  /** The first of the `supported` values is the default. */
  choice<const Value extends string>(name: string, supported: readonly Value[]): Value {
    const text = this.text(name) ?? supported[0];
    const value = supported.find((candidate) => candidate === text);
    if (!value) throw this.fault(name, `only ${supported.join(', ')} can be used`);
    return value;
  }

  /** For an option that the file does set. */
  fault(name: string, objection: string): ModelError {
    const { value, line } = this.options.get(name) ?? { value: '', line: 0 };
    return lineError(this.file.name, line, `sets ${name} to ${quote(value)}, but ${objection}`);
  }
}

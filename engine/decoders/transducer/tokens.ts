import type { Bundle } from '../../model/bundle.js';
import { foldCase } from '../../text/characters.js';
import type { Script } from '../../text/languages.js';

/** Stands for any character that has no token. The other markers were never in a transcript. */
const UNKNOWN = '<unk>';
const MARKER = /^<.+>$/;
const SCRIPTS = { Latin: /\p{Script=Latin}/u, Cyrillic: /\p{Script=Cyrillic}/u, Greek: /\p{Script=Greek}/u };

/** The texts of the transducer's tokens. One that starts a word starts with a space. */
export class Tokens {
  readonly texts: readonly string[];
  private readonly isMarker: readonly boolean[];
  private readonly scripts: readonly (Script | undefined)[];
  private byFoldedText?: Map<string, number[]>;

  constructor(bundle: Bundle<unknown>) {
    const texts = new TextDecoder().decode(bundle.array('tokens.texts', Uint8Array).slice()).split('\n');
    this.isMarker = texts.map((text) => text !== UNKNOWN && MARKER.test(text));
    this.texts = texts.map((text) => (MARKER.test(text) ? '' : text));
    const names = Object.keys(SCRIPTS) as Script[];
    this.scripts = this.texts.map((text) => names.find((name) => SCRIPTS[name].test(text)));
  }

  /** Whether text in any of these scripts may have the token. The blank is none. */
  fits(token: number, scripts: ReadonlySet<Script>): boolean {
    const script = this.scripts[token];
    return this.isMarker[token] === false && (!script || scripts.has(script));
  }

  /** Those that a text in lower case starts with, in any letter case. */
  startsOf(text: string): number[] {
    if (!this.byFoldedText) {
      this.byFoldedText = new Map();
      for (const [token, folded] of this.texts.map(foldCase).entries()) {
        this.byFoldedText.set(folded, [...(this.byFoldedText.get(folded) ?? []), token]);
      }
    }
    return [...text].flatMap((_, last) => this.byFoldedText?.get(text.slice(0, last + 1)) ?? []);
  }
}

/** Whether it has more than marks. */
export function isSpoken(text: string): boolean {
  return /[\p{L}\p{N}%$£€]/u.test(text);
}

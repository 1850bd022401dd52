import { differences } from '../../decoding/differences.js';
import type { Emission } from './beam-search.js';
import type { TokenPath } from './token-paths.js';
import { isSpoken } from './tokens.js';

/** A longer number, such as a card's, is divided: it has to settle before the window has moved past its start. */
const MAX_NUMBER_FRAMES = 24;
/** French has a space before some. */
const CLOSING_MARK = /^[.,:?!]/;

/** What the transducer has written between two spaces. */
export interface Form {
  readonly text: string;
  /** In the encoder's frames, without its marks. */
  readonly startFrame: number;
  readonly endFrame: number;
  /** Of the tokens that are no marks. */
  readonly logProb: number;
  /** Where a search goes on after it, and after which tokens. */
  readonly nextFrame: number;
  readonly path: TokenPath;
}

export interface Forms {
  /** They belong to the word before the search. */
  readonly leadingMarks: string;
  readonly forms: readonly Form[];
}

/** A mark with a space before it goes with the next word, as "¿" does. */
export function formsOf(emissions: readonly Emission[]): Forms {
  const forms: Form[] = [];
  let leadingMarks = '';
  let opening: string | undefined;
  for (const { text, startFrame, endFrame, logProb, path } of emissions) {
    const last = forms.at(-1);
    if (text.startsWith(' ')) opening = '';
    else if (opening === '' && CLOSING_MARK.test(text)) opening = undefined;
    const after = { nextFrame: endFrame, path };
    if (!isSpoken(text)) {
      if (opening !== undefined) opening += text.trim();
      else if (last) forms[forms.length - 1] = { ...last, ...after, text: last.text + text };
      else leadingMarks += text;
    } else if (
      !last ||
      opening !== undefined ||
      (/\d/.test(text) && startFrame - last.startFrame > MAX_NUMBER_FRAMES)
    ) {
      forms.push({ text: (opening ?? '') + text.trim(), startFrame, endFrame, logProb, ...after });
      opening = undefined;
    } else {
      forms[forms.length - 1] = {
        ...last,
        ...after,
        text: last.text + text,
        endFrame,
        logProb: last.logProb + logProb,
      };
    }
  }
  return { leadingMarks, forms };
}

export function lettersOf(forms: readonly Form[]): string {
  return forms.map(({ text }) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '')).join('');
}

/** How many of the first forms are most like these letters. */
export function countEcho(forms: readonly Form[], echo: string): number {
  let [best, leastDistance] = [0, echo.length];
  for (let count = 1; count <= forms.length; count++) {
    const letters = lettersOf(forms.slice(0, count));
    if (letters.length >= 2 * echo.length) break;
    const found = differences([...letters], [...echo]);
    const distance = found.reduce(
      (sum, each) => sum + Math.max(each.end - each.start, each.otherEnd - each.otherStart),
      0,
    );
    if (distance < leastDistance) [best, leastDistance] = [count, distance];
  }
  return best;
}

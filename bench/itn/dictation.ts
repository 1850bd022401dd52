import { toCardinal, toOrdinal } from 'n2words/en-US';
import { textOf } from '../../engine/text/itn/forms.js';
import { markdownTable } from '../../server/cli/bench/markdown.js';
import { Transcriber } from '../../server/index.js';
import { findSets, loadRecordings, type Recording } from '../speech-sets.js';
import { backpass } from '../systems/backpass.js';
import { parseVariant } from '../variants.js';

const DIGITS = new Map([['oh', '0']]);
for (let value = 0; value < 100; value++) {
  DIGITS.set(toCardinal(value).replace('-', ' '), String(value));
  if (value > 0) DIGITS.set(toOrdinal(value).replace('-', ' '), `${value}(st|nd|rd|th)`);
}

/**
 * What a dictation must look like: every number in digits, in the order spoken. Letters are joined, and so are digits
 * that were said one by one. Other digits may have spaces or a layout's marks between them, but no colon.
 */
function patternOf(text: string): RegExp {
  const words = text.match(/\w+ty (one|two|three|four|five|six|seven|eight|nine)\b|\S+/g) ?? [];
  const tokens = words.map((word) => DIGITS.get(word) ?? word);
  const between = (left: string, right: string): string => {
    if (/^[a-z]{2}$/.test(left + right)) return '';
    return /^\d\d$/.test(left + right) ? '-?' : '(,? |[-/])?';
  };
  const source = tokens.map((token, index) => (index > 0 ? between(tokens[index - 1], token) : '') + token).join('');
  return new RegExp(`^${source}[.?!]?$`, 'i');
}

const KINDS: Record<string, (recording: Recording) => boolean> = {
  numbers: ({ text }) => text.split(' ').some((word) => DIGITS.has(word)),
  spellings: ({ text }) => /\b[a-z] [a-z]\b/.test(text),
};

export async function measureDictation(folder: string, flags: { model: string[]; workers?: number }): Promise<void> {
  const [set] = await findSets(folder);
  const recordings = await loadRecordings(set, { every: 1, maxSeconds: Infinity, telephone: false });
  const totals = [['model', 'with', 'recordings', 'heard right', 'of those, written right']];
  const faults = [['model', 'spoken', 'written']];
  for (const variant of flags.model) {
    const { model, quality } = parseVariant(variant);
    const transcriber = await Transcriber.start({ model, workers: flags.workers });
    const { hypotheses } = await backpass(variant, transcriber, () => ({ quality }))
      .run(recordings)
      .finally(() => transcriber.close());
    const results = recordings.map((recording, index) => {
      const written = textOf(hypotheses[index].words ?? []);
      const isHeard = hypotheses[index].text === recording.text;
      return { recording, written, isHeard, isWritten: isHeard && patternOf(recording.text).test(written) };
    });
    for (const [kind, isOfKind] of Object.entries(KINDS)) {
      const all = results.filter(({ recording }) => isOfKind(recording));
      const counts = [all, all.filter(({ isHeard }) => isHeard), all.filter(({ isWritten }) => isWritten)];
      totals.push([variant, kind, ...counts.map(({ length }) => String(length))]);
    }
    const wrong = results.filter(({ isHeard, isWritten }) => isHeard && !isWritten);
    faults.push(...wrong.map(({ recording, written }) => [variant, recording.text, written]));
  }
  console.log(`${markdownTable(totals)}\n\n${markdownTable(faults)}`);
}

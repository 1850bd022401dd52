/** Takes a transcript or a script apart as people write them, into what stands between two spaces. */
import type { TextLine } from '../text/text-file.js';
import { type LineStart, looksLikeName, readLineStart } from './labels.js';

/** Longer lines were not wrapped by an editor, and one that fills this share of the longest may have been. */
const MAX_WRAP_WIDTH = 135;
const FULL_LINE_SHARE = 0.85;
/** Where a text has more lines than this for each blank one, each is a paragraph. */
const LINES_PER_PARAGRAPH = 4;
/** A bracket that stays open for more forms than this was not meant as one. */
const MAX_DIRECTION_FORMS = 120;

const ENDS_SENTENCE = /(?:[.?!…:\u037e]|\p{Script=Greek};)["'’“”«»)\]*\s]*$|[\])—–]$/u;
const SPOKEN = /[\p{L}\p{N}%&\p{Sc}]/u;
/** Pasted text may have only no-break spaces. Those in "5 km", "Dr. Lee" and "oui ?" are meant. */
const BETWEEN_WORDS = /(?<=\p{L}{2}[,;:?!]?|\p{L}{4}\.)\s(?=[\p{L}\p{N}])/gu;
const OPENING_MARKS = /^[«„“‘(["¿¡]+$/;
/** What redaction leaves, and what transcribers write for words that they could not make out. */
const STAND_IN =
  /\[[A-Z][A-Z_]*_\d+\]|[[(](?:unk|inaudible|unintelligible|indistinct|unclear|crosstalk|redacted)\b|\[(?:\.\.\.|…|\?+)\]/i;

export interface Form {
  /** With any marks that stand alone beside it, and a line feed if its line was broken on purpose. */
  written: string;
  readonly line: number;
  readonly startsParagraph: boolean;
  /** A `direction` is in brackets, and a `standIn` is written in the place of some words. The audio decides on a `label`. */
  role: 'word' | 'direction' | 'standIn' | 'label';
  /** Of a label. */
  readonly name?: string;
}

export interface Script {
  readonly forms: readonly Form[];
  /** Whether most paragraphs start with a time. */
  readonly hasTimes: boolean;
}

export interface ScriptLine extends TextLine {
  /** Where the file's format tells it. Other line breaks then mean nothing. */
  readonly startsParagraph?: boolean;
}

interface Line extends ScriptLine, LineStart {
  readonly followsBlank: boolean;
}

export function endsSentence(written: string): boolean {
  return ENDS_SENTENCE.test(written);
}

export function readScript(textLines: readonly ScriptLine[]): Script {
  const lines = textLines.map((line, index): Line => {
    const followsBlank = line.startsParagraph ?? line.number - 1 !== textLines[index - 1]?.number;
    return { ...line, ...readLineStart(line.text.replace(BETWEEN_WORDS, ' ')), followsBlank };
  });
  const isWrap = wrapsOf(lines);
  const isLabelled = labelsOf(lines, isWrap);
  const blankCount = lines.filter(({ followsBlank }) => followsBlank).length - 1;
  const breakCount = lines.filter((line, index) => !line.followsBlank && !isWrap[index] && !isLabelled[index]).length;
  // A blank line after the title does not make the lines below it one paragraph.
  const areParagraphs = breakCount > LINES_PER_PARAGRAPH * blankCount;
  const forms: Form[] = [];
  let isParagraphDue = true;
  for (const [index, { number, followsBlank, hasTime, label, rest }] of lines.entries()) {
    const isBreak = !isWrap[index] && forms.at(-1)?.role !== 'label';
    isParagraphDue ||= followsBlank || hasTime || (isBreak && (isLabelled[index] || areParagraphs));
    if (isBreak && !isParagraphDue) forms[forms.length - 1].written += '\n';
    const add = (written: string, role: Form['role'], name?: string): void => {
      forms.push({ written, line: number, startsParagraph: isParagraphDue, role, name });
      isParagraphDue = false;
    };
    if (label && isLabelled[index]) add(label.written, 'label', label.name);
    for (const written of formsIn(label && !isLabelled[index] ? `${label.written} ${rest}` : rest)) {
      add(written, STAND_IN.test(written) ? 'standIn' : SPOKEN.test(written) ? 'word' : 'direction');
    }
  }
  markDirections(forms);
  const paragraphCount = forms.filter(({ startsParagraph }) => startsParagraph).length;
  return { forms, hasTimes: 2 * lines.filter(({ hasTime }) => hasTime).length > paragraphCount };
}

/** For each line, whether it only goes on with the one before. */
function wrapsOf(lines: readonly Line[]): boolean[] {
  const width = lines.reduce((most, { text }) => Math.max(most, text.length), 0);
  const isFull = lines.map(({ text }, index) => {
    const next = lines[index + 1];
    return next && !next.followsBlank && text.length + next.text.search(/\s|$/) >= FULL_LINE_SHARE * width;
  });
  const full = lines.filter((_, index) => isFull[index]);
  const isWrapped = width <= MAX_WRAP_WIDTH && 2 * full.filter(({ text }) => !endsSentence(text)).length > full.length;
  return lines.map(({ text, followsBlank, startsParagraph }, index) => {
    if (followsBlank || startsParagraph === false) return !followsBlank;
    return (isWrapped && isFull[index - 1]) || (/^\p{Ll}/u.test(text) && !endsSentence(lines[index - 1].text));
  });
}

/** One that starts no other line must look like a name, and in the middle of a sentence have a capital. */
function labelsOf(lines: readonly Line[], isWrap: readonly boolean[]): boolean[] {
  const counts = new Map<string, number>();
  for (const { label } of lines) if (label) counts.set(label.name, (counts.get(label.name) ?? 0) + 1);
  return lines.map(({ label }, index) => {
    if (!label) return false;
    const isMidSentence = isWrap[index] && !endsSentence(lines[index - 1].text);
    return (
      (counts.get(label.name) ?? 0) > 1 ||
      (looksLikeName(label.name) && !(isMidSentence && /^\p{Ll}/u.test(label.name)))
    );
  });
}

/** A mark that stands alone goes with the word before it, unless it opens something. */
function formsIn(text: string): string[] {
  const forms: string[] = [];
  for (const piece of text.match(/[^ \t]+/g) ?? []) {
    const last = forms.at(-1);
    const isOwn = SPOKEN.test(piece) || STAND_IN.test(piece) || OPENING_MARKS.test(piece);
    if (last === undefined || (isOwn && (SPOKEN.test(last) || STAND_IN.test(last)))) forms.push(piece);
    else forms[forms.length - 1] = `${last} ${piece}`;
  }
  return forms;
}

function markDirections(forms: readonly Form[]): void {
  let opened: number | undefined;
  for (const [index, { written, startsParagraph }] of forms.entries()) {
    if (startsParagraph || index - (opened ?? index) > MAX_DIRECTION_FORMS) opened = undefined;
    if (/^[^\p{L}\p{N}]*[[(]/u.test(written)) opened ??= index;
    if (opened === undefined || !/[\])]/.test(written)) continue;
    for (const form of forms.slice(opened, index + 1)) if (form.role === 'word') form.role = 'direction';
    opened = undefined;
  }
}

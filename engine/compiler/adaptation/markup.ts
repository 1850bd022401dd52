/** Finds the text in HTML, Markdown and subtitle files. */
import { Parser } from 'htmlparser2';
import { Lexer, Parser as MarkdownParser } from 'marked';
import { ModelError } from '../../model/errors.js';
import { wordSet } from '../../text/itn/forms.js';
import { rejoin, type TextLine } from '../../text/text-file.js';

/** A line of text, or a whole paragraph, at the number of the line where it starts. */
export interface Passage extends TextLine {
  /** Whether its last sentence may go on in the next passage. */
  readonly isWrapped: boolean;
}

/** Nobody says what is in these. */
const SILENT_TAGS = wordSet('script style pre svg math template noscript rt');
const INLINE_TAGS = wordSet(`
  a abbr b bdi big c cite code del dfn em font i img ins kbd lang mark q ruby s samp small span strong sub sup time tt u v var wbr
`);
const CUE_TIMING = /^(\d+:)?\d\d?:\d\d[.,]\d+\s*(-->|,\d+:)/;
const ASS_DIALOGUE = /^Dialogue:(?:[^,]*,){9}/;
/** Styles in braces, sounds in brackets, notes, and who speaks. */
const CUE_DECORATION = /\{\\[^}]*\}|\[[^\]]*\]|\([^a-z)]*\)|^\([^)]*\)$|[♪♫]|^(-+|>>+)?\s*(\p{Lu}[\p{Lu}\d .'-]+:)?/gu;
const MARKDOWN_SIGNS = [/^#{1,6} \S/m, /^(```|~~~)/m, /\]\([^\s)]+\)/, /\*\*\S[^*\n]*\*\*/];

/** The text of a file whose name or content shows markup; undefined for plain text. */
export function readMarkup(name: string, lines: readonly TextLine[]): Passage[] | undefined {
  const source = rejoin(lines);
  if (/^\s*\{\\rtf/.test(source)) throw new ModelError(name, 'it is RTF. Save it as plain text or as HTML');
  if (lines.slice(0, 200).some(({ text }) => CUE_TIMING.test(text) || ASS_DIALOGUE.test(text)))
    return readSubtitles(lines);
  if (/\.(md|markdown|mdx)$/i.test(name)) return readMarkdown(source);
  const isHtml = /^\s*<(!doctype|\?xml|html)/i.test(source) || /<\/(p|div|li|h\d|td)>/i.test(source);
  if (isHtml || /\.(x?html?|xml|ttml|dfxp)$/i.test(name)) return readHtml(source, 1);
  return MARKDOWN_SIGNS.filter((sign) => sign.test(source)).length >= 2 ? readMarkdown(source) : undefined;
}

function countLines(text: string): number {
  return text.split('\n').length - 1;
}

/** Each block is a passage. */
function readHtml(source: string, firstLine: number): Passage[] {
  const passages: Passage[] = [];
  let [text, number, countedIndex, silentDepth] = ['', firstLine, 0, 0];
  const onTag = (tag: string, step: number): void => {
    if (SILENT_TAGS.has(tag)) silentDepth += step;
    if (tag === 'br') text += ' ';
    if (INLINE_TAGS.has(tag) || tag === 'br') return;
    if (text.trim() !== '') passages.push({ text: text.trim().replace(/\s+/g, ' '), number, isWrapped: false });
    text = '';
  };
  const parser: Parser = new Parser(
    {
      onopentagname: (tag) => onTag(tag, 1),
      onclosetag: (tag) => onTag(tag, -1),
      ontext: (piece) => {
        if (silentDepth > 0) return;
        if (text.trim() === '') {
          number += countLines(source.slice(countedIndex, parser.startIndex));
          countedIndex = parser.startIndex;
        }
        text += piece;
      },
    },
    { recognizeSelfClosing: true },
  );
  parser.end(source);
  onTag('', 0);
  return passages;
}

function readMarkdown(source: string): Passage[] {
  const withoutFrontMatter = source.replace(/^(---|\+\+\+)\n\w+\s*[:=].*?\n\1$/ms, (matter, _, at) =>
    at === 0 ? '\n'.repeat(countLines(matter)) : matter,
  );
  let line = 1;
  return Lexer.lex(withoutFrontMatter).flatMap((token) => {
    const passages = readHtml(MarkdownParser.parse([token]), line).map((passage) => ({ ...passage, number: line }));
    line += countLines(token.raw);
    return passages;
  });
}

/** SRT, WebVTT, SBV and ASS. A cue's text follows its timing, up to a blank line. */
function readSubtitles(lines: readonly TextLine[]): Passage[] {
  const passages: Passage[] = [];
  let isInCue = false;
  for (const [index, { text: line, number }] of lines.entries()) {
    const isTiming = CUE_TIMING.test(line);
    // YouTube leaves a line of one space at the top of a cue.
    const followsGap = lines[index - 1]?.number !== number - 1 && !CUE_TIMING.test(lines[index - 1]?.text ?? '');
    isInCue = isTiming || (isInCue && !followsGap);
    const isNextCounter = /^\d+$/.test(line) && CUE_TIMING.test(lines[index + 1]?.text ?? '');
    if (isTiming || isNextCounter || !(isInCue || ASS_DIALOGUE.test(line))) continue;
    const marked = line
      .replace(ASS_DIALOGUE, '')
      .replace(/\\[Nnh]/g, ' ')
      .replace(/<[\d:.]+>|(?<=<\/?\w+)\.[\w.-]+/g, '');
    const text = readHtml(marked, number)
      .map((piece) => piece.text)
      .join(' ')
      .replace(CUE_DECORATION, ' ')
      .trim();
    // Captions that roll up show each line twice.
    if (text !== '' && text !== passages.at(-1)?.text) passages.push({ text, number, isWrapped: true });
  }
  return passages;
}

import type { TextLine } from '../../../../engine/text/text-file.js';

const BULLET = /^(?:[-*+–—]\s+|[•·◦▪‣●○]\s*)(?:\[[ x]\]\s+)?/i;
/** "1. yes", "2) no" or "(c) stop", but not "1.5 volts". */
const NUMBERING = /^(?:\(?(?:\d+|[a-z])\)\s*|\d+\.(?:\s+|(?=\p{L})))(?=\S)/u;
/** These could start a phrase too, so they count only where the numbers or the letters run on. */
const LOOSE_NUMBERING = /^(\d+|[a-z](?=\.))\s*[-–:.]\s+/i;
/** A comment, Markdown's heading or fence, a rule, or the line under a table's header. */
const DECORATION = /^(#+(\s|$)|\/\/|```|[-=*_|:\s]{3,}$|sep=.$)/;

export function isDecoration({ text }: TextLine): boolean {
  return DECORATION.test(text);
}

/** The lines of a list without its bullets and numbers. `skip` is told of each heading. */
export function withoutMarkers(lines: readonly TextLine[], skip: (heading: TextLine) => void): TextLine[] {
  const markers = [BULLET, NUMBERING, ...(runOn(lines) ? [LOOSE_NUMBERING] : [])];
  const markerOf = ({ text }: TextLine): RegExp | undefined => markers.find((marker) => marker.test(text));
  const isMarkedList = lines.length > 1 && lines.slice(1).every(markerOf);
  return lines.flatMap((line, index) => {
    const marker = markerOf(line);
    if (marker) return { ...line, text: line.text.replace(marker, '') };
    const isHeading = index < lines.length - 1 && (line.text.endsWith(':') || isMarkedList);
    if (isHeading) skip(line);
    return isHeading ? [] : line;
  });
}

function runOn(lines: readonly TextLine[]): boolean {
  const labels = lines.flatMap(({ text }) => LOOSE_NUMBERING.exec(text)?.[1] ?? []);
  const places = labels.map((label) => (/\d/.test(label) ? Number(label) : Number.parseInt(label, 36) - 9));
  return places.length > 1 && places.every((place, index) => place === index + 1);
}

/** Gives times to the words that were matched, and decides what became of those between them. */
import type { Spelled } from './letter-match.js';
import { lengthOf, totalLength } from './letters.js';
import type { HeardWord } from './match.js';
import type { PhoneScores } from './phones.js';
import type { SetWord } from './speakers.js';
import { SNAP_SHARE, type Stretch, shortened, spread, squeeze, stretchOf, type Timing } from './timing.js';

/** One side has a passage where it has so many more words and letters than the other. Less is a correction. */
const PASSAGE = { words: 4, letters: 12 };
/** Both have one where so many words in a row agree in nothing. */
const OTHER_WORDS = 10;
/** A tag such as "[inaudible]" stands for at most so many. */
const STAND_IN_WORDS = 40;

export interface Placement {
  /** For each word of the text, unless it was not spoken. */
  readonly timings: readonly (Timing | undefined)[];
  /** The passages of heard words that the text lacks, each with the number of its word that follows. */
  readonly unwritten: readonly { readonly heard: readonly HeardWord[]; readonly before: number }[];
}

/** What lies between two matched words. */
interface Gap extends Stretch {
  readonly first: number;
  /** The numbers of the text's words. */
  readonly own: readonly number[];
  readonly heard: readonly HeardWord[];
}

export function place(
  words: readonly SetWord[],
  heard: readonly HeardWord[],
  seconds: number,
  phones?: PhoneScores,
): Placement {
  const placer = new Placer(words, phones);
  for (const gap of placer.placeMatches(heard, seconds)) placer.fill(gap);
  placer.placeRest(seconds);
  return placer;
}

class Placer implements Placement {
  readonly timings: (Timing | undefined)[];
  readonly unwritten: Placement['unwritten'][number][] = [];
  private readonly unspoken = new Set<number>();

  constructor(
    private readonly words: readonly SetWord[],
    private readonly phones?: PhoneScores,
  ) {
    this.timings = words.map(() => undefined);
  }

  placeMatches(heard: readonly HeardWord[], seconds: number): Gap[] {
    const { words, timings } = this;
    const matched = words.flatMap(({ match }, index) => (match ? { ...match, index } : []));
    const ends = [
      { from: 0, to: 0, index: -1 },
      ...matched,
      { from: heard.length, to: heard.length, index: words.length },
    ];
    for (const [place, next] of ends.slice(1).entries()) {
      const last = ends[place];
      const [lastEdge, nextEdge] = [Math.ceil(last.to), Math.floor(next.from)];
      // The rest of a heard word goes with it, unless a word of the text has no other sound.
      const isWanted = next.index - last.index > 1 && nextEdge <= lastEdge;
      if (nextEdge < lastEdge) continue;
      if (!isWanted || lastEdge - last.to <= SNAP_SHARE) last.to = lastEdge;
      if (!isWanted || next.from - nextEdge <= SNAP_SHARE) next.from = nextEdge;
    }
    for (const { from, to, likeness, index } of matched) {
      timings[index] = { ...stretchOf(heard, from, to), confidence: likeness * heard[Math.floor(from)].confidence };
    }
    return ends.slice(1).flatMap((next, place) => {
      const last = ends[place];
      const pieces = last.to < next.from ? piecesOf(heard, last.to, next.from) : [];
      const own = Array.from({ length: next.index - last.index - 1 }, (_, at) => last.index + 1 + at);
      const [start, end] = [timings[last.index]?.end ?? 0, timings[next.index]?.start ?? seconds];
      return own.length + pieces.length > 0 ? { first: last.index + 1, own, heard: pieces, start, end } : [];
    });
  }

  fill(gap: Gap): void {
    const { words } = this;
    const said = gap.heard.filter(({ isOptional }) => !isOptional);
    const own = gap.own.filter((index) => !words[index].isOptional);
    const standIns = gap.own.filter((index) => words[index].form.role === 'standIn');
    const written = own.map((index) => words[index]);
    const fluent = written.filter(({ isHesitation }) => !isHesitation);
    const isUnwritten = exceeds(said, written);
    const isUnspoken = exceeds(fluent, said) || this.hasHeading(own, own.length - said.length);
    const hasRoom = said.length <= own.length + STAND_IN_WORDS * standIns.length;
    if (standIns.length > 0 && !isUnspoken && said.length > 0 && hasRoom) {
      const share = Math.max(1, (totalLength(said) - totalLength(written)) / standIns.length);
      const all = [...own, ...standIns].sort((a, b) => a - b);
      const lengths = all.map((index) => (words[index].key ? lengthOf(words[index].key) : share));
      this.set(all, spread(lengths, said));
    } else if (Math.min(said.length, own.length) >= OTHER_WORDS) {
      if (!isUnwritten && this.force(own, gap)) return;
      for (const index of own) this.unspoken.add(index);
      this.unwritten.push({ heard: said, before: gap.first });
    } else if (isUnwritten) this.fillAroundSpeech({ ...gap, own, heard: said });
    else if (!isUnspoken) this.correct(own, said.length > 0 ? said : gap.heard, gap);
    else if (!this.force(own, gap)) this.fillAroundText({ ...gap, own, heard: said });
  }

  /** What has no time yet gets some beside its sentence, unless it was not spoken or is a direction by itself. */
  placeRest(seconds: number): void {
    const { words, timings, unspoken } = this;
    for (let first = 0, end = 1; first < words.length; first = end++) {
      if (timings[first]) continue;
      while (end < words.length && !timings[end]) end++;
      const run = Array.from({ length: end - first }, (_, at) => first + at);
      const hasPassage = run.some((index) => unspoken.has(index));
      const isLong = run.filter((index) => words[index].isOptional).length >= PASSAGE.words;
      const own = run.filter((index) => {
        const { form, paragraph, isOptional } = words[index];
        const sides = [words[first - 1], words[end]];
        if (sides.some((side) => side?.form === form)) return true;
        if (!isOptional) return !unspoken.has(index);
        return (
          !hasPassage && !isLong && (form.role === 'standIn' || sides.some((side) => side?.paragraph === paragraph))
        );
      });
      const gap = { start: timings[first - 1]?.end ?? 0, end: timings[end]?.start ?? seconds };
      const ownWords = own.map((index) => words[index]);
      this.set(own, squeeze(ownWords, this.countLeft(own, first, end), gap));
    }
  }

  /** The text's few words there belong to the sentences on either side, and the speech between them is not written. */
  private fillAroundSpeech({ first, own, heard, start, end }: Gap): void {
    const leftCount = this.countLeft(own, first, (own.at(-1) ?? first) + 1);
    const [left, right] = [own.slice(0, leftCount), own.slice(leftCount)];
    const rest = heard.slice(left.length, heard.length - right.length);
    this.correct(left, heard.slice(0, left.length), { start, end: rest[0].start });
    this.correct(right, heard.slice(heard.length - right.length), { start: rest[rest.length - 1].end, end });
    this.unwritten.push({ heard: rest, before: right[0] ?? (left.at(-1) ?? first - 1) + 1 });
  }

  /** The few words that were heard there go with the side that they are nearer to, and the text between is not spoken. */
  private fillAroundText({ first, own, heard, start, end }: Gap): void {
    const ends = [first === 0 ? -Infinity : start, ...heard.map((word) => word.end)];
    const isLast = own.at(-1) === this.words.length - 1;
    const pauses = ends.map((time, index) => (heard[index]?.start ?? (isLast ? Infinity : end)) - time);
    const leftCount = pauses.indexOf(Math.max(...pauses));
    const rightStart = own.length - (heard.length - leftCount);
    this.set([...own.slice(0, leftCount), ...own.slice(rightStart)], heard);
    for (const index of own.slice(leftCount, rightStart)) this.unspoken.add(index);
  }

  /** For words that stand in the place of others, or of none. */
  private correct(own: readonly number[], heard: readonly HeardWord[], stretch: Stretch): void {
    const { words } = this;
    if (own.length === 0) return;
    const isOneForOne = own.length === 1 && heard.length === 1 && !heard[0].isOptional;
    if ((!isOneForOne && this.force(own, stretch)) || heard.length === 0) return;
    const lengths = own.map((index) => lengthOf(words[index].key));
    const stretches = spread(lengths, heard).map((each, at) =>
      shortened(each, words[own[at]].key, words[own[at] - 1]?.endsPhrase ?? true),
    );
    this.set(own, stretches);
  }

  private force(own: readonly number[], { start, end }: Stretch): boolean {
    const found = this.phones?.find(
      own.map((index) => this.words[index].word),
      start,
      end,
    );
    for (const [at, timing] of found?.entries() ?? []) {
      this.timings[own[at]] = { ...timing, end: Math.min(timing.end, end) };
    }
    return found !== undefined;
  }

  private set(own: readonly number[], stretches: readonly Stretch[]): void {
    for (const [at, index] of own.entries()) {
      this.timings[index] = { start: stretches[at].start, end: stretches[at].end, confidence: 0 };
    }
  }

  /** How many of the words from `first` up to `end` finish the sentence before them. */
  private countLeft(own: readonly number[], first: number, end: number): number {
    const { words } = this;
    const breaksAfter = (index: number): boolean =>
      index < 0 || words[index].endsPhrase || words[index].paragraph !== words[index + 1]?.paragraph;
    if (first === 0) return 0;
    if (end >= words.length) return own.length;
    const inParagraph = own.filter((index) => words[index].paragraph === words[first - 1].paragraph).length;
    if (words[end].paragraph !== words[first - 1].paragraph) return inParagraph;
    if (breaksAfter(first - 1)) return 0;
    return own.findIndex(breaksAfter) + 1 || own.length;
  }

  /** Whether they hold a whole paragraph of at most `size` words that is nobody's, such as a title. */
  private hasHeading(own: readonly number[], size: number): boolean {
    const { words } = this;
    if (own.length === 0 || size <= 0) return false;
    const around = [words[own[0] - 1]?.paragraph, words[own[own.length - 1] + 1]?.paragraph];
    const inner = own.filter((index) => !words[index].isLabelled && !around.includes(words[index].paragraph));
    return inner.length > 0 && inner.length <= size;
  }
}

function exceeds(side: readonly Spelled[], other: readonly Spelled[]): boolean {
  return side.length - other.length >= PASSAGE.words && totalLength(side) - totalLength(other) >= PASSAGE.letters;
}

/** The heard words between two places, of which the first and the last may be parts. */
function piecesOf(heard: readonly HeardWord[], from: number, to: number): HeardWord[] {
  const first = Math.floor(from);
  return heard.slice(first, Math.ceil(to)).map((word, at) => {
    const [start, end] = [Math.max(0, from - first - at), Math.min(1, to - first - at)];
    const key = word.key.slice(Math.round(start * word.key.length), Math.round(end * word.key.length));
    return { ...word, ...stretchOf([word], start, end), key };
  });
}

import { NO_WORD } from '../../kernels/layouts/lexicon.js';
import type { Heap } from '../../memory/heap.js';
import type { Bundle } from '../../model/bundle.js';
import type { Manifest } from '../../model/manifest.js';
import { BundleNgrams } from '../bundle-ngrams.js';
import { HESITATIONS } from '../hesitations.js';
import { isContentWord } from '../itn/cues.js';
import { formOf, type Writable, wordSet } from '../itn/forms.js';
import { Dictionary } from '../pronunciation/dictionary.js';
import { capitalize, Tokenizer } from '../tokenizer.js';
import { BOUNDARY, nameLogOdds } from './name-odds.js';
import { OrdinaryWords } from './ordinary-words.js';

/** Not "I", "Dr", "TV" or "McCoy". */
const CAPITALIZED = /^(?!(?:[B-Z]|Mrs?|Ms|Dr|St|Mt|Prof)(?:['’-]|$))\p{Lu}[\p{Ll}'’-]*$/u;
const ORDINARY_ENDING = /...(tions?|ments?|ness|ous|ful|ive|able|ity|ies|ical)$/;
/** Names have these too, so what is left must be a word: "finally", but "Emily". */
const INFLECTION = /(?<=.{4})(ly|ing|ed|ers|ists)$/;
/** These start so many sentences that their tokens are commoner with a capital. */
const OPENERS = wordSet(`
  okay ok yeah yep yup nope nah oh ooh oops wow aha hi hey hello bye goodbye alright thank sorry congratulations however
  meanwhile moreover furthermore nevertheless nonetheless otherwise likewise hence anyhow despite prior else anyone whoever
  send note answer gonna
`);
/** Few names are commoner. */
const COMMON_LOG_PROB = -9;
/** By these odds, its neighbours make a name of an ordinary word: "ask Bill". */
const NAME_LOG_ODDS = 1;
/** The second word of a name is so much likelier after the first than elsewhere. */
const NAME_PAIR_LOG_GAIN = 4;

/** Tells the capital that a decoder gives to the start of an English sentence from that of a name. */
export class SentenceCase {
  private readonly dictionary: Dictionary;
  private readonly ngrams: BundleNgrams;
  private readonly ordinaryWords: OrdinaryWords;
  /** The language model has no capitals, but the tokens were learnt from text that has. Without them, no decoder writes any. */
  private readonly tokenizer?: Tokenizer;

  constructor(heap: Heap, bundle: Bundle<Manifest>) {
    this.dictionary = new Dictionary(bundle);
    this.ngrams = new BundleNgrams(bundle);
    this.ordinaryWords = new OrdinaryWords(bundle, this.dictionary);
    if (bundle.manifest.family === 'neural') this.tokenizer = Tokenizer.load(heap, bundle);
  }

  /** Whether the word has a capital that it would not have inside a sentence. In doubt, it is a name. */
  hasSentenceCapital(word: Writable, previous?: Writable, next?: Writable): boolean {
    const { core, closing } = formOf(word);
    if (word.isVerbatim || !CAPITALIZED.test(core)) return false;
    const [stem] = core.toLowerCase().split(/['’-]/);
    if (HESITATIONS.has(stem) || OPENERS.has(stem) || !isContentWord(stem) || /n['’]t$/.test(core)) return true;
    const following = closing ? undefined : next;
    if (following?.written && this.startsName(stem, following)) return false;
    const odds = this.ordinaryWords.nameOddsOf(capitalize(stem));
    if (odds && previous && nameLogOdds(odds, previous.word, following?.word ?? BOUNDARY) > NAME_LOG_ODDS) return false;
    return this.isMostlyLowerCase(stem, odds !== undefined);
  }

  /** The word as it is written inside a sentence. */
  inside<Word extends Writable>(word: Word, previous?: Writable, next?: Writable): Word {
    return this.hasSentenceCapital(word, previous, next) ? { ...word, written: word.written?.toLowerCase() } : word;
  }

  /** "New York", but "Call Mary". */
  private startsName(word: string, next: Writable): boolean {
    if (!CAPITALIZED.test(formOf(next).core)) return false;
    const [first, second] = [word, next.word].map((each) => this.numberOf(each));
    if (first === NO_WORD || second === NO_WORD) return false;
    return this.ngrams.logProbAfter(first, second) - this.ngrams.logProb(second) > NAME_PAIR_LOG_GAIN;
  }

  private numberOf(word: string): number {
    return this.dictionary.find(word)?.word ?? NO_WORD;
  }

  /** The commoner spelling takes fewer tokens, or ones that were learnt earlier. */
  private isMostlyLowerCase(stem: string, isOrdinary: boolean): boolean {
    const { tokenizer } = this;
    const number = this.numberOf(stem);
    if (!tokenizer || number === NO_WORD) return false;
    const base = stem.replace(INFLECTION, '');
    if (base !== stem && [base, `${base}e`].some((each) => this.numberOf(each) !== NO_WORD)) return true;
    const [lower, upper] = [stem, capitalize(stem)].map((each) => tokenizer.encodeWord(each));
    if (lower.length !== upper.length) return lower.length < upper.length;
    const lateness = (tokens: number[]): number =>
      tokens.reduce((product, token) => product * tokenizer.modelIds[token], 1);
    const isCommon = isOrdinary || this.ngrams.logProb(number) > COMMON_LOG_PROB;
    return ORDINARY_ENDING.test(stem) || (isCommon && lateness(lower) < lateness(upper));
  }
}

/** What people say for a mark when they dictate, and what decoders take that for. */
import { wordSet } from '../itn/forms.js';

export interface Command {
  readonly mark: string;
  /** The first is the usual one, which is boosted. "a|b" is either word. */
  readonly phrases: readonly string[];
  /** Words of their own right, which are the command only where pauses or other commands set them apart. */
  readonly soundAlikes?: readonly string[];
  /** By the words next to it, it is the noun: "sigmoid colon", "colon cancer". */
  readonly nounAfter?: ReadonlySet<string>;
  readonly nounBefore?: ReadonlySet<string>;
}

const MARK = "mark|marks|mark's|marc|nark|narc|park";
const OPEN = 'open|opened|opening|begin|start|left';
const CLOSE = 'close|closed|closing|end|right';
const QUOTE = 'quote|quotes';
const PARENTHESIS = 'parenthesis|parentheses|paren|parens';
const BRACKET = 'bracket|brackets';
const NEW = 'new|knew';

export const COMMANDS: readonly Command[] = [
  {
    mark: ',',
    phrases: ['comma', 'kama|komma|kamma|commu|kamu|commer'],
    soundAlikes: ['coma|common|comment|karma|calmer|come|commit|commie', 'come up|on'],
    nounAfter: wordSet('oxford serial inverted decimal'),
    nounBefore: wordSet('separated delimited splice'),
  },
  {
    mark: '.',
    phrases: ['period'],
    nounAfter: wordSet(`
      grace billing probationary incubation menstrual gestation refractory postoperative postpartum transitional
      accounting victorian medieval colonial jurassic cretaceous
    `),
    nounBefore: wordSet('of ends ended begins began starts lasts lasted expires expired cramps'),
  },
  { mark: '.', phrases: ['full stop', 'fullstop', 'fuel|fill|phil|fool stop'] },
  { mark: '?', phrases: ['question mark', `question ${MARK}`] },
  { mark: '!', phrases: ['exclamation mark', `exclamation|explanation ${MARK}`] },
  { mark: '!', phrases: ['exclamation point', 'exclamation|explanation point|points'] },
  {
    mark: ':',
    phrases: ['colon'],
    soundAlikes: ['colin|collin|cullen|cologne', 'coal|cool in|and'],
    nounAfter: wordSet('ascending descending transverse sigmoid proximal distal irritable spastic'),
    nounBefore: wordSet(
      'cancer cancers carcinoma polyp polyps tumor tumors surgery resection biopsy screening cleanse',
    ),
  },
  { mark: ';', phrases: ['semicolon', 'semi|sammy colon|colin|cullen'] },
  {
    mark: '\n',
    phrases: ['new line', `${NEW} line|lion`, 'newline'],
    soundAlikes: ['next line'],
    nounBefore: wordSet('of'),
  },
  { mark: '\n\n', phrases: ['new paragraph', `${NEW} paragraph|paragraphs`], soundAlikes: ['next paragraph'] },
  {
    mark: '“',
    phrases: ['open quote', `open|opened|begin|start ${QUOTE}`, `${OPEN} quotation ${MARK}`],
    soundAlikes: ['quote'],
  },
  {
    mark: '”',
    phrases: ['close quote', `close|closed|end ${QUOTE}`, `${CLOSE} quotation ${MARK}`, 'unquote', 'end of quote'],
  },
  { mark: '(', phrases: ['open parenthesis', `${OPEN} ${PARENTHESIS}`, `${OPEN} round ${BRACKET}`] },
  { mark: ')', phrases: ['close parenthesis', `${CLOSE} ${PARENTHESIS}`, `${CLOSE} round ${BRACKET}`] },
  { mark: '[', phrases: ['open bracket', `${OPEN} ${BRACKET}`, `${OPEN} square ${BRACKET}`] },
  { mark: ']', phrases: ['close bracket', `${CLOSE} ${BRACKET}`, `${CLOSE} square ${BRACKET}`] },
  { mark: '...', phrases: ['ellipsis', 'dot dot dot'] },
  { mark: '—', phrases: ['em dash', 'm dash'], soundAlikes: ['dash'] },
];

/** Without these, the decoders hear "common" or "Colin" as often as not. A lone "comma" is the hardest to hear. */
export const COMMAND_BOOSTS = COMMANDS.map(({ phrases: [phrase] }) => ({ phrase, weight: phrase === 'comma' ? 2 : 1 }));

/** A decoder may start a sentence after one of these, with or without a mark. */
export const LAST_COMMAND_WORDS = wordSet(COMMANDS.map(({ phrases: [phrase] }) => phrase.split(' ').at(-1)).join(' '));

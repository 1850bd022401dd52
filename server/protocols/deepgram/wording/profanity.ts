import type { ShownWord } from './tokens.js';

const MASK = '****';

/** English swear words and slurs, as whole words. The terms of anatomy and medicine are not among them. */
const PROFANITY = new RegExp(
  `^(${[
    '.*fuck.*',
    '(ape|bat|bull|chicken|dip|dog|horse)?shit(e|s|ty|tier|tiest|ted|ter|ters|ting|less|load|loads|(bag|face|head|hole|show|storm)[sd]?)?',
    '(bad|dumb|fat|jack|smart)?(ass(es|ed)?|arses?|(ass|arse)(hole|hat|wipe)s?)',
    '(sonofa)?bitch(es|ed|ing|in|y)?',
    '(god)?dam(n|ns|ned|nit|mit)|goddam|hell',
    'piss(es|ed|er|ing|y)?|crap(ped|per|ping|py)?',
    '(bastard|bollock|bugger|cock|cocksucker|cunt|dick|dickhead|douchebag|prick|slut|tosser|twat|wank|wanker|whore|whorehouse)s?',
    'puss(y|ies)|tits|titt(y|ies)|cocksucking|slutty|wanking|blowjobs?',
    '(chink|fag|faggot|gook|kike|nigga|nigger|retard|spic|wetback|wop)s?|trann(y|ies)',
  ].join('|')})$`,
  'i',
);

function mask(text: string): string {
  // An apostrophe is part of a word, but for that of a possessive.
  return text.replace(/\p{L}+(?:['’](?!s\b)\p{L}+)*/gu, (word) => (PROFANITY.test(word) ? MASK : word));
}

export function withoutProfanity(shown: ShownWord): ShownWord {
  const isName = /\bDick\b/.test(shown.source.written ?? '');
  return isName ? shown : { ...shown, word: mask(shown.word), written: mask(shown.written) };
}

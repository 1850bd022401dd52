import { BLANK, CLASS_COUNT } from '../model/neural.js';

/** For each letter, the phones that it often stands for, and the log-probability that it stands for none. */
const LETTERS: Record<string, [phones: string, silentLogProb: number]> = {
  a: ['AA AE AH AO EH EY IH ER AW AY', -2],
  b: ['B', -5],
  c: ['K S CH SH', -3],
  d: ['D T JH', -5],
  e: ['EH IY IH AH EY ER', -1],
  f: ['F V', -5],
  g: ['G JH ZH NG', -2],
  h: ['HH', -1],
  i: ['IH IY AY AH Y ER', -2],
  j: ['JH Y HH ZH', -5],
  k: ['K', -4],
  l: ['L', -4],
  m: ['M', -6],
  n: ['N NG', -6],
  o: ['AA AO OW AH UW UH AW OY ER', -2],
  p: ['P F', -5],
  q: ['K', -5],
  r: ['R ER', -2],
  s: ['S Z SH ZH', -5],
  t: ['T TH DH SH CH D', -4],
  u: ['AH UW UH W Y ER', -1],
  v: ['V', -6],
  w: ['W V', -2],
  y: ['IY IH AY Y', -2],
  z: ['Z S ZH', -5],
};
const ALPHABET = Object.keys(LETTERS);
const SOUND_OF_LETTER = new Map(ALPHABET.map((letter, index) => [letter, CLASS_COUNT + index]));
/** For a letter to stand for any other phone. */
const ODD_PHONE_LOG_PROB = -5;

/** A sound is a CTC class, or a letter: whichever phone suits it best in each frame. */
export const SOUND_COUNT = CLASS_COUNT + ALPHABET.length;

/** The log-probability of leaving each sound out. */
export const SKIP_LOG_PROBS = Float32Array.from([
  ...new Array(CLASS_COUNT).fill(Number.NEGATIVE_INFINITY),
  ...ALPHABET.map((letter) => LETTERS[letter][1]),
]);

/** Stands in for the pronunciation of a word that the dictionary lacks. */
export function soundsOfSpelling(spelling: string): Uint8Array {
  const sounds: number[] = [];
  let previous = '';
  for (const letter of spelling.normalize('NFD').replaceAll('x', 'ks')) {
    const sound = SOUND_OF_LETTER.get(letter);
    if (sound !== undefined && letter !== previous) sounds.push(sound);
    previous = letter;
  }
  return new Uint8Array(sounds.length > 0 ? sounds : [CLASS_COUNT]);
}

/** From a window's CTC scores to one for each sound, by [frame][sound]. */
export function scoreSounds(source: Float32Array, classes: readonly string[]): Float32Array {
  const phonesByLetter = ALPHABET.map((letter) =>
    LETTERS[letter][0]
      .split(' ')
      .map((name) => classes.indexOf(name))
      .filter((phone) => phone > BLANK),
  );
  const frameCount = source.length / CLASS_COUNT;
  const scores = new Float32Array(frameCount * SOUND_COUNT);
  for (let frame = 0; frame < frameCount; frame++) {
    const row = frame * SOUND_COUNT;
    let bestPhone = Number.NEGATIVE_INFINITY;
    for (let sound = 0; sound < CLASS_COUNT; sound++) {
      scores[row + sound] = source[frame * CLASS_COUNT + sound];
      if (sound !== BLANK) bestPhone = Math.max(bestPhone, scores[row + sound]);
    }
    for (let letter = 0; letter < ALPHABET.length; letter++) {
      let best = bestPhone + ODD_PHONE_LOG_PROB;
      for (const phone of phonesByLetter[letter]) best = Math.max(best, scores[row + phone]);
      scores[row + CLASS_COUNT + letter] = best;
    }
  }
  return scores;
}

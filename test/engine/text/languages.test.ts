import { describe, expect, it } from 'vitest';
import { LanguageChoice } from '../../../engine/decoders/transducer/language-choice.js';
import { Arena } from '../../../engine/memory/arena.js';
import { Heap, RESERVED_BYTES } from '../../../engine/memory/heap.js';
import { openBundle } from '../../../engine/model/bundle.js';
import { textOf } from '../../../engine/text/itn/forms.js';
import { writeWords } from '../../../engine/text/itn/write-words.js';
import { ENGLISH, languageFor } from '../../../engine/text/language.js';
import { LanguageIdentifier } from '../../../engine/text/language-identifier.js';
import { LANGUAGE_CODES, resolveLanguage } from '../../../engine/text/languages.js';
import { builtInBundle } from '../../support/engine.js';

const identifier = new LanguageIdentifier(openBundle(new Uint8Array(builtInBundle('languages'))));

const SENTENCES: Record<string, string> = {
  bg: 'Днес времето е много хубаво и ще отидем на разходка в парка.',
  cs: 'Dnes je velmi hezké počasí a půjdeme se projít do parku.',
  da: 'Vejret er meget godt i dag, og vi vil gerne gå en tur i parken.',
  de: 'Heute ist das Wetter sehr schön, und wir gehen im Park spazieren.',
  el: 'Σήμερα ο καιρός είναι πολύ ωραίος και θα πάμε βόλτα στο πάρκο.',
  en: 'The weather is very nice today, and we will go for a walk in the park.',
  es: 'Hoy hace muy buen tiempo y vamos a dar un paseo por el parque.',
  et: 'Täna on väga ilus ilm ja me läheme parki jalutama.',
  fi: 'Tänään on erittäin kaunis sää, ja menemme kävelylle puistoon.',
  fr: "Il fait très beau aujourd'hui et nous allons nous promener dans le parc.",
  hr: 'Danas je vrlo lijepo vrijeme i idemo u šetnju parkom.',
  hu: 'Ma nagyon szép idő van, és elmegyünk sétálni a parkba.',
  it: 'Oggi il tempo è molto bello e andiamo a fare una passeggiata nel parco.',
  lt: 'Šiandien labai gražus oras ir mes eisime pasivaikščioti į parką.',
  lv: 'Šodien ir ļoti jauks laiks, un mēs iesim pastaigāties parkā.',
  mt: 'Illum it-temp sabiħ ħafna u se mmorru nimxu fil-ġnien.',
  nl: 'Het is vandaag erg mooi weer en we gaan in het park wandelen.',
  pl: 'Dzisiaj jest bardzo ładna pogoda i pójdziemy na spacer do parku.',
  pt: 'Hoje o tempo está muito bom e vamos dar um passeio no parque.',
  ro: 'Astăzi vremea este foarte frumoasă și mergem la plimbare în parc.',
  ru: 'Сегодня очень хорошая погода, и мы пойдём гулять в парк.',
  sk: 'Dnes je veľmi pekné počasie a pôjdeme sa prejsť do parku.',
  sl: 'Danes je zelo lepo vreme in šli bomo na sprehod v park.',
  sv: 'Det är mycket fint väder i dag och vi ska gå en promenad i parken.',
  uk: 'Сьогодні дуже гарна погода, і ми підемо гуляти до парку.',
};

function languagesOf(setting: string, ...texts: string[]) {
  const choice = new LanguageChoice(new Arena(Heap.create(2 * RESERVED_BYTES), { address: RESERVED_BYTES, bytes: 64 }));
  return texts.map((text) => {
    const evidence = identifier.weighText(text);
    const code = choice.choose(setting, evidence);
    choice.note(code, evidence);
    return code;
  });
}

describe('the language of a text', () => {
  it('is found for each of them, at a start and after any other', () => {
    expect(LANGUAGE_CODES.flatMap((code) => languagesOf('auto', SENTENCES[code]))).toEqual(LANGUAGE_CODES);
    expect(languagesOf('auto', ...Object.values(SENTENCES))).toEqual(LANGUAGE_CODES);
  });

  it('stays through an "OK" or a name, and is English until something says otherwise', () => {
    expect(languagesOf('auto', 'OK.', SENTENCES.de, 'OK.', 'Microsoft Windows.', SENTENCES.fr)).toEqual([
      'en',
      'de',
      'de',
      'de',
      'fr',
    ]);
  });

  it('is one of a list', () => {
    expect(languagesOf('de,en', SENTENCES.nl, SENTENCES.en)).toEqual([expect.stringMatching(/de|en/), 'en']);
  });
});

it.each([
  ['pt-BR', 'pt'],
  [' en_US ', 'en'],
  ['German', 'de'],
  ['EN, de-AT,de', 'de,en'],
  ['Auto', 'auto'],
])('the setting %j is %j', (given, resolved) => {
  expect(resolveLanguage(given)).toBe(resolved);
});

it.each(['ja', '', 'de,', 'auto,de', 'constructor'])('the setting %j is refused with the list', (given) => {
  expect(() => resolveLanguage(given)).toThrow(/No model knows.*bg, cs, da/);
});

describe("another language's text", () => {
  const language = languageFor('de');
  const spoken = (text: string) => text.split(' ').flatMap((form) => language.spokenParts(form, '').flat());

  it('is spoken as it is written, in lower case and with no marks', () => {
    expect(spoken("¿Qué? L'homme, peut-être: 3,5 % Dr. 1984")).toEqual([
      'qué',
      "l'homme",
      'peut',
      'être',
      '3,5',
      '%',
      'dr',
      '1984',
    ]);
  });

  it('gets no capital, stop or numeral from the writer', () => {
    const words = 'am 3. großen Tag um one two three'
      .split(' ')
      .map((written) => ({ word: spoken(written)[0], written }));
    const write = (rules: typeof language) =>
      textOf(writeWords({ style: { language: rules, spellings: {} }, before: [], words, isEnded: true }).words);
    expect(write(language)).toBe('am 3. großen Tag um one two three');
    expect(write(ENGLISH)).not.toBe(write(language));
  });
});

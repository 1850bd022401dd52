import { describe, expect, test } from 'vitest';
import { textOf } from '../../../clients/output/written-words.js';
import { languageFor } from '../../../engine/text/language.js';
import type { Word } from '../../../engine/text/utterance.js';
import { applyVocabulary } from '../../../engine/vocabulary/apply.js';
import { CaseFilter } from '../../../engine/vocabulary/case-filter.js';
import { HotwordFilter } from '../../../engine/vocabulary/hotword-filter.js';
import type { VocabularyRequest } from '../../../engine/vocabulary/request.js';
import { compile, heard, vocabularyOf } from './support.js';

/** As the transducer gives a text of another language than English. */
function written(text: string): Word[] {
  const forms = text.split(' ').flatMap((form) =>
    languageFor('de')
      .spokenParts(form, '')
      .map(([word], index) => ({ word, written: index === 0 ? form : '' })),
  );
  return heard(forms.map(({ word }) => word).join(' ')).map((word, index) => ({ ...word, ...forms[index] }));
}

function applied(request: Partial<VocabularyRequest>, language: string, words: Word[]): string {
  return textOf(applyVocabulary(vocabularyOf(request, language), words, true));
}

describe.each(['de,el,es,fr,ro,ru', 'auto'])('with the language %s', (language) => {
  test.each([
    ['Müller', 'Herr müller kommt.', 'Herr Müller kommt.'],
    ['Mu\u0308ller', 'Herr müller kommt.', 'Herr Mu\u0308ller kommt.'],
    ['Baden-Württemberg', 'in Baden Württemberg.', 'in Baden-Württemberg.'],
    ['L’Oréal', "chez l'oréal,", 'chez L’Oréal,'],
    ['iPhone', '¿Iphone?', '¿iPhone?'],
    ['ñandú', '¡Ñandú!', '¡Ñandú!'],
    ['ГАЗПРОМ', 'это «Газпром».', 'это «ГАЗПРОМ».'],
    ['Королёв', 'город королев', 'город Королёв'],
    ['ΔΕΗ', 'η δεη;', 'η ΔΕΗ;'],
    ['Κώστας', 'ο Κώστα.', 'ο Κώστας.'],
    ['Braşov', 'la brașov', 'la Braşov'],
  ])('the boost %s is found by its spelling', (boost, text, expected) => {
    expect(compile({ boost: [boost] }, language).report.rejected).toEqual([]);
    expect(applied({ boost: [boost] }, language, written(text))).toBe(expected);
  });

  test.each([
    ['Peut-être.', 'peut-être'],
    ['25.', '25'],
    ['Qué hora es', '¿Qué hora es?'],
    ['Включи свет!', 'включи свет'],
    ['Выключи чайник.', '[unk]'],
  ])('a list of phrases makes "%s" into "%s"', (text, expected) => {
    const phrases = ['peut-être', '25', '¿Qué hora es?', 'включи свет'];
    expect(applied({ phrases }, language, written(text))).toBe(expected);
  });

  test("a word that the model cannot spell comes back as the entry's", () => {
    const words = applyVocabulary(vocabularyOf({ phrases: ['πες μου'] }, language), written('Πε μου.'), true);
    expect(words.map(({ word }) => word)).toEqual(['πες', 'μου']);
  });

  test('a grammar of plain words works, and keeps them in the graph', () => {
    const grammar = 'public <свет> = (включи | выключи) свет;';
    expect(applied({ grammar }, language, written('Выключи свет.'))).toBe('выключи свет');
    const graph = { addedArcs: [{ word: 'свет' }, { word: 'чайник' }] };
    const { addedArcs } = new HotwordFilter(vocabularyOf({ grammar }, language)).restrictGraph(graph);
    expect(addedArcs).toEqual([{ word: 'свет' }, { word: '[unk]' }]);
  });

  test('a boost favours its words among the phrases', () => {
    const vocabulary = vocabularyOf({ phrases: ['25', '26'], boost: ['25'] }, language);
    expect(vocabulary.arcsFor(0, '25')[0].logProb).toBeGreaterThan(vocabulary.arcsFor(0, '26')[0].logProb);
  });

  test('a script that no language has is rejected', () => {
    expect(compile({ boost: ['東京', 'Köln'] }, language).report.rejected).toMatchObject([{ text: '東京' }]);
    expect(() => compile({ grammar: 'public <a> = 東京;' }, language)).toThrow(/Nothing in grammar.*東京/);
  });

  test.each(['да', 'Müller', '25'])('"%s" is not left to the English decoder of short commands', (phrase) => {
    expect(vocabularyOf({ phrases: ['no', phrase] }, language).isAllInModel).toBe(false);
  });
});

describe('with no English', () => {
  test('nothing is expanded, guessed or looked up', () => {
    const request = { boost: ['Dr.', '25', 'Gift', 'Zorblax'] };
    const arcs = vocabularyOf(request, 'de').arcsFrom(0);
    expect([...arcs.keys()].sort()).toEqual(['25', 'dr', 'gift', 'zorblax']);
    expect(arcs.get('gift')?.[0].term.nameOdds).toBeUndefined();
    expect(compile(request, 'de').report).toEqual({ guessed: [], rejected: [] });
    expect(vocabularyOf({ phrases: ['no'] }, 'es').isAllInModel).toBe(false);
  });

  test('pronunciations and signs that are said are rejected by name', () => {
    const { report } = compile({ pronunciations: { Nguyen: 'W IH N' }, boost: ['C++', 'H&M', '5 €'] }, 'de');
    expect(report.rejected).toEqual([
      { text: 'Nguyen', reason: expect.stringContaining('only in English') },
      { text: 'C++', reason: expect.stringContaining('"+"') },
    ]);
  });
});

describe('where the speech may be English', () => {
  test('English entries are as in an English session', () => {
    const request = { phrases: ['yes', 'follow-up', 'Nguyen'], pronunciations: { Nguyen: 'W IH N' } };
    expect(compile(request, 'auto')).toEqual(compile(request, 'en'));
    expect(applied({ phrases: ['25', 'да'] }, 'en,ru', heard('twenty five'))).toBe('25');
  });

  test("another language's number is not taken for how English says it", () => {
    expect(vocabularyOf({ boost: ['25'] }, 'auto').termsOf('25')).toEqual([]);
  });

  test.each([
    ['Bill', 'en', 'send us the bill', 'send us the bill'],
    ['Bill', 'de', 'send us the bill', 'send us the Bill'],
    ['Café', 'en', 'the cafe', 'the Café'],
    ['sí', 'es', 'si quieres', 'si quieres'],
  ])('the boost %s in an utterance in %s', (boost, language, text, expected) => {
    const newlyStable = written(text);
    const filter = new CaseFilter(vocabularyOf({ boost: [boost] }, 'auto'));
    const fixed = filter.fix({ newlyStable, finishedCount: newlyStable.length, words: [], isEnded: true, language });
    expect(textOf(fixed.newlyStable)).toBe(expected);
  });
});

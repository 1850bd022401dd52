import { describe, expect, it } from 'vitest';
import { inUtf8 } from '../../../server/cli/transcribe/lists/code-pages.js';
import { type ListKind, readInlineList } from '../../../server/cli/transcribe/lists/entries.js';
import { readListFile } from '../../../server/cli/transcribe/lists/read-list.js';

function read(text: string, name = 'list.txt', kind: ListKind = 'boost') {
  const warnings: string[] = [];
  const entries = readListFile({ name, bytes: Buffer.from(text) }, kind, (warning) => warnings.push(warning));
  return { entries: entries.map(({ phrase, weight }) => (weight === undefined ? phrase : [phrase, weight])), warnings };
}

describe.each(['boost', 'phrases'] as const)('a file of %s', (kind) => {
  it.each([
    ['lines', 'yes\nno\ngo back\n'],
    ['one line with commas', 'yes, no, go back'],
    ['one line with no spaces', 'yes,no,go back\n'],
    ['one line with semicolons', 'yes; no; go back'],
    ['one line with tabs', 'yes\tno\tgo back'],
    ['one line in quotes', '"yes", "no", "go back"'],
    ['lines that end in commas', 'yes,\nno,\ngo back'],
    ['lines in quotes', '"yes"\n"no"\n"go back"'],
    ['numbers', '1. yes\n2. no\n3. go back'],
    ['numbers in brackets', '1) yes\n(2) no\n3.go back'],
    ['numbers with dashes', '1 - yes\n2 - no\n3 - go back'],
    ['letters', 'a. yes\nb. no\nc. go back'],
    ['bullets', '- yes\n* no\n•\tgo back'],
    ['check boxes under a heading', '# Commands\n\n- [ ] yes\n- [x] no\n- [ ] go back'],
    ['bullets under a title', 'Commands\n- yes\n- no\n- go back'],
    ['a header', 'Phrases\nyes\nno\ngo back'],
    ['an index column', '1,yes\n2,no\n3,go back'],
    ['other columns under a header', 'id,note,phrase\n7,agree,yes\n3,"not, ever",no\n,,\n9,,go back'],
    ['a header under a title', 'Commands,\nOf May,\n,\nphrase,note\nyes,"on two\nlines"\nno,\ngo back,'],
    ['tabs before the phrases', 'id\tphrase\n7\tyes\n\tno\n\tgo back'],
    ["Vosk's array", '["yes", "no", "go back", "[unk]"]'],
    ['an array on several lines', '[\n  "yes",\n  "no",\n  "go back"\n]\n'],
  ])('may have %s', (_, text) => {
    expect(read(text, 'list.txt', kind).entries).toEqual(['yes', 'no', 'go back']);
  });

  it.each([
    ['Term=3\nB12=2.5\nPlain'],
    ['Term,3\nB12,2.5\nPlain'],
    ['Term:3\nB12:2.5\nPlain'],
    ['Term\t3\nB12\t2,5\nPlain'],
    ['Term=3\nB12=2,5\nPlain'],
    ['sep=;\nTerm;3\nB12;2,5\nPlain;'],
    ['term,weight\nTerm,3\nB12,"2,5"\nPlain,'],
    ['Our terms\nweight,term\n3,Term\n2.5,B12\n,Plain'],
    ['Term:3, B12=2.5, Plain'],
    ['[{"phrase": "Term", "weight": 3}, {"phrase": "B12", "weight": 2.5}, "Plain"]'],
  ])('may have weights: %j', (text) => {
    expect(read(text, 'list.txt', kind).entries).toEqual([['Term', 3], ['B12', 2.5], 'Plain']);
  });

  it.each([
    [['Yes, please', 'No, thank you']],
    [['Well, now, Ennis, I declare.']],
    [['1,000 dollars', '1.5 volts', 'at 10:30', 'John 3:16', '-5 degrees']],
    [['1', '2', '3']],
    [['1 dollar', '2 dollars']],
    [['#1 fan', 'C#', '[unk]']],
    [['word', 'name']],
    [['a 5" nail']],
    [['subtotal', 'total']],
    [['e. coli', 'flu', '7 - Eleven']],
  ])('keeps lines that are entries: %j', (lines) => {
    expect(read(lines.join('\n'), 'list.txt', kind)).toEqual({ entries: lines, warnings: [] });
  });

  it.each([
    ['a.csv', 'yes,agree\nno,refuse', 'line 1 has 2 columns of text'],
    ['a.txt', 'yes\nno\n\nstop\thalt', 'line 4 has 2 columns of text'],
    ['a.csv', 'name\nyes\nno, thanks', 'line 3 has more columns than the header'],
    ['a.csv', 'phrase\nno, thanks', 'line 2 has 2 columns of text'],
    ['a.csv', 'term,weight\nHelm,high', 'line 2 has the weight "high", which is no number'],
    ['a.csv', 'Helm,2,5\nIstio,7,1', 'line 1 has 2 columns of numbers'],
    ['a.csv', 'term,weight\n,3', 'line 2 has no phrase'],
    ['a.csv', 'yes\n"no', 'line 2 has a quotation mark'],
    ['a.json', '[\n"yes",\n"no" "stop"]', 'is not valid JSON'],
    ['a.json', '["yes", 5]', 'entry 2 is "5"'],
    ['a.json', '{"config": {"phrase_list": ["yes"]}}', 'is an object, not an array'],
    ['a.md', '# Ours\n| command | action |\n|---|---|\n| yes | a |', 'line 2 is Markdown'],
    ['a.csv', 'Begriff;Gewicht\nHelm;3', 'line 1 has 2 columns of text'],
    ['a.csv', 'term,weight\nHelm,3\nIstio,2\n\nTotal,5', 'line 5 looks like a total: "Total,5"'],
    ['a.csv', 'id,term,weight\n1,Helm,3\nSubtotal:,,3\n2,Istio,2', 'line 3 looks like a total'],
    ['a.txt', 'Helm\t3\nIstio\t2\nEnvoy\t1,5\nSumme\t6,5', 'line 4 looks like a total'],
    ['a.csv', 'phrase\nyes\nno\nTOTAL', 'line 4 looks like a total'],
  ])('is refused by line and cause: %s with %j', (name, text, cause) => {
    expect(() => read(text, name, kind)).toThrow(cause);
  });
});

it.each([[['x=3', 'stop']], [['option:1', 'option:2']]])('keeps the numbers of the phrases %j', (lines) => {
  expect(read(lines.join('\n'), 'list.txt', 'phrases').entries).toEqual(lines);
  expect(readInlineList(lines.join(), 'phrases', () => {})).toEqual(lines.map((phrase) => ({ phrase })));
});

it('reads a weight after a comma, on a line of its own or among others', () => {
  expect(read('Term,3').entries).toEqual([['Term', 3]]);
  expect(read('Term, 3\nPlain').entries).toEqual([['Term', 3], 'Plain']);
  expect(read('Term,3,Plain,747').entries).toEqual([['Term', 3], 'Plain', '747']);
});

it('reports the title of a table with no header', () => {
  expect(read('Our terms\t\n\t\nHelm\t3\nIstio\t2', 'a.tsv')).toEqual({
    entries: [
      ['Helm', 3],
      ['Istio', 2],
    ],
    warnings: ['a.tsv: line 1, "Our terms ", is taken for a heading.'],
  });
});

it('takes "Total" for a phrase in the first row', () => {
  expect(read('term,weight\nTotal,2\nShell,3', 'a.csv').entries).toEqual([
    ['Total', 2],
    ['Shell', 3],
  ]);
});

it('reads a list with commas that has been wrapped', () => {
  expect(read('one, two, three,\nfour, five').entries).toEqual(['one', 'two', 'three', 'four', 'five']);
});

it('says which line it takes for a heading', () => {
  expect(read('name\nAda\nAlan', 'names.csv')).toEqual({
    entries: ['Ada', 'Alan'],
    warnings: ['names.csv: line 1, "name", is taken for a heading.'],
  });
});

it("lets the words of Vosk's one phrase come alone", () => {
  expect(read('["one two", "[unk]"]', 'a.json', 'phrases').entries).toEqual(['one two', 'one', 'two']);
});

it('reads the same forms in the value of a flag', () => {
  const inline = (value: string, kind: ListKind) => readInlineList(value, kind, () => {});
  expect(inline('Term:3,Helm,2', 'boost')).toEqual([
    { phrase: 'Term', weight: 3 },
    { phrase: 'Helm', weight: 2 },
  ]);
  expect(inline('["yes", "no"]', 'phrases')).toEqual([{ phrase: 'yes' }, { phrase: 'no' }]);
  expect(inline('room,3,1,000', 'phrases')).toEqual([{ phrase: 'room' }, { phrase: '3' }, { phrase: '1,000' }]);
});

describe('a list in another language', () => {
  it.each([
    ['а) включи свет\nб) выключи свет', ['включи свет', 'выключи свет']],
    ['α. ναι\nβ. όχι\nγ. ίσως', ['ναι', 'όχι', 'ίσως']],
    ['Köln\n3. Oktober\nBonn', ['Köln', '3. Oktober', 'Bonn']],
  ])('may be %j', (text, entries) => {
    expect(read(text).entries).toEqual(entries);
  });

  it.each([
    ['el', [0xf6, 0xf9, 0xf2], 'φως'],
    ['en,fr', [0x9c, 0x69, 0x6c], 'œil'],
    ['lt', [0xf0, 0x75, 0x6f], 'šuo'],
  ])('is in the code page of %s, unless it is Unicode', (language, legacy, text) => {
    const warnings: string[] = [];
    const warn = (warning: string) => warnings.push(warning);
    for (const bytes of [Uint8Array.from(legacy), Buffer.from(text), Buffer.from(`\ufeff${text}`, 'utf16le')]) {
      expect(readListFile(inUtf8({ name: 'a.txt', bytes }, language, warn), 'boost', warn)).toEqual([{ phrase: text }]);
    }
    expect(warnings).toEqual([expect.stringContaining('a.txt is not UTF-8')]);
  });
});

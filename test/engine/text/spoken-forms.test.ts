import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { spokenForms } from '../../../engine/text/normalization/spoken-forms.js';

const say = (written: string, previous?: string) => spokenForms(written, previous).map((words) => words.join(' '));

describe('spoken forms', () => {
  it.each([
    ['Hello,', 'hello'],
    ['"Don’t!"', "don't"],
    ['well-known', 'well known'],
    ['Café', 'café'],
    ['U.S.', 'u s'],
    ['Mr.', 'mister'],
    ['R&D', 'r and d'],
    ['example.com', 'example dot com'],
    ['constructor', 'constructor'],
    ['7.', 'seven'],
    ['42%', 'forty two percent'],
    ['21st', 'twenty first'],
    ['32nds', 'thirty seconds'],
    ['9:05', 'nine oh five'],
    ['10-year-old', 'ten year old'],
    ['-5', 'minus five'],
    ['1.2.3', 'one point two point three'],
    ['j.lee@example.org', 'j dot lee at example dot org'],
    ['www.example.fr/help', 'w w w dot example dot fr slash help'],
    ['...', ''],
  ])('%s is usually "%s"', (written, spoken) => {
    expect(say(written)[0]).toBe(spoken);
  });

  it.each([
    ['1984', ['nineteen eighty four', 'one thousand nine hundred and eighty four', 'one nine eight four']],
    ['2005', ['two thousand five', 'two thousand and five', 'twenty oh five']],
    ['1,500', ['fifteen hundred', 'one thousand five hundred']],
    ['100', ['a hundred', 'one hundred']],
    ['555', ['five five five', 'five fifty five', 'triple five']],
    ['007', ['zero zero seven', 'oh oh seven']],
    ['3.14', ['three point one four', 'three fourteen']],
    ['0.5', ['zero point five', 'point five']],
    ['1960s', ['nineteen sixties']],
    ['6:00', ['six', "six o'clock"]],
    ['5-10', ['five to ten', 'five ten']],
    ['$1', ['one dollar', 'a dollar']],
    ['$2.50', ['two dollars and fifty cents', 'two fifty']],
    ['£0.20', ['twenty pence']],
    ['St.', ['saint', 'street']],
  ])('%s may be any of %j', (written, forms) => {
    expect(say(written)).toEqual(expect.arrayContaining(forms));
  });

  it('puts a currency after the millions', () => {
    expect(say('$5')).toContain('five');
    expect(say('million.', '$5')).toContain('million dollars');
  });

  it('are plain words, a few at most, for anything that the decoder can write', () => {
    const unit = fc.constantFrom(..."00123456789,.:$£%-'sthA", 'th');
    const property = fc.property(fc.string({ unit, maxLength: 48, size: 'max' }), (written) => {
      const forms = say(written);
      expect(forms.length).toBeGreaterThan(0);
      expect(forms.length).toBeLessThanOrEqual(24);
      for (const form of forms) expect(form).toMatch(/^[a-z' ]*$/);
    });
    fc.assert(property, { seed: 1, numRuns: 1000, examples: [['9'.repeat(48)], ['0th'], ['0,0th'], ['$0.00']] });
  });
});

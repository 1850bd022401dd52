import { expect, it } from 'vitest';
import { isMidReadOut } from '../../../../engine/text/itn/read-out.js';

it.each([
  'four five three nine',
  'nine one forty eight',
  'forty five thirty nine',
  'twenty nine forty five',
  'five to six for',
  'four five um',
  'the code is twelve',
  'ring plus forty four',
  'one eight hundred',
  'spelled s m',
])('waits for more after "%s"', (text) => {
  expect(isMidReadOut(text.split(' '))).toBe(true);
});

it.each([
  'thank you',
  'i am twenty five',
  'a table for two',
  'wake me at seven thirty',
  'move it to seven forty five',
  'in nineteen eighty four',
  'in twenty twenty one',
  'one two three go',
  'i want to',
])('does not after "%s"', (text) => {
  expect(isMidReadOut(text.split(' '))).toBe(false);
});

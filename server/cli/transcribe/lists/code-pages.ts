/** A short list has too few letters to tell its code page by. A language that is given tells it. */
import { isUtf8 } from 'node:buffer';
import { codesIn, LANGUAGES } from '../../../../engine/text/languages.js';
import type { SourceFile, Warn } from '../../../../engine/text/source-file.js';

const LANGUAGES_BY_CODE_PAGE: Record<string, string> = {
  'windows-1250': 'cs hr hu pl ro sk sl',
  'windows-1251': 'bg ru uk',
  'windows-1252': 'da de es fi fr it nl pt sv',
  'windows-1253': 'el',
  'windows-1257': 'et lt lv',
};

/** `language` is a resolved setting. Unless its languages have one code page, the file is left as it is. */
export function inUtf8(file: SourceFile, language: string, warn: Warn): SourceFile {
  const { name, bytes } = file;
  const codes = codesIn(language);
  const pages = Object.entries(LANGUAGES_BY_CODE_PAGE).flatMap(([page, own]) => {
    const code = codes.find((each) => own.includes(each));
    return code ? { page, code } : [];
  });
  const isUtf16 = bytes.includes(0) || /^(255,254|254,255)$/.test(bytes.subarray(0, 2).join());
  if (pages.length !== 1 || isUtf16 || isUtf8(bytes)) return file;
  const [{ page, code }] = pages;
  warn(`${name} is not UTF-8. It is read as ${page}, for ${LANGUAGES[code].name}. If that is wrong, save it as UTF-8.`);
  // Without `stream`, some releases of Node read windows-1252 as Latin-1, which has no "œ".
  return { name, bytes: new TextEncoder().encode(new TextDecoder(page).decode(bytes, { stream: true })) };
}

/** A multiple of four, so that each piece decodes by itself. */
const PIECE_LENGTH = 2 ** 16;

export function isBase64(text: string): boolean {
  const padding = text.slice(-2).match(/=*$/)?.[0].length ?? 0;
  const isWhole = padding > 0 ? text.length % 4 === 0 : text.length % 4 !== 1;
  return isWhole && !/[^A-Za-z\d+/]/.test(text.slice(0, text.length - padding));
}

/** In pieces, between which the thread can do other work. */
export function* decodeBase64(base64: string): Generator<Uint8Array> {
  for (let start = 0; start < base64.length; start += PIECE_LENGTH) {
    const text = atob(base64.slice(start, start + PIECE_LENGTH));
    const bytes = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
    yield bytes;
  }
}

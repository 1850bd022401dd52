import { paragraphWriter } from '../../output/paragraphs.js';
import { srtWriter, vttWriter } from '../../output/subtitles.js';
import { type Layout, type TextWriter, writeAll } from '../../output/text.js';
import type { Transcript } from '../../output/transcript.js';
import { html, onPress } from '../dom.js';

const CONFIRMATION_MS = 1500;

export interface Export {
  /** Of its recording. */
  readonly name: string;
  readonly transcript: Transcript;
  readonly verbatim: boolean;
}

const writtenBy =
  (open: (layout: Layout) => TextWriter) =>
  ({ transcript: { utterances, speakerNames }, verbatim }: Export): string =>
    writeAll(open({ verbatim, speakerNames }), utterances);

const toText = writtenBy(paragraphWriter);

const DOWNLOADS: readonly [label: string, extension: string, write: (what: Export) => string][] = [
  ['Text', 'txt', toText],
  ['SRT', 'srt', writtenBy(srtWriter)],
  ['VTT', 'vtt', writtenBy(vttWriter)],
  ['JSON', 'json', ({ transcript }) => `${JSON.stringify(transcript)}\n`],
];

/** Only a secure origin has `navigator.clipboard`. */
async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    const fill = (event: ClipboardEvent): void => {
      event.clipboardData?.setData('text/plain', text);
      event.preventDefault();
    };
    document.addEventListener('copy', fill);
    const isCopied = document.execCommand('copy');
    document.removeEventListener('copy', fill);
    return isCopied;
  }
}

function download(name: string, text: string): void {
  const url = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  html('a', { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), CONFIRMATION_MS);
}

/** The buttons that copy and download what `read` gives at the time. */
export function exportButtons(read: () => Export): HTMLElement[] {
  const copyButton = html('button', { type: 'button' }, 'Copy');
  onPress(copyButton, async () => {
    copyButton.textContent = (await copy(toText(read()))) ? 'Copied' : 'Not allowed';
    setTimeout(() => copyButton.replaceChildren('Copy'), CONFIRMATION_MS);
  });
  const downloadButtons = DOWNLOADS.map(([label, extension, write]) => {
    const button = html('button', { type: 'button', class: 'download', 'aria-label': `Download ${label}` }, label);
    onPress(button, () => {
      const what = read();
      download(`${what.name.replace(/\.\w+$/, '').replaceAll('/', ' - ')}.${extension}`, write(what));
    });
    return button;
  });
  return [copyButton, ...downloadButtons];
}

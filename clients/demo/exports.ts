import { paragraphWriter } from '../output/paragraphs.js';
import { srtWriter } from '../output/subtitles.js';
import { writeAll } from '../output/text.js';
import type { Transcript } from '../output/transcript.js';
import { html } from './dom.js';

const CONFIRMATION_MS = 1500;

const toText = ({ utterances }: Transcript): string => writeAll(paragraphWriter(), utterances);

const DOWNLOADS: readonly [label: string, extension: string, write: (transcript: Transcript) => string][] = [
  ['Text', 'txt', toText],
  ['SRT', 'srt', ({ utterances }) => writeAll(srtWriter(), utterances)],
  ['JSON', 'json', (transcript) => `${JSON.stringify(transcript)}\n`],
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
export function exportButtons(name: string, read: () => Transcript): HTMLElement {
  const copyButton = html('button', { type: 'button' }, 'Copy');
  copyButton.addEventListener('click', async () => {
    copyButton.textContent = (await copy(toText(read()))) ? 'Copied' : 'Not allowed';
    setTimeout(() => copyButton.replaceChildren('Copy'), CONFIRMATION_MS);
  });
  const downloadButtons = DOWNLOADS.map(([label, extension, write]) => {
    const button = html('button', { type: 'button', class: 'download', 'aria-label': `Download ${label}` }, label);
    button.addEventListener('click', () => download(`${name.replace(/\.\w+$/, '')}.${extension}`, write(read())));
    return button;
  });
  return html('div', { class: 'exports' }, copyButton, ...downloadButtons);
}

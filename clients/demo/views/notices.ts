/** What the page says about the server and the browser's storage, for as long as it holds. */
import { byId, setText } from '../dom.js';
import type { Run } from '../streams/run.js';
import type { ServerWatch } from '../streams/server-watch.js';
import type { Loss } from '../takes/store.js';

const TITLE = document.title;
const LOSSES: Record<Loss, string> = {
  words:
    'This browser is not keeping your transcripts: its storage is full, or refused. Download them before you leave.',
  extras:
    'This browser has no room for recordings and word graphs. It keeps the words, but to play them after a reload, open their file again.',
};

export function showServer({ fault }: ServerWatch, run?: Run): void {
  const isDown = fault?.fault === 'server';
  const outlook =
    run?.take && run.kind !== 'file'
      ? 'What is said meanwhile is kept, and is transcribed once it is back.'
      : 'Your transcripts are still here, and this page goes on once it is back.';
  setText(byId('outage'), isDown ? `${fault.message} Check that Backpass still runs. ${outlook}` : '');
  document.title = isDown ? `No server. ${TITLE}` : TITLE;
}

function askBeforeLeaving(event: Event): void {
  event.preventDefault();
}

export function showLosses(losses: ReadonlySet<Loss>): void {
  const worst = (['words', 'extras'] as const).find((loss) => losses.has(loss));
  setText(byId('storage-note'), worst ? LOSSES[worst] : '');
  if (worst === 'words') addEventListener('beforeunload', askBeforeLeaving);
  else removeEventListener('beforeunload', askBeforeLeaving);
}

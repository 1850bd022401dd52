/** The demo page: its controls start streams, whose words go into takes, which its views show. */
import { Choices } from './controls/choices.js';
import { onFiles } from './controls/file-inputs.js';
import { askForKey, typedKey } from './controls/key-form.js';
import { SourceButtons } from './controls/source-buttons.js';
import { VocabularyBox } from './controls/vocabulary-box.js';
import { byId, oncePerFrame, setText } from './dom.js';
import { AccessError } from './streams/access.js';
import { enqueue } from './streams/file-queue.js';
import { Runner } from './streams/runner.js';
import { ServerWatch } from './streams/server-watch.js';
import { Shelf } from './takes/shelf.js';
import { Store } from './takes/store.js';
import { Desk } from './views/desk.js';
import { LatencyChart } from './views/latency-chart.js';
import { showLosses, showServer } from './views/notices.js';
import { StatusLine } from './views/status-line.js';

const shelf = new Shelf(new Store(showLosses));
const server = new ServerWatch(typedKey);
const desk = new Desk(shelf);
const choices = new Choices(server);
const vocabulary = new VocabularyBox(() => choices.options);
const latencies = new LatencyChart();
const status = new StatusLine(shelf);

const redraw = oncePerFrame(() => {
  buttons.draw();
  status.draw(runner.current, runner.waiting.length);
  showServer(server, runner.current);
});

const runner = new Runner(shelf, server, {
  options: () => ({ ...choices.options, ...vocabulary.opening, graph: true }),
  started({ kind }) {
    if (kind === 'file') return;
    desk.hush();
    setText(byId('problem'), '');
  },
  opened(run, options) {
    vocabulary.follow(run, options);
    latencies.clear();
  },
  event({ kind, take }, event) {
    if (event.type === 'block') latencies.add(event);
    if (event.type === 'utterance') setText(byId('announcement'), event.text);
    if (take && kind !== 'file' && event.type === 'ready') desk.turnTo(take);
    if (take && event.type === 'transcript') desk.offer(take);
  },
  ended({ take }, error) {
    vocabulary.release();
    if (take) status.count(take);
    // A take shows its own fault, and the server's has a place of its own.
    else if (error && !(error instanceof AccessError)) setText(byId('problem'), error.message);
  },
  changed: redraw,
});
const buttons = new SourceButtons(runner);

askForKey(server);
server.onCheck(redraw);
shelf.onChange(redraw);

onFiles(async ({ recordings, notes }) => {
  const isIdle = !runner.current;
  setText(byId('problem'), '');
  setText(byId('folder-note'), notes.join(' '));
  await shelf.loaded;
  for (const [place, recording] of recordings.entries()) {
    const take = await enqueue(shelf, recording);
    if (place === 0 && isIdle) desk.turnTo(take);
  }
});

byId('quality').addEventListener('change', () => vocabulary.doubt());
byId('language').addEventListener('change', () => {
  const { language } = choices.options;
  if (runner.current?.isLive && language) runner.current.stream?.configure({ language });
  vocabulary.doubt();
});

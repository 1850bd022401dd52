/** The demo page: its controls start streams, and its views show their events. */
import { type ConnectOptions, connect, listen, SpeechError, type SpeechEvent, type SpeechStream } from '../index.js';
import { byId, counted } from './dom.js';
import { GraphView } from './graph-view.js';
import { LatencyChart } from './latency-chart.js';
import { playSample, sendDecoded, sendFile } from './recordings.js';
import { TranscriptView } from './transcript-view.js';
import { VocabularyBox } from './vocabulary-box.js';

/** What the page is busy with. */
interface Run {
  readonly activity: string;
  stream?: SpeechStream;
  /** A file is sent whole at once, so only a live stream can be ended, or take a new vocabulary. */
  isLive: boolean;
}

const serverUrl = new URL('.', location.href).href;
const [speakButton, sampleButton, fileButton] = ['speak', 'sample', 'choose'].map(byId<HTMLButtonElement>);
const fileInput = byId<HTMLInputElement>('file');
const [status, problem] = ['status', 'problem'].map(byId);
const graphs = new GraphView();
const transcript = new TranscriptView(graphs);
const latencies = new LatencyChart();
const vocabulary = new VocabularyBox(applyVocabulary);
let run: Run | undefined;

function options(): ConnectOptions {
  const apiKey = byId<HTMLInputElement>('key').value.trim();
  return { apiKey, graph: true, ...(vocabulary.entries.length > 0 && vocabulary.settings) };
}

function show(event: SpeechEvent): void {
  switch (event.type) {
    case 'ready':
      if (run) status.textContent = run.activity;
      break;
    case 'reconnecting':
      status.textContent = event.cause.code === 'over_capacity' ? 'The server is full; waiting…' : 'Reconnecting…';
      break;
    case 'transcript':
      transcript.update(event);
      break;
    case 'graph':
      graphs.update(event);
      break;
    case 'block':
      latencies.add(event);
      break;
    case 'utterance':
      byId('announcement').textContent = event.text;
      break;
    case 'vocabulary':
      vocabulary.show(event);
      break;
    case 'warning':
      problem.textContent = event.message;
      break;
  }
}

function showFailure(error: unknown): void {
  problem.textContent = (error as Error).message;
  // A browser does not say whether it was the key that kept a WebSocket out.
  if (error instanceof SpeechError && error.code === 'connection_failed') byId('key-field').hidden = false;
}

/** Makes a button the one that stops, and returns the function that undoes it. */
function turnIntoStop(button: HTMLButtonElement): () => void {
  const label = button.querySelector('span') as HTMLElement;
  const showAs = (text: string | null, isRunning: boolean): void => {
    label.textContent = text;
    button.classList.toggle('running', isRunning);
    for (const other of [speakButton, sampleButton, fileButton]) other.disabled = isRunning && other !== button;
  };
  const { textContent } = label;
  showAs('Stop', true);
  return () => showAs(textContent, false);
}

async function follow(own: Run, stream: SpeechStream): Promise<void> {
  own.stream = stream;
  for await (const event of stream) show(event);
}

async function start(button: HTMLButtonElement, own: Run, perform: (own: Run) => Promise<void>): Promise<void> {
  run = own;
  const restore = turnIntoStop(button);
  for (const view of [graphs, transcript, latencies]) view.clear();
  problem.textContent = '';
  status.textContent = button === speakButton ? 'Waiting for the microphone…' : 'Connecting…';
  try {
    await perform(own);
    const wordCount = own.stream?.words.length ?? 0;
    status.textContent = wordCount > 0 ? `Finished: ${counted(wordCount, 'word')}` : 'Finished: no speech was heard';
  } catch (error) {
    status.textContent = '';
    showFailure(error);
  }
  run = undefined;
  restore();
}

/** The first press waits for the last words, and the second does not. */
function stop(own: Run): void {
  if (!own.stream) return;
  if (own.isLive) own.stream.end();
  else own.stream.close();
  own.isLive = false;
  status.textContent = 'Finishing…';
}

function transcribeFile(file: File | undefined): void {
  if (!file) return;
  if (run) {
    problem.textContent = 'Press Stop first, then drop the file again.';
    return;
  }
  start(fileButton, { activity: `Transcribing ${file.name}…`, isLive: false }, (own) =>
    follow(own, sendFile(serverUrl, options(), file)).catch(async (error: SpeechError) => {
      const stream = error.code === 'unsupported_audio' && (await sendDecoded(serverUrl, options(), file));
      if (!stream) throw error;
      await follow(own, stream);
    }),
  );
}

function applyVocabulary(): void {
  problem.textContent = '';
  if (run?.isLive && run.stream) {
    run.stream.configure(vocabulary.settings);
    return;
  }
  // A stream of no audio gets the reply; the next real one takes the vocabulary along.
  const stream = connect(serverUrl, { ...options(), ...vocabulary.settings, retries: 0 });
  stream.on('vocabulary', show);
  stream.end().catch(showFailure);
}

for (const [button, activity, open] of [
  [speakButton, 'Listening…', listen],
  [sampleButton, 'Playing the sample…', playSample],
] as const) {
  button.addEventListener('click', () => {
    if (run) stop(run);
    else start(button, { activity, isLive: true }, async (own) => follow(own, await open(serverUrl, options())));
  });
}
fileButton.addEventListener('click', () => (run ? stop(run) : fileInput.click()));
fileInput.addEventListener('change', () => {
  transcribeFile(fileInput.files?.[0]);
  // Or choosing the same file again would be no change.
  fileInput.value = '';
});

for (const type of ['dragover', 'dragleave', 'drop'] as const) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    document.body.classList.toggle('dropping', type === 'dragover');
    if (type === 'drop') transcribeFile(event.dataTransfer.files[0]);
  });
}

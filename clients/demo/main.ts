/** The demo page: its controls start streams, and its views show their events. */
import { type ConnectOptions, connect, listen, SpeechError, type SpeechEvent, type SpeechStream } from '../index.js';
import { AccessError, checkAccess } from './access.js';
import { byId, counted } from './dom.js';
import { FileQueue } from './file-queue.js';
import { GraphView } from './graph-view.js';
import { LanguageMenu } from './language-menu.js';
import { LatencyChart } from './latency-chart.js';
import { playSample, type Source, sendDecoded, sendFile } from './recordings.js';
import { Take } from './take.js';
import { TranscriptView } from './transcript-view.js';
import { VocabularyBox } from './vocabulary-box.js';

/** What the page is busy with. */
interface Run {
  readonly name: string;
  readonly activity: string;
  readonly button: HTMLButtonElement;
  stream?: SpeechStream;
  /** It begins once the server has taken the stream. */
  take?: Take;
  /** A file is sent whole at once, so only a live stream can be ended, or take a new vocabulary. */
  isLive: boolean;
  isStopped?: boolean;
}

const serverUrl = new URL('.', location.href).href;
const [speakButton, sampleButton, fileButton, resumeButton] = ['speak', 'sample', 'choose', 'resume'].map(
  byId<HTMLButtonElement>,
);
const [fileInput, keyInput, speakersInput] = ['file', 'key', 'speakers'].map(byId<HTMLInputElement>);
const [status, problem] = ['status', 'problem'].map(byId);
const graphs = new GraphView();
const transcript = new TranscriptView(graphs);
const latencies = new LatencyChart();
const languages = new LanguageMenu();
const queue = new FileQueue();
const vocabulary = new VocabularyBox(applyVocabulary);
let run: Run | undefined;
/** What the server last refused for want of a key. */
let refused: (() => void) | undefined;

function options(): ConnectOptions {
  return {
    apiKey: keyInput.value.trim(),
    graph: true,
    language: languages.choice,
    speakers: speakersInput.checked,
    quality: (byId<HTMLSelectElement>('quality').value || undefined) as ConnectOptions['quality'],
    ...(vocabulary.entries.length > 0 && vocabulary.settings),
  };
}

function show(event: SpeechEvent, own: Run): void {
  switch (event.type) {
    case 'ready':
      status.textContent = own.activity;
      break;
    case 'reconnecting':
      status.textContent = event.cause.code === 'over_capacity' ? 'The server is full; waiting…' : 'Reconnecting…';
      break;
    case 'graph':
      graphs.update(event);
      break;
    case 'block':
      latencies.add(event);
      if (own.button === fileButton) queue.showProgress(event.audioEnd);
      break;
    case 'utterance':
      byId('announcement').textContent = event.text;
      break;
    case 'vocabulary':
      vocabulary.show(event);
      break;
    case 'warning':
      problem.textContent = `${own.name}: ${event.message}`;
      break;
  }
}

/** Returns the failure, or what lies behind it. `retry` is for when a key has been given. */
async function showFailure(failure: unknown, retry?: () => void): Promise<Error> {
  const isRefusal = failure instanceof SpeechError && failure.code === 'connection_failed';
  const error = (isRefusal && (await checkAccess(keyInput.value.trim()).catch((cause) => cause))) || failure;
  problem.textContent = error.message;
  if (error instanceof AccessError && error.fault === 'key') {
    refused = retry;
    byId('key-form').hidden = false;
    keyInput.focus();
  }
  return error;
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

async function follow(own: Run, { stream, audio }: Source): Promise<void> {
  own.stream = stream;
  for await (const event of stream) {
    // To try again would only put off the news.
    if (event.type === 'reconnecting' && !own.take) await checkAccess(keyInput.value.trim());
    if (event.type === 'ready' && !own.take) {
      own.take = new Take(own.name, audio);
      for (const view of [graphs, latencies]) view.clear();
      transcript.add(own.take);
    }
    show(event, own);
    if (own.take) transcript.show(own.take, event);
  }
}

/** Resolves to whether the server could be used. */
async function start(own: Run, perform: () => Promise<void>, retry: () => void): Promise<boolean> {
  run = own;
  const restore = turnIntoStop(own.button);
  const note = (text: string): void => transcript.following(() => own.take?.note(text));
  resumeButton.hidden = true;
  status.textContent = own.button === speakButton ? 'Waiting for the microphone…' : 'Connecting…';
  try {
    await perform();
    const wordCount = own.stream?.words.length ?? 0;
    status.textContent = wordCount > 0 ? `Finished: ${counted(wordCount, 'word')}` : 'Finished: no speech was heard';
    if (own.isStopped || wordCount === 0) note(own.isStopped ? 'Stopped here.' : 'No speech was heard.');
    return true;
  } catch (failure) {
    status.textContent = '';
    const error = await showFailure(failure, retry);
    note(error.message);
    return !(error instanceof AccessError);
  } finally {
    run = undefined;
    restore();
  }
}

/** The first press waits for the last words, and the second does not. */
function stop(own: Run): void {
  if (!own.stream) return;
  own.isStopped = !own.isLive;
  if (own.isLive) own.stream.end();
  else own.stream.close();
  own.isLive = false;
  status.textContent = 'Finishing…';
}

async function transcribeFile(own: Run, audio: File): Promise<void> {
  await follow(own, { stream: sendFile(serverUrl, options(), audio), audio }).catch(async (error: SpeechError) => {
    const stream = error.code === 'unsupported_audio' && (await sendDecoded(serverUrl, options(), audio));
    if (!stream) throw error;
    await follow(own, { stream, audio });
  });
}

/** The files wait for the user after Stop, and when the server cannot be used. */
async function workOffQueue(): Promise<void> {
  if (run) return;
  for (let file = queue.first; file; file = queue.first) {
    const own: Run = { name: file.name, activity: `Transcribing ${file.name}…`, button: fileButton, isLive: false };
    queue.beginFirst();
    const isServed = await start(own, transcribeFile.bind(null, own, file), workOffQueue);
    if (isServed || own.take) queue.dropFirst();
    else queue.putFirstBack();
    if (!isServed || own.isStopped) break;
  }
  resumeButton.hidden = !queue.first;
}

function enqueue(files: FileList | null): void {
  for (const file of Array.from(files ?? [])) queue.add(file);
  if (!run) {
    problem.textContent = '';
    transcript.turnToEnd();
  }
  workOffQueue();
}

function applyVocabulary(): void {
  problem.textContent = '';
  if (run?.isLive && run.stream) {
    run.stream.configure(vocabulary.settings);
    return;
  }
  // A stream of no audio gets the reply; the next real one takes the vocabulary along.
  const stream = connect(serverUrl, { ...options(), ...vocabulary.settings, retries: 0 });
  stream.on('vocabulary', (reply) => vocabulary.show(reply));
  stream.end().catch((error) => showFailure(error, applyVocabulary));
}

const listenAsSource = async (url: string, own: ConnectOptions): Promise<Source> => ({
  stream: await listen(url, own),
});

for (const [button, name, activity, open] of [
  [speakButton, 'Microphone', 'Listening…', listenAsSource],
  [sampleButton, 'Sample', 'Playing the sample…', playSample],
] as const) {
  const begin = async (): Promise<void> => {
    const own: Run = { name, activity, button, isLive: true };
    problem.textContent = '';
    transcript.turnToEnd();
    if (await start(own, async () => follow(own, await open(serverUrl, options())), begin)) workOffQueue();
    else resumeButton.hidden = !queue.first;
  };
  button.addEventListener('click', () => (run ? stop(run) : begin()));
}
fileButton.addEventListener('click', () => (run ? stop(run) : fileInput.click()));
resumeButton.addEventListener('click', () => enqueue(null));
fileInput.addEventListener('change', () => {
  enqueue(fileInput.files);
  // Or choosing the same file again would be no change.
  fileInput.value = '';
});

byId('language').addEventListener('change', () => {
  const language = languages.choice;
  if (run?.isLive && language) run.stream?.configure({ language });
});
// A server that wants a key tells its languages once it has one.
checkAccess('').then(
  (codes) => languages.offer(codes),
  () => {},
);

byId('key-form').addEventListener('submit', async (event) => {
  event.preventDefault();
  try {
    languages.offer(await checkAccess(keyInput.value.trim()));
  } catch (error) {
    problem.textContent = (error as Error).message;
    return;
  }
  problem.textContent = '';
  status.textContent = 'The key is accepted.';
  byId('key-form').hidden = true;
  if (!run) refused?.();
  refused = undefined;
});

for (const type of ['dragover', 'dragleave', 'drop'] as const) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    document.body.classList.toggle('dropping', type === 'dragover');
    if (type === 'drop') enqueue(event.dataTransfer.files);
  });
}

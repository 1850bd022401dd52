/** Finds the recordings in what is dropped or chosen. */
import type { NamedFile } from '../streams/file-queue.js';

/** Browsers give no type to many of these, and give one of audio to playlists. */
const RECORDING_NAME =
  /\.(wave?|flac|mp[234]|og[agv]|opus|web[am]|m4[abv]|mov|3gp|mk[av]|aac|amr|aif[fc]?|caf|wm[av]|asf|au|snd|w64|rf64|bwf|sph|m2ts?|mpe?g|vob|flv|f4v)$/i;
/** MPEG-TS, whose packets start with this byte, or else TypeScript. */
const TRANSPORT_STREAM = { name: /\.m?ts$/i, packetBytes: 188, mark: 0x47 };

const byName = new Intl.Collator('en', { numeric: true }).compare;

export interface Finds {
  readonly recordings: NamedFile[];
  /** What a user should know about each folder. */
  readonly notes: string[];
}

const isHidden = (path: string): boolean => /\/\./.test(path);

async function isRecording({ name, file }: NamedFile): Promise<boolean> {
  if (!TRANSPORT_STREAM.name.test(name)) return RECORDING_NAME.test(name);
  const { packetBytes, mark } = TRANSPORT_STREAM;
  const bytes = new Uint8Array(await file.slice(0, 3 * packetBytes).arrayBuffer());
  // A camcorder puts four bytes before each packet.
  return [0, 4].some((lead) => [0, 1, 2].every((packet) => bytes[lead + packet * (packetBytes + lead)] === mark));
}

async function walk(entry: FileSystemEntry): Promise<NamedFile[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ name: entry.fullPath.slice(1), file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: NamedFile[] = [];
  // It gives a hundred at a time.
  const read = (): Promise<FileSystemEntry[]> => new Promise((resolve, reject) => reader.readEntries(resolve, reject));
  for (let batch = await read(); batch.length > 0; batch = await read()) {
    for (const child of batch) if (!isHidden(`/${child.name}`)) files.push(...(await walk(child)));
  }
  return files;
}

async function sift(folder: string, files: readonly NamedFile[]): Promise<Finds> {
  const visible = files.filter(({ name }) => !isHidden(name)).sort((a, b) => byName(a.name, b.name));
  const verdicts = await Promise.all(visible.map(isRecording));
  const recordings = visible.filter((_, index) => verdicts[index]);
  const others = visible.filter((_, index) => !verdicts[index]).map(({ name }) => name);
  const listed =
    others.length > 3 ? `${others.slice(0, 3).join(', ')} and ${others.length - 3} more` : others.join(', ');
  if (recordings.length === 0) return { recordings, notes: [`The folder ${folder} has no recordings.`] };
  return { recordings, notes: others.length > 0 ? [`Left out what is no recording: ${listed}.`] : [] };
}

/** A file that is given by itself is tried whatever its name. */
export function findInFiles(files: readonly File[]): Promise<Finds> {
  const [folder] = files[0]?.webkitRelativePath.split('/') ?? [];
  const named = files.map((file) => ({ name: file.webkitRelativePath || file.name, file }));
  return folder ? sift(folder, named) : Promise.resolve({ recordings: named, notes: [] });
}

/** It must be called during the event, after which the items are gone. */
export async function findInDrop({ items }: DataTransfer): Promise<Finds> {
  const searches = Array.from(items, (item): Promise<Finds> => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (!entry?.isDirectory) return findInFiles(file ? [file] : []);
    return walk(entry)
      .then((files) => sift(entry.name, files))
      .catch(({ message }) => ({ recordings: [], notes: [`The folder ${entry.name} cannot be read. ${message}`] }));
  });
  const finds = await Promise.all(searches);
  return { recordings: finds.flatMap(({ recordings }) => recordings), notes: finds.flatMap(({ notes }) => notes) };
}

import { Cluster } from './mending/cluster.js';
import { halve } from './mending/halving.js';
import { merge } from './mending/merging.js';
import type { Passage } from './mending/passage.js';
import { MENDING_TUNING, SPEAKER_TUNING } from './tuning.js';
import { findTurns } from './turns.js';
import type { Mean } from './voice.js';

/** Each can find one more speaker within each voice. */
const MAX_ROUNDS = 2;

/** Lets the thread's other work run, if that is due. */
export type Breather = () => Promise<void>;

/** The speaker of each word of a recording. Given voices keep their places, and the others follow as they first speak. */
export async function relabel(
  passages: readonly Passage[],
  liveVoices: readonly Mean[],
  maxSpeakers: number,
  breathe: Breather,
): Promise<Uint8Array> {
  const speakers = new Uint8Array(passages.reduce((count, { places }) => count + places.length, 0));
  if (liveVoices.length === 0) return speakers;
  const voices = await findVoices(passages, liveVoices, Math.max(maxSpeakers, liveVoices.length), breathe);
  const order = voices.flatMap(({ isGiven }, voice) => (isGiven ? voice : []));
  let wordCount = 0;
  for (const passage of passages) {
    await breathe();
    const turns = findTurns(passage.unpackSounds(), voices, false);
    const voiceAt = turns.flatMap(({ first, end, voice }) => new Array<number>(end - first).fill(voice));
    for (const place of passage.places) {
      const voice = voiceAt.at(place);
      if (voice !== undefined && !order.includes(voice)) order.push(voice);
      speakers[wordCount] = voice === undefined ? (speakers[wordCount - 1] ?? 0) : order.indexOf(voice);
      wordCount++;
    }
  }
  return speakers;
}

/** A live voice may hold two speakers, or only a part of one. So each is halved, and what belongs together is merged. */
async function findVoices(
  passages: readonly Passage[],
  live: readonly Mean[],
  maxCount: number,
  breathe: Breather,
): Promise<Mean[]> {
  let clusters = await gather(passages, live, breathe);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const halves: Mean[] = [];
    for (const { voice, sample } of clusters) {
      await breathe();
      halves.push(...((voice.isGiven ? undefined : halve(sample)) ?? [voice]));
    }
    const voices = await merge(await gather(passages, halves, breathe), maxCount, breathe);
    const hasGrown = voices.length > clusters.length;
    clusters = await gather(passages, voices, breathe);
    if (!hasGrown) break;
  }
  return merge(clusters, maxCount, breathe);
}

/** Gives each stretch of the recording to one of the voices. */
async function gather(passages: readonly Passage[], voices: readonly Mean[], breathe: Breather): Promise<Cluster[]> {
  const clusters = voices.map((voice) => new Cluster(voice));
  let before: Cluster | undefined;
  for (const passage of passages) {
    await breathe();
    const sounds = passage.unpackSounds();
    for (const turn of findTurns(sounds, voices, false)) {
      for (let first = turn.first, end = first + 1, seconds = 0; first < turn.end; end++) {
        seconds += sounds[end - 1].weight;
        const goesOn = end < turn.end && sounds[end].pauseSeconds < MENDING_TUNING.openingSeconds;
        if (goesOn && seconds < SPEAKER_TUNING.stretchSeconds) continue;
        clusters[turn.voice].add(sounds.slice(first, end), before);
        before = clusters[turn.voice];
        [first, seconds] = [end, 0];
      }
    }
  }
  return clusters;
}

import { BeamSearch, type Emission, type ScoredTokens, type SearchTask, type SearchTools } from './beam-search.js';
import { type Form, formsOf, lettersOf } from './forms.js';
import { isSpoken } from './tokens.js';
import { TUNING } from './tuning.js';

/** Speech that is still unwritten after so many new starts is left so. */
const MAX_DEPTH = 3;

/** Encodes some frames of the window again with nothing around them, and tells where each then lies. */
export type HearAlone = (startFrame: number, endFrame: number) => SearchTask['frameAt'];

/**
 * The predictor can stick on blanks, above all after a full stop, and so drop whole sentences. Wherever there is speech
 * and no token, one that has read nothing searches those frames again. The encoder can stick too, once its left
 * context has taken speech for silence.
 */
export function searchWithRestarts(
  tools: SearchTools,
  task: SearchTask,
  hearAlone?: HearAlone,
  depth = 0,
): ScoredTokens[] {
  const texts = new BeamSearch(tools, task).run();
  if (depth === MAX_DEPTH || texts.length === 0) return texts;
  const spoken = texts[0].emissions.filter(({ text }) => isSpoken(text));
  const { forms } = formsOf(texts[0].emissions);
  const found = [undefined, ...spoken].flatMap((before, index) => {
    const after: Emission | undefined = spoken[index];
    const [startFrame, endFrame] = [before?.endFrame ?? task.startFrame, after?.startFrame ?? task.endFrame];
    const speechFrames = task.speechIn(startFrame, endFrame);
    if (speechFrames < TUNING.lostFrames) return [];
    const gap = {
      ...task,
      startFrame,
      endFrame,
      root: tools.paths.fresh(),
      isFinal: task.isFinal || after !== undefined,
    };
    const search = (frameAt: SearchTask['frameAt']): (readonly Emission[])[] => {
      const [{ emissions }] = searchWithRestarts(tools, { ...gap, frameAt }, undefined, depth + 1);
      return isCredible(emissions, task) && !isCopy(emissions, forms) ? [emissions] : [];
    };
    // With no token before them, a new start would find the same.
    const restarted = task.root.isFresh && !before ? [] : search(task.frameAt);
    return restarted.length === 0 &&
      hearAlone &&
      speechFrames >= TUNING.reheardFrames[spoken.length > 0 ? 'gap' : 'window']
      ? search(hearAlone(startFrame, endFrame))
      : restarted;
  });
  return texts.map((text) => ({ ...text, emissions: found.reduce(withInserted, text.emissions) }));
}

function isCredible(emissions: readonly Emission[], task: SearchTask): boolean {
  const spoken = emissions.filter(({ text }) => isSpoken(text));
  if (spoken.length === 0) return false;
  const logProb = spoken.reduce((sum, emission) => sum + emission.logProb, 0);
  const speech = task.speechIn(spoken[0].startFrame, spoken[spoken.length - 1].endFrame);
  return logProb >= TUNING.leastFoundLogProb * spoken.length && speech > 0;
}

/** A word's tokens may lie beside its sound, in which a new start then finds it again. */
function isCopy(emissions: readonly Emission[], forms: readonly Form[]): boolean {
  const [found, ...others] = formsOf(emissions).forms;
  const next = forms.findIndex(({ startFrame }) => startFrame > found.startFrame);
  const neighbours = next < 0 ? forms.slice(-1) : forms.slice(Math.max(0, next - 1), next + 1);
  return others.length === 0 && neighbours.some((form) => lettersOf([form]) === lettersOf([found]));
}

/** A mark that came late stays with the word before. A rival that has words of its own there keeps them. */
function withInserted(emissions: readonly Emission[], found: readonly Emission[]): readonly Emission[] {
  const [startFrame, lastFrame] = [found[0].startFrame, found[found.length - 1].startFrame];
  const next = emissions.findIndex(
    (emission) => emission.startFrame >= startFrame && (isSpoken(emission.text) || emission.text.startsWith(' ')),
  );
  if (next < 0) return [...emissions, ...found];
  return emissions[next].startFrame < lastFrame ? emissions : emissions.toSpliced(next, 0, ...found);
}

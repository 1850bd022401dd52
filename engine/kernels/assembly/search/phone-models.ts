import { PhoneModel, PhoneModels } from './generated/layouts';
import { bestLane, IMPOSSIBLE } from './workspace';

/** The `PhoneModel` of a phone between two others. */
// @inline
export function modelInContext(models: PhoneModels, position: i32, phone: i32, left: i32, right: i32): usize {
  const phoneCount = models.phoneCount;
  const context = ((position * phoneCount + phone) * phoneCount + left) * (phoneCount + 1) + right;
  return models.models + load<u32>(models.contexts + (context << 2));
}

export function transitionsOf(models: PhoneModels, model: usize): usize {
  return models.topologies + PhoneModel.at(model).topology;
}

function tiedStateScore(acousticScores: usize, tiedState: usize): usize {
  return acousticScores + ((<usize>load<u16>(tiedState)) << 2);
}

// @inline
export function firstStateScore(model: usize, acousticScores: usize): f32 {
  return load<f32>(tiedStateScore(acousticScores, model + PhoneModel.BYTES));
}

/** The acoustic scores of one group of a model's states. */
// @inline
export function groupScores(model: usize, group: i32, acousticScores: usize): v128 {
  const tiedStates = model + PhoneModel.BYTES + (group << 3);
  let scores = v128.load32_zero(tiedStateScore(acousticScores, tiedStates));
  scores = v128.load32_lane(tiedStateScore(acousticScores, tiedStates + 2), scores, 1);
  scores = v128.load32_lane(tiedStateScore(acousticScores, tiedStates + 4), scores, 2);
  return v128.load32_lane(tiedStateScore(acousticScores, tiedStates + 6), scores, 3);
}

/** No phone but silence can start this frame with a better score. */
export function bestSoundScore(models: PhoneModels, acousticScores: usize): f32 {
  const end = acousticScores + (models.endSoundState << 2);
  let address = acousticScores + (models.firstSoundState << 2);
  let best = f32x4.splat(IMPOSSIBLE);
  for (; address + 16 <= end; address += 16) best = f32x4.pmax(best, v128.load(address));
  for (; address < end; address += 4) best = f32x4.pmax(best, v128.load32_splat(address));
  return bestLane(best);
}

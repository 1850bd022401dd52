import { PhoneModel, PhoneModels, POSITION_ALONE } from './generated/layouts';
import { bestLane, IMPOSSIBLE } from './workspace';

/** The contexts of a phone that the pass reaches from `behind`. Add the phone ahead to get one. */
// @inline
export function contextsAfter(models: PhoneModels, position: i32, phone: i32, behind: i32): i32 {
  const width = models.phoneCount + 1;
  return ((position * models.phoneCount + phone) * width + behind) * width;
}

/** The address of a `PhoneModel`. */
// @inline
export function modelOf(models: PhoneModels, context: i32): usize {
  return models.models + load<u32>(models.contexts + (context << 2));
}

// @inline
export function fillerModel(models: PhoneModels, phone: i32): usize {
  return modelOf(models, contextsAfter(models, POSITION_ALONE, phone, models.silencePhone) + models.silencePhone);
}

export function transitionsOf(models: PhoneModels, model: usize): usize {
  return models.topologies + PhoneModel.at(model).topology;
}

function tiedStateScore(acousticScores: usize, tiedState: usize): usize {
  return acousticScores + ((<usize>load<u16>(tiedState)) << 2);
}

// @inline
export function firstStateScore(firstStates: usize, context: i32, acousticScores: usize): f32 {
  return load<f32>(tiedStateScore(acousticScores, firstStates + (context << 1)));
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

import type { Compiled } from '../../model/bundle.js';
import { type FeatureConfig, ModelError, type SphinxAcousticModel } from '../../model/sources.js';
import { POSITION_ALONE } from '../layout.js';
import { compilePhoneModels, type PhoneModelsShape } from '../phone-models.js';
import { Mixtures, type MixturesShape } from './mixtures.js';
import { Triphones } from './triphones.js';

const MAX_STATES = 0xffff;

export interface SphinxShape {
  readonly features: FeatureConfig;
  readonly featureTransform?: readonly (readonly number[])[];
  readonly mixtures: MixturesShape;
  readonly silenceStates: readonly number[];
}

export function compileSphinxAcoustics(
  folder: string,
  model: SphinxAcousticModel,
): { phones: Compiled<PhoneModelsShape>; sphinx: Compiled<SphinxShape> } {
  const mixtures = new Mixtures(model);
  const triphones = new Triphones(folder, model, (tiedStates) => mixtures.indexOf(tiedStates));
  // A first round only finds out which states there are.
  compilePhoneModels(triphones);
  mixtures.fixIndices();
  const { shape, sections } = mixtures.compile();
  if (shape.stateCount > MAX_STATES) {
    throw new ModelError(
      folder,
      `the model needs ${shape.stateCount} tied states; at most ${MAX_STATES} are supported.`,
    );
  }
  const { features, featureTransform } = model;
  const { silence } = triphones;
  const silenceStates = triphones.inContext(POSITION_ALONE, silence, silence, silence).tiedStates;
  return {
    phones: compilePhoneModels(triphones),
    sphinx: {
      shape: { features, featureTransform, mixtures: shape, silenceStates },
      sections,
    },
  };
}

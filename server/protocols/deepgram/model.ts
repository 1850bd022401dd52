import type { ModelFacts } from '../../recognition/service.js';

/** Typed clients need the field, and models here have no such id. */
export const MODEL_UUID = '00000000-0000-0000-0000-000000000000';

export function modelInfoOf({ name }: ModelFacts): object {
  return { name, version: '', arch: 'backpass' };
}

import { type LanguageFacts, languageOn } from '../../cluster-runtime/model-facts.js';
import { ANY_LANGUAGE, ENGLISH_CODE } from '../../engine/text/languages.js';
import { toStreamError } from '../recognition/failures.js';

/**
 * The setting for the tags that another service's client gives, or none if that leaves the choice to the server.
 * Languages that are named narrow a wish for detection. Throws a `StreamError`.
 */
export function readLanguages(tags: readonly string[], model: LanguageFacts): string | undefined {
  const given = tags.filter(Boolean);
  if (given.length === 0) return undefined;
  const named = given.filter((tag) => !/^(multi|auto)$/i.test(tag)).map((tag) => tag.replace(/^eng$/i, ENGLISH_CODE));
  try {
    return languageOn(model, named.join(',') || ANY_LANGUAGE);
  } catch (error) {
    throw toStreamError(error);
  }
}

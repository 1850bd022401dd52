import type { ModelFacts } from '../../recognition/service.js';

/** The answer to `describe`. Home Assistant offers a model only to assistants of its `languages`. */
export function infoOf(model: ModelFacts, language: string | undefined): object {
  const about = { attribution: { name: 'Backpass', url: '' }, installed: true, version: null };
  const languages = language ? [language] : model.languages;
  const models = [{ name: model.name, description: model.name, ...about, languages }];
  return { asr: [{ name: 'Backpass', description: 'Speech to text by Backpass', ...about, models }] };
}

import { readFileSync } from 'node:fs';
import type { Build } from './build.js';
import { BOOSTED_WORD, SPEECH } from './fixtures.js';

/** "bed" and "zoo" are in the dictionary alone, and "gamora" in the text. The rest have to be guessed. */
const BOOST = [BOOSTED_WORD, ...'bed zoo gamora tooth nate matters wend tea hoof rotate zebra thank'.split(' ')];

/** What a bundle makes of a recording, through the library. Each way of hearing it reads other sections. */
export async function hear(build: Build, model: string) {
  const { Transcriber } = await build.library();
  const speech = readFileSync(SPEECH);
  const transcriber = await Transcriber.start({ model, workers: 1 });
  const wordsOf = async (options: Parameters<typeof transcriber.transcribe>[1]): Promise<string> =>
    (await transcriber.transcribe(speech, options)).words.map(({ word }) => word).join(' ');
  try {
    const { vocabulary } = await transcriber.transcribe(speech, { boost: BOOST, lastPass: 'forward' });
    return {
      guessed: vocabulary?.guessed.map(({ word, phones }) => `${word} ${phones}`),
      words: {
        forward: await wordsOf({ lastPass: 'forward' }),
        fast: await wordsOf({ quality: 'fast' }),
        balancedSearch: await wordsOf({ quality: 'balanced', lastPass: 'backward' }),
        bestSearch: await wordsOf({ quality: 'best', lastPass: 'backward' }),
        balanced: await wordsOf({ quality: 'balanced' }),
        best: await wordsOf({ quality: 'best' }),
      },
    };
  } finally {
    await transcriber.close();
  }
}

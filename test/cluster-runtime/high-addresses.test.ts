import { describe, expect, it } from 'vitest';
import { Runtime, type RuntimeOptions } from '../../dist/cluster-runtime/runtime.js';
import { excerpt } from '../support/sounds.js';
import { recording } from '../support/speech.js';
import { open } from './support.js';

const speech = excerpt(recording('go-forward').samples, 0.3, 1.5);

async function hear(options: RuntimeOptions) {
  const runtime = await Runtime.start({ workers: 2, clusters: 2, maxSessions: 1, ...options });
  try {
    const { session, events, finished } = open(runtime, { speakers: true });
    await session.configureVocabulary({ boost: ['forward', 'Zorblat'] });
    session.write(speech);
    session.end();
    await finished;
    return events.flatMap((event) =>
      event.type === 'utterance' ? [event.words] : event.type === 'error' ? [event] : [],
    );
  } finally {
    await runtime.close();
  }
}

describe.each(['neural', 'sphinx'])('with all of %s above 2 GiB', (model) => {
  let usual: ReturnType<typeof hear> | undefined;

  it.each([
    ['auto', 3.25 * 2 ** 30],
    ['wasm', 2 ** 31],
  ] as const)('the %s kernels give the same words, times and confidences', async (kernels, firstAddress) => {
    usual ??= hear({ model });
    expect((await usual).flat()).toMatchObject([{ word: 'go' }, { word: 'forward' }, ...(await usual).flat().slice(2)]);
    expect(await hear({ model, kernels, firstAddress })).toEqual(await usual);
  });
});

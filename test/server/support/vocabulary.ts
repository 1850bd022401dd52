import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { applyTranscript, type Word } from '../../../dist/clients/index.js';
import { type Server, serve } from '../../../dist/server/index.js';
import type { Variant } from '../../support/engine.js';
import { excerpt, join, noise, silence } from '../../support/sounds.js';
import { recording } from '../../support/speech.js';
import { s16le } from './bytes.js';
import { TestClient } from './client.js';

const [command, sentence] = ['go-forward', 'austen-0880'].map((id) => s16le(recording(id).samples));
const PHRASES = ['go forward ten meters', 'go backward ten meters', 'turn left', 'stop'];

export function describeVocabularies(variants: Variant[]) {
  describe.each(variants)('$model, $quality', ({ model, quality }) => {
    let server: Server;
    beforeAll(async () => {
      server = await serve({ port: 0, workers: 2, clusters: 2, model, quality });
    });
    afterAll(() => server.close());

    const connect = () => TestClient.connect(`${server.url}?encoding=s16le&graph=true`);
    const stream = async (vocabulary: object, ...items: (Uint8Array | object)[]) =>
      (await connect()).send({ type: 'configure', ...vocabulary }, ...items).end();
    const textsOf = (client: TestClient) => client.all('utterance').map(({ text }) => text);

    it('hears a listed phrase, and other speech as [unk], in every message and beside an open session', async () => {
      const [restricted, open] = await Promise.all([
        stream({ phrases: PHRASES }, command, { type: 'flush' }, sentence),
        stream({}, sentence),
      ]);
      expect(textsOf(restricted)).toEqual(['Go forward ten meters.', '[unk]']);
      expect(restricted.all('transcript').reduce<Word[]>(applyTranscript, [])).toEqual(restricted.words);
      const shown = JSON.stringify(restricted.messages).match(/(?<="word":")[^"]+/g);
      const allowed = ['[unk]', ...PHRASES.flatMap((phrase) => phrase.split(' '))];
      expect(shown?.filter((word) => !allowed.includes(word))).toEqual([]);
      expect(open.text).toContain('young man');
    });

    it('follows a grammar, and gives its spelling back', async () => {
      const grammar = 'public <move> = go (FORWARD | BACK) <n> metres; <n> = 2 | 10 | 30;';
      const client = await stream({ grammar }, command);
      expect(textsOf(client)).toEqual(['Go FORWARD 10 metres.']);
      expect(client.text).toBe('go forward ten metres');
    });

    it
      .runIf(model !== 'sphinx')
      .each([
        [{ grammar: 'public <move> = [please] go (forward | back) <digit>+ metres; <digit> = one | two | three;' }],
        [{ phrases: ['go backward ten meters'] }],
        [{ phrases: ['go forward ten minutes'] }],
        [{ phrases: ['go forward meters'] }],
      ])('takes no command that differs in one word: %j', async (vocabulary) => {
      expect(textsOf(await stream(vocabulary, command))).toEqual(['[unk]']);
    });

    it.runIf(model === 'neural' && quality === 'best')('checks each word at quality balanced too', async () => {
      const client = await TestClient.connect(`${server.url}?encoding=s16le&quality=balanced`);
      await client.send({ type: 'configure', phrases: ['go forward one metres'] }, command).end();
      expect(client.text).toBe('[unk]');
    });

    it.runIf(model !== 'sphinx' && quality === 'best')(
      'is less sure of a word that it did not quite hear',
      async () => {
        const { words } = await stream({ phrases: ['go forward tin meters'] }, command);
        expect(words.map(({ word, confidence }) => [word, confidence > 0.6])).toEqual([
          ['go', true],
          ['forward', true],
          ['tin', false],
          ['meters', true],
        ]);
      },
    );

    it.runIf(model !== 'sphinx' && quality === 'best')(
      'finds a tightly cut word among short commands, and takes neither another word nor a noise for one',
      async () => {
        const phrases = ['two', 'ten', 'turn', 'up', 'no'];
        const { samples } = recording('go-forward');
        const hear = async (sound: Float32Array) => (await stream({ phrases }, s16le(sound))).text;
        expect(await hear(excerpt(samples, 1.25, 1.5))).toBe('ten');
        expect(await hear(excerpt(samples, 1.53, 2.15))).toBe('[unk]');
        for (const sound of [silence(0.3), noise(0.3, 0.2), join(silence(0.5), noise(0.2, 0.3, 0.9), silence(0.5))]) {
          expect(await hear(sound)).toBe('');
        }
      },
    );

    it('takes a boosted word that no dictionary has, by a guess or as it is given', async () => {
      const guessed = await stream({ boost: [{ phrase: 'Meeturz', weight: 10 }] }, command);
      expect(guessed.all('vocabulary')).toMatchObject([{ guessed: [{ word: 'Meeturz' }], rejected: [] }]);
      expect(textsOf(guessed)[0]).toContain('Meeturz');
      const given = await stream(
        { boost: [{ phrase: 'Xq7', weight: 10 }], pronunciations: { Xq7: 'M IY T ER Z' } },
        command,
      );
      expect(textsOf(given)).toEqual([expect.stringMatching(/^Go forward \w+ Xq7\.$/)]);
    });

    it('changes and clears its vocabulary in mid-stream', async () => {
      const set = (phrases: string[]) => ({ type: 'configure', phrases });
      const client = await stream({ phrases: ['stop'] }, command, set(PHRASES), command, set([]), sentence);
      expect(textsOf(client)).toEqual([
        '[unk]',
        'Go forward ten meters.',
        expect.stringMatching(/^He .* young man\.$/),
      ]);
      expect(client.all('vocabulary')).toHaveLength(3);
    });

    it('keeps what it had when a vocabulary is refused', async () => {
      const client = await stream({ phrases: ['stop'] }, { type: 'configure', grammar: 'public <a> = (go;' }, command);
      expect(client.all('warning')).toMatchObject([
        { code: 'invalid_setting', message: expect.stringContaining('line 1') },
      ]);
      expect(client.text).toBe('[unk]');
    });
  });
}

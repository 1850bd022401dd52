import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { appears, dropRecording, dropStalled, finishes, press, shownText, visit } from './page.js';

const says = (page: Page, text: string | RegExp) => appears(page.locator('#vocabulary-reply li'), text);
const inForce = (page: Page) => page.locator('#vocabulary-reply .in-force').allTextContents();
const NOT_YET = 'not in force yet';

describe('the vocabulary box shows what is in force', () => {
  it('when it is edited, applied, refused or taken along by a recording', async () => {
    const page = await visit();
    await page.fill('#phrases', 'go forward\nKubernetes\n???');
    await says(page, NOT_YET);
    expect(await inForce(page)).toEqual(['In force: no vocabulary.']);
    await press(page, 'Apply');
    await says(page, 'Left out “???”');
    const boosted = ['In force: “go forward”, “Kubernetes” made likelier.'];
    expect(await inForce(page)).toEqual(boosted);
    expect(await page.textContent('#vocabulary-reply')).not.toContain(NOT_YET);

    // More than a list may have. Typing them would take long.
    await page.locator('#phrases').evaluate((box: HTMLTextAreaElement) => {
      box.value = Array.from({ length: 10_001 }, (_, index) => index).join('\n');
    });
    await press(page, 'Apply');
    await says(page, 'Not applied');
    expect(await inForce(page)).toEqual(boosted);

    await page.fill('#phrases', 'go forward');
    await page.check('#restrict');
    await says(page, NOT_YET);
    await dropRecording(page, 'go-forward');
    await finishes(page);
    expect(await inForce(page)).toEqual(['In force: only “go forward”; other speech is [unk].']);
    expect(await shownText(page)).toContain('[unk]');

    await page.reload();
    expect(await page.inputValue('#phrases')).toBe('go forward');
    await says(page, NOT_YET);
  });

  it('for a file that is under way, and for the next', async () => {
    const page = await visit();
    await dropStalled(page);
    await page.fill('#phrases', 'Dashwood');
    await press(page, 'Apply');
    await says(page, 'from the next recording');
    expect(await inForce(page)).toEqual([
      'In force for stalled.wav, to its end: no vocabulary.',
      'In force from the next recording: “Dashwood” made likelier.',
    ]);
  });

  it('while the microphone is on', async () => {
    const page = await visit(undefined, { permissions: ['microphone'] });
    await page.fill('#phrases', 'Dashwood');
    await press(page, 'Speak');
    await says(page, 'In force: “Dashwood”');
    await page.fill('#phrases', '');
    await says(page, NOT_YET);
    await press(page, 'Apply');
    await says(page, 'In force: no vocabulary.');
    expect(await page.getByRole('status').textContent()).toBe('Listening…');
  });
});

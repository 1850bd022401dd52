import type { ConnectOptions } from '../../index.js';
import { byId, html } from '../dom.js';
import type { ServerWatch } from '../streams/server-watch.js';
import { LanguageMenu } from './language-menu.js';
import { remember } from './remember.js';

const MAX_SPEAKERS = 20;

/** The menus that say how to listen. */
export class Choices {
  private readonly languages = new LanguageMenu();
  private readonly quality = byId<HTMLSelectElement>('quality');
  private readonly speakers = byId<HTMLSelectElement>('speakers');

  constructor(private readonly server: ServerWatch) {
    for (let value = 1; value <= MAX_SPEAKERS; value++) {
      this.speakers.append(html('option', { value }, value === 1 ? '1' : `at most ${value}`));
    }
    for (const menu of [this.quality, this.speakers]) remember(menu);
    server.onCheck(() => this.languages.offer(server.languages));
  }

  get options(): ConnectOptions {
    const { value } = this.speakers;
    return {
      apiKey: this.server.key,
      language: this.languages.choice,
      quality: (this.quality.value || undefined) as ConnectOptions['quality'],
      ...(value !== 'off' && { speakers: true, mend: true, maxSpeakers: Number(value) || undefined }),
    };
  }
}

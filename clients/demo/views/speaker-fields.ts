import { nameOf } from '../../output/text.js';
import { byId, counted, html, setChildren, setText } from '../dom.js';
import type { Shelf } from '../takes/shelf.js';
import type { Take } from '../takes/take.js';
import { colourAs } from './paragraph-view.js';

const MAX_NAME_LENGTH = 40;

/** A field for the name of each of a take's speakers. */
export class SpeakerFields {
  private readonly box = byId('speaker-names');
  private readonly fields = new Map<number, HTMLInputElement>();
  private take?: Take;

  constructor(private readonly shelf: Shelf) {}

  draw(take?: Take): void {
    this.take = take;
    const people = new Set<number>();
    const fields = take?.speakers.map((speaker) => {
      const field = this.fields.get(speaker) ?? this.create(speaker);
      const name = take.names.get(speaker) ?? '';
      if (field.value.trim() !== name) field.value = name;
      people.add(take.personOf(speaker));
      colourAs(field, take.personOf(speaker));
      return field;
    });
    setChildren(this.box, fields ?? []);
    setText(byId('speaker-count'), people.size > 0 ? counted(people.size, 'speaker') : '');
  }

  private create(speaker: number): HTMLInputElement {
    const placeholder = nameOf({ speaker });
    const attributes = {
      class: 'speaker-name',
      placeholder,
      'aria-label': `Name of ${placeholder}`,
      maxlength: MAX_NAME_LENGTH,
      autocomplete: 'off',
    };
    const field = html('input', attributes) as HTMLInputElement;
    field.addEventListener('input', () => {
      this.shelf.write(this.take as Take, [{ kind: 'name', key: speaker, value: field.value.trim() || undefined }]);
    });
    this.fields.set(speaker, field);
    return field;
  }
}

import { byId } from '../dom.js';
import { type Finds, findInDrop, findInFiles } from './dropped-files.js';

/** Hands over the recordings that are chosen in a dialog, or dropped anywhere on the page. */
export function onFiles(take: (finds: Finds) => void): void {
  for (const input of ['file', 'folder'].map(byId<HTMLInputElement>)) {
    input.addEventListener('change', () => {
      findInFiles(Array.from(input.files ?? [])).then(take);
      // Or choosing the same file again would be no change.
      input.value = '';
    });
  }
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      document.body.classList.toggle('dropping', type === 'dragover');
      if (type === 'drop') findInDrop(event.dataTransfer).then(take);
    });
  }
}

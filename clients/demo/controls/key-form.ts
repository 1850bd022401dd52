import { byId, setText } from '../dom.js';
import type { ServerWatch } from '../streams/server-watch.js';

export function typedKey(): string {
  return byId<HTMLInputElement>('key').value.trim();
}

/** Shows the form for as long as the server refuses the key. */
export function askForKey(server: ServerWatch): void {
  const form = byId('key-form');
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    server.check();
  });
  server.onCheck(() => {
    const refusal = server.fault?.fault === 'key' ? server.fault.message : '';
    const wasHidden = form.hidden;
    setText(byId('key-refusal'), refusal);
    form.hidden = !refusal;
    if (form.hidden !== wasHidden) byId(refusal ? 'key' : 'speak').focus();
  });
}

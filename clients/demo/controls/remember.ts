type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

/** Gives a control the value that it had at the last visit. Where the browser refuses storage, it has its default. */
export function remember(control: Control): void {
  const key = `backpass ${control.id}`;
  const field = control.type === 'checkbox' ? 'checked' : 'value';
  try {
    const saved = localStorage.getItem(key);
    if (saved !== null) Object.assign(control, { [field]: JSON.parse(saved) });
  } catch {}
  // The server may no longer offer that choice.
  if (control instanceof HTMLSelectElement && control.selectedIndex < 0) control.selectedIndex = 0;
  control.addEventListener('input', () => {
    try {
      localStorage.setItem(key, JSON.stringify((control as HTMLInputElement)[field]));
    } catch {}
  });
}

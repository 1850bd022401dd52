/** Tells a take that another tab works on from one that a closed tab has left. Only secure origins have the locks for it. */

export const THIS_TAB = Math.random().toString(36).slice(2);

const lockOf = (tab: string): string => `backpass tab ${tab}`;

// The browser lets go of it when the page goes, however that happens. It refuses locks where it refuses storage.
navigator.locks?.request(lockOf(THIS_TAB), () => new Promise(() => {})).catch(() => {});

export async function whenClosed(tab: string): Promise<void> {
  await navigator.locks?.request(lockOf(tab), { mode: 'shared' }, () => {}).catch(() => {});
}

import { byId, onPress, setText } from '../dom.js';
import type { Run, SourceKind } from '../streams/run.js';
import type { Runner } from '../streams/runner.js';

const IDS: Record<SourceKind, string> = { microphone: 'speak', sample: 'sample', file: 'choose' };

function stopLabel({ isFinishing, canStop }: Run): string {
  if (!isFinishing) return 'Stop';
  return canStop ? 'Stop waiting' : 'Finishing…';
}

/** The buttons that start a recording. The one that has becomes the one that stops it. */
export class SourceButtons {
  private readonly buttons = Object.entries(IDS).map(([kind, id]) => {
    const button = byId<HTMLButtonElement>(id);
    const label = button.querySelector('span') as HTMLElement;
    return { kind: kind as SourceKind, button, label, idleText: label.textContent };
  });

  constructor(private readonly runner: Runner) {
    for (const { kind, button } of this.buttons) {
      onPress(button, () => {
        if (runner.current) runner.stop();
        else if (kind === 'file') byId('file').click();
        else runner.startLive(kind);
      });
    }
    onPress(byId('choose-folder'), () => byId('folder').click());
  }

  draw(): void {
    const run = this.runner.current;
    for (const { kind, button, label, idleText } of this.buttons) {
      const isRunning = run?.kind === kind;
      setText(label, isRunning ? stopLabel(run) : idleText);
      button.classList.toggle('running', isRunning);
      button.disabled = run !== undefined && !isRunning;
    }
  }
}

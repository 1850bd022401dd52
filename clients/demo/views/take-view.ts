import { countLanguages } from '../../output/languages.js';
import { hasStop } from '../../output/line.js';
import { nameOfLanguage } from '../controls/language-menu.js';
import { remember } from '../controls/remember.js';
import { byId, onPress, setText } from '../dom.js';
import { canRepeat } from '../streams/file-queue.js';
import { transcriptOf } from '../takes/corrections.js';
import type { Shelf } from '../takes/shelf.js';
import { summaryOf, troublesOf } from '../takes/summary.js';
import type { Take } from '../takes/take.js';
import { exportButtons } from './exports.js';
import { GraphView } from './graph-view.js';
import { Player } from './player.js';
import { SpeakerFields } from './speaker-fields.js';
import { TranscriptView } from './transcript-view.js';
import { WordEditor } from './word-editor.js';

/** One take: its words, its graphs, and the tools to hear, correct and export them. */
export class TakeView {
  readonly player: Player;
  private readonly verbatim = byId<HTMLInputElement>('verbatim');
  private readonly graphs = new GraphView();
  private readonly speakers: SpeakerFields;
  private readonly editor: WordEditor;
  private readonly transcript: TranscriptView;
  private take?: Take;

  constructor(
    private readonly shelf: Shelf,
    repeat: (take: Take) => void,
  ) {
    this.speakers = new SpeakerFields(shelf);
    this.player = new Player(shelf, (seconds) => this.transcript.markHeard(seconds));
    this.editor = new WordEditor(shelf, () => this.transcript.focus());
    this.transcript = new TranscriptView({
      choose: () => this.drawChosen(),
      play: () => this.player.play(this.transcript.chosen?.start),
      togglePlay: () => this.player.toggle(),
      edit: () => {
        this.player.pause();
        // The last key may have changed the word since it was drawn.
        this.draw(this.take);
        this.editor.focus();
      },
      delete: () => this.editor.delete(),
    });
    remember(this.verbatim);
    this.verbatim.addEventListener('change', () => this.draw(this.take));
    onPress(byId('repeat'), () => repeat(this.take as Take));
    const read = (take = this.take as Take) => ({
      name: take.head.name,
      transcript: transcriptOf(take),
      verbatim: this.verbatim.checked,
    });
    byId('exports').append(...exportButtons(read));
  }

  /** Whether the user has turned to a word or a name, and so must not be shown another take. */
  get isInUse(): boolean {
    return (
      this.take !== undefined && (this.transcript.chosen !== undefined || byId('take').contains(document.activeElement))
    );
  }

  draw(take?: Take): void {
    this.take = take;
    this.player.show(take);
    this.drawHead(take);
    this.speakers.draw(take);
    if (take) this.transcript.draw(take, this.verbatim.checked);
    else this.transcript.clear();
    this.drawChosen();
    if (take) this.shelf.loadSketches(take);
  }

  private drawHead(take?: Take): void {
    const languages = countLanguages(take?.utterances ?? []).map(([code]) => nameOfLanguage(code));
    setText(byId('take-name'), take?.head.name ?? '');
    setText(byId('languages'), languages.join(', '));
    byId('exports').hidden = !take?.hasWords;
    byId('repeat').hidden = !take || !canRepeat(take);
    byId('transcript').dataset.empty = take ? [summaryOf(take), ...troublesOf(take)].join('\n') : '';
  }

  private drawChosen(): void {
    const { take, transcript } = this;
    const token = transcript.chosen;
    const before = token && transcript.before(token);
    const subject = take && token && { take, token, startsSentence: !before || hasStop(before) };
    this.editor.draw(subject, this.player.canPlay);
    this.graphs.draw(take, token);
  }
}

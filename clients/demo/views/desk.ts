import { byId, oncePerFrame, setText } from '../dom.js';
import { repeat } from '../streams/file-queue.js';
import type { Shelf } from '../takes/shelf.js';
import type { Take } from '../takes/take.js';
import { TakeList } from './take-list.js';
import { TakeView } from './take-view.js';

/** The list of takes, beside the one that is shown. The page's address names that one, for a reload. */
export class Desk {
  private readonly list: TakeList;
  private readonly view: TakeView;
  private readonly redraw = oncePerFrame(() => this.draw());
  private shownId = location.hash.slice(1);
  /** The user has picked the take that is shown, since last giving the page something to do. */
  private isPicked = false;

  constructor(private readonly shelf: Shelf) {
    const repeatAll = async (takes: readonly Take[]): Promise<void> => {
      const [first] = await Promise.all(takes.map((take) => repeat(shelf, take)));
      this.turnTo(first);
    };
    this.view = new TakeView(shelf, (take) => repeatAll([take]));
    this.list = new TakeList({
      show: (take) => {
        this.show(take);
        this.isPicked = true;
      },
      repeat: repeatAll,
      remove: (takes) => shelf.remove(takes),
    });
    shelf.onChange(this.redraw);
  }

  /** For a take that the user has just asked for. */
  turnTo(take: Take): void {
    this.isPicked = false;
    this.show(take);
  }

  /** For a take whose turn has come, while the user may be busy with another. */
  offer(take: Take): void {
    if (!this.isPicked && !this.view.isInUse) this.show(take);
  }

  /** A microphone must not hear the player. */
  hush(): void {
    this.view.player.pause();
  }

  private show({ id }: Take): void {
    if (id === this.shownId) return;
    this.shownId = id;
    this.redraw();
  }

  private draw(): void {
    const takes = this.shelf.all;
    const shown =
      takes.find(({ id }) => id === this.shownId) ?? takes.findLast(({ hasWords }) => hasWords) ?? takes.at(-1);
    const hadFocus = byId('desk').contains(document.activeElement);
    this.shownId = shown?.id ?? '';
    if (this.shownId !== location.hash.slice(1))
      history.replaceState(null, '', location.href.replace(/(#.*)?$/, shown ? `#${shown.id}` : ''));
    byId('desk').hidden = !shown;
    byId('invitation').hidden = Boolean(shown);
    this.list.draw(takes, shown);
    this.view.draw(shown);
    if (!shown) setText(byId('announcement'), '');
    if (hadFocus && !shown) byId('speak').focus();
  }
}

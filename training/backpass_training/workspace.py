"""The work directory, which every command shares."""

import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Workspace:
    root: Path

    @property
    def start(self) -> Path:
        """The model that training starts from, as a folder like an exported one."""
        return self.root / "start"

    @property
    def tokenizer(self) -> Path:
        return self.start / "tokenizer.bin"

    @property
    def dictionary(self) -> Path:
        return self.root / "dictionary.txt"

    @property
    def shards(self) -> Path:
        return self.root / "shards"

    @property
    def speaker_shards(self) -> Path:
        return self.root / "speaker-shards"

    @property
    def speaker_checkpoint(self) -> Path:
        return self.root / "speaker-head.pt"

    @property
    def checkpoints(self) -> Path:
        return self.root / "checkpoints"

    def checkpoint(self, part: str) -> Path:
        return self.checkpoints / f"{part}.pt"

    def note(self, command: str) -> None:
        """`recipe.txt` lists each command that was run here, as it began."""
        self.root.mkdir(parents=True, exist_ok=True)
        with (self.root / "recipe.txt").open("a", encoding="utf-8") as recipe:
            print(command, file=recipe)

    def wait_while_paused(self) -> None:
        """A file named `pause` frees the processor without ending the run."""
        while (self.root / "pause").exists():
            time.sleep(0.5)

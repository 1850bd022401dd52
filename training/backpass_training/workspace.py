"""The work directory, which every command shares."""

import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Workspace:
    root: Path

    @property
    def moonshine(self) -> Path:
        return self.root / "moonshine.safetensors"

    @property
    def inherited(self) -> Path:
        """An exported model that training continues from, if there is one."""
        return self.root / "inherited.safetensors"

    @property
    def tokenizer(self) -> Path:
        return self.root / "tokenizer.bin"

    @property
    def dictionary(self) -> Path:
        return self.root / "dictionary.txt"

    @property
    def shards(self) -> Path:
        return self.root / "shards"

    def checkpoint(self, pass_name: str) -> Path:
        return self.root / "checkpoints" / f"{pass_name}.pt"

    def wait_while_paused(self) -> None:
        """A file named `pause` frees the processor without ending the run."""
        while (self.root / "pause").exists():
            time.sleep(0.5)

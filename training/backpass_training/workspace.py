"""The work directory, which every command shares."""

from pathlib import Path


class Workspace:
    def __init__(self, folder: str) -> None:
        root = Path(folder)
        self.start = root / "start"
        """The model that training starts from, as a folder like an exported one."""
        self.tokenizer = self.start / "tokenizer.bin"
        self.dictionary = root / "dictionary.txt"
        self.shards = root / "shards"
        self.speaker_shards = root / "speaker-shards"
        self.speaker_checkpoint = root / "speaker-head.pt"
        self.checkpoints = root / "checkpoints"

    def checkpoint(self, part: str) -> Path:
        return self.checkpoints / f"{part}.pt"

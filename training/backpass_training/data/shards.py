"""The cache of everything that the frozen parts of the model compute.

A shard is a folder: `frames.npy` (the stem with causal statistics), `taps.npy` (the original
encoder's tapped layers) and `examples.json`, which is written last.
"""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from backpass_training.arrays import Halves
from backpass_training.files import write_atomically

INDEX_FILE = "examples.json"
NO_SPEECH_CORPUS = "no-speech"


@dataclass
class Example:
    corpus: str
    path: str
    source_start: float
    speed: float
    first_frame: int
    frame_count: int
    words: list[str]
    model_labelled: bool
    phones: list[int] | None
    """None if the words are unknown or doubtful: the example then serves distillation only."""
    word_frames: list[tuple[int, int]] | None = None
    """The frames of each word's first and last phone, once aligned."""


class Shard:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.examples = [Example(**row) for row in json.loads((folder / INDEX_FILE).read_bytes())]
        self._frames = np.load(folder / "frames.npy", mmap_mode="r")
        self._taps = np.load(folder / "taps.npy", mmap_mode="r")

    def frames(self, example: Example) -> Halves:
        return np.asarray(self._frames[example.first_frame :][: example.frame_count])

    def taps(self, example: Example) -> Halves:
        return np.asarray(self._taps[example.first_frame :][: example.frame_count])


def write_index(folder: Path, examples: list[Example]) -> None:
    write_atomically(folder / INDEX_FILE, json.dumps(list(map(asdict, examples))).encode())


def write_shard(
    folder: Path, examples: list[Example], frames: list[Halves], taps: list[Halves]
) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    np.save(folder / "frames.npy", np.concatenate(frames))
    np.save(folder / "taps.npy", np.concatenate(taps))
    write_index(folder, examples)


def read_shards(root: Path) -> list[Shard]:
    return [Shard(index.parent) for index in sorted(root.glob(f"*/{INDEX_FILE}"))]

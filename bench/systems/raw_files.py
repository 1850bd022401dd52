"""The Python side of programs.ts: recordings come as files, and their texts go back as JSON."""

import json
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

SAMPLE_RATE = 16_000
Samples = NDArray[np.float32]


def read_samples(path: Path) -> Samples:
    return (np.fromfile(path, "<i2") / 32768).astype(np.float32)


def transcribe_list(transcribe: Callable[[Samples], str]) -> None:
    """Reads NAME.raw for each NAME in the list that follows the model on the command line."""
    for listing in map(Path, sys.argv[2:]):
        paths = [listing.with_name(f"{name}.raw") for name in listing.read_text().split()]
        texts = [transcribe(read_samples(path)) for path in paths]
        listing.with_name("texts.json").write_text(json.dumps(texts))

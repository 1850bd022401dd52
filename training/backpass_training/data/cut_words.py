"""Lists short runs of words, tightly cut from aligned recordings, as a new manifest.

The encoder behaves differently on a fraction of a second than on a sentence.
"""

from pathlib import Path

import numpy as np
from numpy.random import Generator

from backpass_training.data.manifest import Recording, write_manifest
from backpass_training.data.shards import Example, read_shards
from backpass_training.dimensions import FRAME_SECONDS
from backpass_training.phones import read_dictionary
from backpass_training.workspace import Workspace

CORPUS = "cut-words"
RUN_LENGTHS = (1, 1, 1, 1, 2, 3, 5)
SHORTEST_SECONDS = 0.22
AUGMENT = 2.0


def cut_words(workspace: Workspace, count: int, output: Path) -> None:
    random = np.random.default_rng(0)
    dictionary = read_dictionary(workspace.dictionary)
    examples = [
        example
        for shard in read_shards(workspace.shards)
        for example in shard.examples
        if example.word_frames and len(example.words) > 1 and not example.model_labelled
    ]
    cuts = (
        _cut(examples[index], random) for index in random.integers(len(examples), size=4 * count)
    )
    usable = [
        cut
        for cut in cuts
        if cut.end - cut.start >= SHORTEST_SECONDS
        and all(word in dictionary for word in cut.text.split())
    ]
    write_manifest(usable[:count], output)


def _cut(example: Example, random: Generator) -> Recording:
    """A phone's spike comes about a frame after its onset, so a word lasts beyond its last one."""
    frames = example.word_frames or []
    length = min(int(random.choice(RUN_LENGTHS)), len(frames))
    first = int(random.integers(len(frames) - length + 1))
    following = first + length
    start = frames[first][0] - random.uniform(0.5, 2.5)
    end = frames[following - 1][1] + random.uniform(5, 10)
    if following < len(frames):
        end = min(end, frames[following][0] - random.uniform(0, 1))
    start_seconds, end_seconds = (
        round(max(0, example.source_start + frame * FRAME_SECONDS * example.speed), 3)
        for frame in (start, end)
    )
    text = " ".join(example.words[first:following])
    return Recording(CORPUS, Path(example.path), text, AUGMENT, start_seconds, end_seconds)

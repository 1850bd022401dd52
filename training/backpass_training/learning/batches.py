"""Packs examples end to end, so that almost no time goes on padding."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor

from backpass_training import dimensions as dim
from backpass_training.data.shards import Example, Shard
from backpass_training.network.attention import BLOCK_FRAMES

PACK_FRAMES = 700
GAP_FRAMES = dim.PHONE_HEAD_KERNEL - 1
GAP_ID = -1

Source = tuple[Shard, Example]


@dataclass
class Pack:
    """Examples with gaps between them. They start anywhere in a chunk."""

    frames: Tensor
    taps: Tensor
    utterance_ids: Tensor
    spans: list[tuple[slice, Example]]

    @property
    def present(self) -> Tensor:
        return self.utterance_ids != GAP_ID


def pack(sources: list[Source]) -> Pack:
    length = sum(example.frame_count + GAP_FRAMES for _, example in sources) - GAP_FRAMES
    length += -length % BLOCK_FRAMES
    frames = torch.zeros(length, dim.WIDTH)
    taps = torch.zeros(length, dim.WIDTH * len(dim.BACKWARD_TAPS))
    packed = Pack(frames, taps, torch.full((length,), GAP_ID), [])
    start = 0
    for index, (shard, example) in enumerate(sources):
        span = slice(start, start + example.frame_count)
        frames[span] = torch.tensor(shard.frames(example))
        taps[span] = torch.tensor(shard.taps(example))
        packed.utterance_ids[span] = index
        packed.spans.append((span, example))
        start = span.stop + GAP_FRAMES
    return packed


def draw_groups(
    sources: list[Source], corpus_weights: dict[str, float], random: Generator
) -> Iterator[list[Source]]:
    """One epoch in groups of a pack each. A corpus of weight 1.5 is seen one and a half times."""
    weights = np.array([corpus_weights.get(example.corpus, 1.0) for _, example in sources])
    repeats = (weights + random.random(len(sources))).astype(int)
    group: list[Source] = []
    for index in random.permutation(np.repeat(np.arange(len(sources)), repeats)):
        group.append(sources[index])
        if sum(example.frame_count for _, example in group) >= PACK_FRAMES:
            yield group
            group = []

"""The training loop. Its schedule follows the hours of audio heard, so any machine repeats it."""

import logging
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator

from backpass_training.data.noise import BABBLE_VOICES, NoiseBank
from backpass_training.data.shards import read_shards
from backpass_training.learning.batches import Pack, Source, draw_groups
from backpass_training.learning.checkpoint import (
    load_trained_model,
    read_checkpoint,
    write_checkpoint,
)
from backpass_training.learning.objectives import OBJECTIVES, Objective
from backpass_training.learning.trainer import Trainer
from backpass_training.network.precision import round_frozen
from backpass_training.workspace import Workspace

WARM_UP_STEPS = 60
DECAY_SHARE = 0.6
FINAL_RATE = 0.02
CHECKPOINT_SECONDS = 60

CorpusWeight = tuple[str, float]


def relative_rate(progress: float, steps: int) -> float:
    """A short warm-up, a plateau, then a linear decay."""
    return min(1, (steps + 1) / WARM_UP_STEPS, FINAL_RATE + (1 - progress) / DECAY_SHARE)


def list_sources(workspace: Workspace, objective: Objective) -> list[Source]:
    shards = read_shards(workspace.shards)
    sources = [
        (shard, item) for shard in shards for item in shard.examples if objective.accepts(item)
    ]
    if not sources:
        raise SystemExit(f"{workspace.shards} holds no examples: run `prepare` first.")
    return sources


def endless_packs(
    workspace: Workspace,
    objective: Objective,
    noise: Path,
    corpus_weights: dict[str, float],
    random: Generator,
) -> Iterator[Pack]:
    """Each epoch lists the shards anew, so training can start while they are being prepared."""
    sentences = [item for item in list_sources(workspace, objective) if len(item[1].words) > 5]
    voices = (sentences[index] for index in random.integers(len(sentences), size=BABBLE_VOICES))
    noises = NoiseBank(noise, [shard.samples(example) for shard, example in voices])
    while True:
        for group in draw_groups(list_sources(workspace, objective), corpus_weights, random):
            yield Pack(group, noises, random.spawn(1)[0])


def train(
    workspace: Workspace,
    part: str,
    noise: Path,
    hours: float,
    threads: int,
    weight: list[CorpusWeight],
) -> None:
    """Goes on from the part's checkpoint until it has heard `hours` in all."""
    path = workspace.checkpoint(part)
    pool = ThreadPoolExecutor(threads, initializer=torch.set_flush_denormal, initargs=(True,))
    torch.manual_seed(0)
    model = load_trained_model(workspace)
    round_frozen(model.stem.output, model.encoder)
    trainer = Trainer(OBJECTIVES[part](model), pool)
    if checkpoint := read_checkpoint(path):
        trainer.restore(checkpoint)
    random = np.random.default_rng(trainer.steps)
    packs = endless_packs(workspace, trainer.objective, noise, dict(weight), random)
    saved = time.monotonic()
    recent: dict[str, list[float]] = defaultdict(list)
    while (progress := trainer.hours_heard / hours) < 1:
        rate = relative_rate(progress, trainer.steps)
        batch = list(islice(packs, trainer.objective.packs_per_step))
        for name, loss in trainer.step(batch, rate, progress).items():
            recent[name].append(loss)
        if trainer.hours_heard >= hours or time.monotonic() - saved > CHECKPOINT_SECONDS:
            write_checkpoint(trainer.checkpoint(), path)
            losses = ", ".join(f"{name} {np.mean(values):.4f}" for name, values in recent.items())
            logging.info("step %d, %.1f hours: %s", trainer.steps, trainer.hours_heard, losses)
            saved = time.monotonic()
            recent.clear()

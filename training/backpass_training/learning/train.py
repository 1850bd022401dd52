"""The training loop. Its schedule follows the clock, so a run ends annealed on any machine."""

import logging
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import numpy as np
import torch

from backpass_training.data.shards import read_shards
from backpass_training.dimensions import FRAME_SECONDS
from backpass_training.learning.batches import Source, draw_groups
from backpass_training.learning.checkpoint import (
    load_trained_model,
    read_checkpoint,
    write_checkpoint,
)
from backpass_training.learning.objectives import OBJECTIVES, Objective
from backpass_training.learning.trainer import Trainer
from backpass_training.workspace import Workspace

PACKS_PER_STEP = 4
WARM_UP_STEPS = 30
DECAY_SHARE = 0.7
FINAL_RATE = 0.03
CHECKPOINT_SECONDS = 60

CorpusWeight = tuple[str, float]


def relative_rate(progress: float, steps_since_start: int) -> float:
    """A short warm-up, a plateau, then a linear decay."""
    warm_up = min(1, (steps_since_start + 1) / WARM_UP_STEPS)
    return warm_up * min(1, FINAL_RATE + (1 - progress) / DECAY_SHARE)


def endless_groups(
    workspace: Workspace, objective: Objective, corpus_weights: dict[str, float], seed: int
) -> Iterator[list[Source]]:
    """Each epoch lists the shards anew, so training can start while they are being prepared."""
    random = np.random.default_rng(seed)
    while True:
        shards = read_shards(workspace.shards)
        sources = [
            (shard, item) for shard in shards for item in shard.examples if objective.accepts(item)
        ]
        if not sources:
            raise SystemExit(f"{workspace.shards} holds no examples: run `prepare` first.")
        yield from draw_groups(sources, corpus_weights, random)


def train(
    workspace: Workspace, pass_name: str, minutes: float, threads: int, weight: list[CorpusWeight]
) -> None:
    """Finishes the checkpoint's schedule in the given time, or starts another if it is complete."""
    path = workspace.checkpoint(pass_name)
    pool = ThreadPoolExecutor(threads, initializer=torch.set_flush_denormal, initargs=(True,))
    trainer = Trainer(load_trained_model(workspace), OBJECTIVES[pass_name], pool)
    first_progress = 0.0
    if checkpoint := read_checkpoint(path):
        trainer.restore(checkpoint)
        first_progress = checkpoint["progress"] % 1
    groups = endless_groups(workspace, trainer.objective, dict(weight), seed=trainer.steps)
    first_step = trainer.steps
    started = saved = time.monotonic()
    progress = first_progress
    recent: list[dict[str, float]] = []
    while progress < 1:
        workspace.wait_while_paused()
        rate = relative_rate(progress, trainer.steps - first_step)
        recent.append(trainer.step(list(islice(groups, PACKS_PER_STEP)), rate, progress))
        time_used = (time.monotonic() - started) / (60 * minutes)
        progress = min(1, first_progress + (1 - first_progress) * time_used)
        if progress == 1 or time.monotonic() - saved > CHECKPOINT_SECONDS:
            write_checkpoint(trainer.checkpoint() | {"progress": progress}, path)
            _report(trainer, progress, recent)
            saved = time.monotonic()
            recent.clear()


def _report(trainer: Trainer, progress: float, recent: list[dict[str, float]]) -> None:
    hours = trainer.frames_seen * FRAME_SECONDS / 3600
    losses = (f"{name} {np.mean([row[name] for row in recent]):.4f}" for name in recent[0])
    logging.info(
        "%.0f%%, step %d, %.1f hours heard: %s",
        100 * progress,
        trainer.steps,
        hours,
        ", ".join(losses),
    )

"""Trains the head to tell the prepared speakers apart, with an additive angular margin."""

import logging
import math
from collections import Counter
from pathlib import Path

import torch
from torch import Tensor, nn
from torch.nn.functional import cross_entropy, normalize

from backpass_training.learning.checkpoint import read_checkpoint, write_checkpoint
from backpass_training.network.precision import quick_products
from backpass_training.publishing.quantization import QuantizedMatrix
from backpass_training.publishing.weights_file import read_weights
from backpass_training.speakers.encoder import EMBEDDING_WIDTH, Head
from backpass_training.workspace import Workspace

BATCH = 512
LEARNING_RATE = 2e-3
CONTINUED_LEARNING_RATE = 8e-4
WEIGHT_DECAY = 0.1
MARGIN = 0.1
SHARPNESS = 24
LEAST_SEGMENTS = 4
"""A speaker with fewer is left out."""


def load_segments(workspace: Workspace) -> tuple[Tensor, Tensor]:
    """The statistics of each segment, and the number of its speaker."""
    paths = sorted(workspace.speaker_shards.glob("*.pt"))
    shards = [torch.load(path, weights_only=True) for path in paths]
    names = [name for shard in shards for name in shard["speakers"]]
    known = [name for name, count in Counter(names).items() if count >= LEAST_SEGMENTS]
    numbers = {name: number for number, name in enumerate(known)}
    speakers = torch.tensor([numbers.get(name, -1) for name in names])
    statistics = torch.cat([shard["statistics"] for shard in shards])
    return statistics[speakers >= 0], speakers[speakers >= 0]


class MarginLoss(nn.Module):
    def __init__(self, speaker_count: int) -> None:
        super().__init__()
        self.head = Head()
        self.centres = nn.Parameter(0.05 * torch.randn(speaker_count, EMBEDDING_WIDTH))

    def forward(self, statistics: Tensor, speakers: Tensor) -> Tensor:
        with quick_products():
            cosines = self.head(statistics) @ normalize(self.centres).T
        cosines = cosines.float()
        own = cosines.gather(1, speakers[:, None]).clamp(-0.999, 0.999)
        widened = cosines.scatter(1, speakers[:, None], (own.acos() + MARGIN).cos())
        return cross_entropy(SHARPNESS * widened, speakers)

    @torch.no_grad()
    def continue_from(self, encoder: Path, statistics: Tensor, speakers: Tensor) -> None:
        """Takes an exported head, and puts each speaker's centre where that head has it."""
        state = {
            name: torch.tensor(value.dequantize() if isinstance(value, QuantizedMatrix) else value)
            for name, value in read_weights(encoder).items()
        }
        head = self.head.eval()
        state["standardize.running_mean"] = state["means"]
        state["standardize.running_var"] = state["gains"] ** -2 - head.standardize.eps
        head.load_state_dict(state, strict=False)
        embeddings = torch.cat([head(batch.float()) for batch in statistics.split(BATCH)])
        sums = torch.zeros_like(self.centres).index_add(0, speakers, embeddings)
        self.centres.copy_(normalize(sums) * self.centres.norm(dim=1, keepdim=True))
        # The standardisation stays as the weights know it.
        head.dropout.train()


def train_speakers(workspace: Workspace, epochs: int, continue_from: Path | None) -> None:
    torch.manual_seed(0)
    statistics, speakers = load_segments(workspace)
    counts = speakers.bincount()
    logging.info("%d segments of %d voices", len(speakers), len(counts))
    # A few readers have most of the segments.
    chances = counts[speakers].float().rsqrt()
    loss = MarginLoss(len(counts))
    if continue_from:
        loss.continue_from(continue_from, statistics, speakers)
    peak_rate = CONTINUED_LEARNING_RATE if continue_from else LEARNING_RATE
    optimizer = torch.optim.AdamW(loss.parameters(), weight_decay=WEIGHT_DECAY, fused=True)
    first_epoch = 0
    if checkpoint := read_checkpoint(workspace.speaker_checkpoint):
        loss.load_state_dict(checkpoint["loss"])
        optimizer.load_state_dict(checkpoint["optimizer"])
        first_epoch = checkpoint["epochs"]
    for epoch in range(first_epoch, epochs):
        batches = chances.multinomial(len(speakers) // BATCH * BATCH, True).split(BATCH)
        total = 0.0
        for step, batch in enumerate(batches):
            progress = (epoch + step / len(batches)) / epochs
            rate = peak_rate * min(20 * progress, (1 + math.cos(math.pi * progress)) / 2)
            optimizer.param_groups[0]["lr"] = rate
            optimizer.zero_grad()
            value = loss(statistics[batch].float(), speakers[batch])
            value.backward()
            optimizer.step()
            total += value.item()
        logging.info("epoch %d: loss %.3f", epoch + 1, total / len(batches))
        state = {"loss": loss.state_dict(), "optimizer": optimizer.state_dict()}
        done = {"head": loss.head.state_dict(), "epochs": epoch + 1}
        write_checkpoint(state | done, workspace.speaker_checkpoint)

"""One optimisation step at a time, with the state that a checkpoint keeps."""

from collections import Counter
from concurrent.futures import Executor

import torch
from torch import Tensor

from backpass_training.learning.batches import Source, pack
from backpass_training.learning.checkpoint import Checkpoint
from backpass_training.learning.objectives import Objective
from backpass_training.learning.soap import SoapState
from backpass_training.network.model import Model

AVERAGE_DECAY = 0.99
GRADIENT_NORM_LIMIT = 2.0
"""In multiples of the recent norm."""


class Trainer:
    def __init__(self, model: Model, objective: Objective, pool: Executor) -> None:
        self.model = model
        self.objective = objective
        self.pool = pool
        self.parameters = {
            name: parameter.requires_grad_()
            for name, parameter in model.named_parameters()
            if name.split(".")[0] in objective.learning_rates
        }
        self.optimizer = {name: SoapState.start(value) for name, value in self.parameters.items()}
        self.average = {name: value.detach().clone() for name, value in self.parameters.items()}
        self.steps = 0
        self.frames_seen = 0
        self.recent_norm = 0.0

    def step(self, groups: list[list[Source]], rate: float, progress: float) -> dict[str, float]:
        """Each group is a job for the pool. Returns the losses per frame."""
        results = list(self.pool.map(lambda group: self._gradients(group, progress), groups))
        frames = sum(example.frame_count for group in groups for _, example in group)
        gradients, *others = (gradients for gradients, _ in results)
        for other in others:
            torch._foreach_add_(gradients, other)
        scale = self._clipping(gradients, frames) / frames
        self.steps += 1
        self.frames_seen += frames

        def update(name: str, gradient: Tensor) -> None:
            parameter = self.parameters[name]
            learning_rate = rate * self.objective.learning_rates[name.split(".")[0]]
            self.optimizer[name].update(parameter, gradient * scale, learning_rate)
            self.average[name].lerp_(
                parameter.detach(), max(1 - AVERAGE_DECAY, 8 / (8 + self.steps))
            )

        list(self.pool.map(update, self.parameters, gradients))
        totals: Counter[str] = Counter()
        for _, losses in results:
            totals.update(losses)
        return {name: total / frames for name, total in totals.items()}

    def _gradients(
        self, group: list[Source], progress: float
    ) -> tuple[list[Tensor], dict[str, float]]:
        losses = self.objective.losses(self.model, pack(group), progress)
        total = torch.stack(list(losses.values())).sum()
        gradients = torch.autograd.grad(total, list(self.parameters.values()))
        return list(gradients), {name: loss.item() for name, loss in losses.items()}

    def _clipping(self, gradients: list[Tensor], frames: int) -> float:
        norm = float(torch.nn.utils.get_total_norm(gradients, error_if_nonfinite=True)) / frames
        allowed = min(norm, GRADIENT_NORM_LIMIT * self.recent_norm or norm)
        self.recent_norm = 0.9 * (self.recent_norm or norm) + 0.1 * allowed
        return allowed / norm

    def checkpoint(self) -> Checkpoint:
        return {
            "parameters": {name: value.detach() for name, value in self.parameters.items()},
            "average": self.average,
            "optimizer": {name: vars(state) for name, state in self.optimizer.items()},
            "steps": self.steps,
            "frames_seen": self.frames_seen,
        }

    def restore(self, checkpoint: Checkpoint) -> None:
        self.model.load_state_dict(checkpoint["parameters"], strict=False)
        self.average = checkpoint["average"]
        self.optimizer = {name: SoapState(**row) for name, row in checkpoint["optimizer"].items()}
        self.steps = checkpoint["steps"]
        self.frames_seen = checkpoint["frames_seen"]

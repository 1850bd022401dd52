"""One optimisation step at a time, with the state that a checkpoint keeps."""

from collections import Counter
from concurrent.futures import Executor

import torch
from torch import Tensor

from backpass_training.dimensions import FRAME_SECONDS
from backpass_training.learning.batches import Pack
from backpass_training.learning.checkpoint import Checkpoint
from backpass_training.learning.objectives import Objective
from backpass_training.learning.soap import SoapState
from backpass_training.network.precision import quick_products

AVERAGE_DECAY = 0.99
GRADIENT_NORM_LIMIT = 2.0
"""In multiples of the recent norm."""


class Trainer:
    def __init__(self, objective: Objective, pool: Executor) -> None:
        self.objective = objective
        self.pool = pool
        self.rates = {
            name: rate
            for part, rate in objective.learning_rates.items()
            for name, _ in objective.get_submodule(part).named_parameters(part)
        }
        self.parameters = {
            name: objective.get_parameter(name).requires_grad_() for name in self.rates
        }
        self.optimizer = {name: SoapState.start(value) for name, value in self.parameters.items()}
        self.average = {name: value.detach().clone() for name, value in self.parameters.items()}
        self.steps = 0
        self.hours_heard = 0.0
        self.recent_norm = 0.0

    def step(self, packs: list[Pack], rate: float, progress: float) -> dict[str, float]:
        """Each pack is a job for the pool. Returns the losses per frame."""
        results = list(self.pool.map(lambda pack: self._gradients(pack, progress), packs))
        frames = sum(int(pack.present.sum()) for pack in packs)
        gradients, *others = (gradients for gradients, _ in results)
        for other in others:
            torch._foreach_add_(gradients, other)
        scale = self._clipping(gradients, frames) / frames
        self.steps += 1
        self.hours_heard += frames * FRAME_SECONDS / 3600

        def update(name: str, gradient: Tensor) -> None:
            parameter = self.parameters[name]
            self.optimizer[name].update(parameter, gradient * scale, rate * self.rates[name])
            self.average[name].lerp_(
                parameter.detach(), max(1 - AVERAGE_DECAY, 8 / (8 + self.steps))
            )

        list(self.pool.map(update, self.parameters, gradients))
        totals: Counter[str] = Counter()
        for _, losses in results:
            totals.update(losses)
        return {name: total / frames for name, total in totals.items()}

    def _gradients(self, pack: Pack, progress: float) -> tuple[list[Tensor], dict[str, float]]:
        with quick_products():
            losses = self.objective.losses(pack, progress)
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
            "totals": (self.steps, self.hours_heard),
        }

    def restore(self, checkpoint: Checkpoint) -> None:
        self.objective.load_state_dict(checkpoint["parameters"], strict=False)
        self.average = checkpoint["average"]
        self.optimizer = {name: SoapState(**row) for name, row in checkpoint["optimizer"].items()}
        self.steps, self.hours_heard = checkpoint["totals"]

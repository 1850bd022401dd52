"""SOAP (Vyas et al., 2024): Adam in the eigenbasis of each matrix's gradient covariance.

A step costs little more than Adam's and goes further, which suits a small budget of CPU time.
"""

from dataclasses import dataclass

import torch
from torch import Tensor

MOMENTUM_DECAY = 0.9
VARIANCE_DECAY = 0.98
COVARIANCE_DECAY = 0.95
COVARIANCE_INTERVAL = 2
BASIS_INTERVAL = 20
LARGEST_ROTATED_SIDE = 900
WEIGHT_DECAY = 0.02


@dataclass
class SoapState:
    """The optimiser's state for one parameter. Vectors get plain Adam."""

    momentum: Tensor
    variance: Tensor
    covariances: dict[int, Tensor]
    bases: dict[int, Tensor]
    steps: int = 0

    @classmethod
    def start(cls, parameter: Tensor) -> "SoapState":
        sides = enumerate(parameter.shape) if parameter.ndim == 2 else enumerate(())
        covariances = {
            axis: torch.zeros(size, size) for axis, size in sides if size <= LARGEST_ROTATED_SIDE
        }
        return cls(torch.zeros_like(parameter), torch.zeros_like(parameter), covariances, {})

    @torch.no_grad()
    def update(self, parameter: Tensor, gradient: Tensor, learning_rate: float) -> None:
        if self.steps % COVARIANCE_INTERVAL == 0:
            for axis, covariance in self.covariances.items():
                rows = gradient.T if axis else gradient
                covariance.addmm_(rows, rows.T, beta=COVARIANCE_DECAY, alpha=1 - COVARIANCE_DECAY)
        if self.steps % BASIS_INTERVAL == 0 or self.steps in (2, 6):
            self._refresh_bases()
        self.steps += 1

        rotated = self._rotate(gradient)
        self.momentum.lerp_(rotated, 1 - MOMENTUM_DECAY)
        self.variance.lerp_(rotated.square(), 1 - VARIANCE_DECAY)
        correction = (1 - VARIANCE_DECAY**self.steps) ** 0.5 / (1 - MOMENTUM_DECAY**self.steps)
        direction = self._rotate_back(self.momentum / (self.variance.sqrt() + 1e-12))
        if parameter.ndim == 2:
            parameter.mul_(1 - learning_rate * WEIGHT_DECAY)
        parameter.sub_(direction, alpha=learning_rate * correction)

    def _refresh_bases(self) -> None:
        momentum = self._rotate_back(self.momentum)
        for axis, covariance in self.covariances.items():
            identity = torch.eye(len(covariance))
            conditioned = covariance / (covariance.trace() + 1e-30) + 1e-7 * identity
            if axis in self.bases:
                # One power iteration keeps each direction in its place, and so its variance valid.
                projected = conditioned @ self.bases[axis]
                order = (projected * self.bases[axis]).sum(0).argsort(descending=True)
                self.variance = self.variance.index_select(axis, order)
                self.bases[axis] = torch.linalg.qr(projected[:, order]).Q
            else:
                self.bases[axis] = torch.linalg.eigh(conditioned.double())[1].flip(1).float()
        self.momentum = self._rotate(momentum)

    def _rotate(self, matrix: Tensor) -> Tensor:
        for axis, basis in self.bases.items():
            matrix = matrix @ basis if axis else basis.T @ matrix
        return matrix

    def _rotate_back(self, matrix: Tensor) -> Tensor:
        for axis, basis in self.bases.items():
            matrix = matrix @ basis.T if axis else basis @ matrix
        return matrix

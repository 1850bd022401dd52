"""Samples to frames. Both passes share the weights and differ in how they measure the level."""

import numpy as np
import torch
from scipy.signal import lfilter
from torch import Tensor, nn
from torch.nn.functional import gelu

from backpass_training import dimensions as dim


class StridedConvolution(nn.Linear):
    """An unpadded convolution over [time, channel], as one matrix product."""

    def __init__(self, inputs: int, outputs: int, kernel: int, stride: int, bias: bool) -> None:
        super().__init__(kernel * inputs, outputs, bias=bias)
        self.step = stride * inputs

    def patches(self, signal: Tensor) -> Tensor:
        return signal.flatten().unfold(0, self.in_features, self.step).contiguous()

    def forward(self, signal: Tensor) -> Tensor:
        return super().forward(self.patches(signal))


class Stem(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.conv1 = StridedConvolution(1, dim.WIDTH, kernel=127, stride=64, bias=False)
        self.norm = nn.GroupNorm(1, dim.WIDTH)
        self.conv2 = StridedConvolution(dim.WIDTH, 2 * dim.WIDTH, kernel=7, stride=3, bias=True)
        self.conv3 = StridedConvolution(2 * dim.WIDTH, dim.WIDTH, kernel=3, stride=2, bias=True)

    def shared(self, samples: Tensor) -> tuple[Tensor, Tensor]:
        """The filter bank's output, and conv2's product before any normalisation."""
        bands = torch.tanh(self.conv1(samples))
        return bands, self.conv2.patches(bands * self.norm.weight) @ self.conv2.weight.T

    def mean_response(self) -> Tensor:
        """What a mean of one in the bands adds to conv2's product."""
        return self.conv2.weight @ self.norm.weight.repeat(7)

    def offset(self) -> Tensor:
        """The group norm's bias carried through conv2, plus conv2's own."""
        return self.conv2.weight @ self.norm.bias.repeat(7) + self.conv2.bias

    def window_frames(self, bands: Tensor, product: Tensor, start: int, stop: int) -> Tensor:
        """Frames start to stop, normalised by the statistics of that window alone."""
        window = bands[6 * start : 6 * stop + 7]
        mean = window.mean()
        variance = window.square().mean() - mean.square()
        centred = product[2 * start : 2 * stop + 1] - mean * self.mean_response()
        return self._finish(centred * torch.rsqrt(variance + dim.NORM_EPSILON))

    def causal_frames(self, bands: Tensor, product: Tensor) -> Tensor:
        """All frames, each normalised by the level heard so far."""
        return self._finish(product * causal_gain(bands)[:, None])

    def _finish(self, normalised: Tensor) -> Tensor:
        return gelu(self.conv3(gelu(normalised + self.offset())))


def frame_count(sample_count: int) -> int:
    return max(0, (sample_count - dim.FRAME_SPAN_SAMPLES) // dim.FRAME_SAMPLES + 1)


def causal_gain(bands: Tensor) -> Tensor:
    """A gain for each row of conv2, from a decaying peak of the smoothed energy.

    Unlike a running mean, a peak does not depend on how much silence came before the speech.
    """
    energy = bands.square().mean(1).unfold(0, 7, 3).mean(1).double().numpy()
    smoothed = lfilter([dim.LEVEL_SMOOTHING], [1, dim.LEVEL_SMOOTHING - 1], energy)
    log_decay = np.arange(len(energy)) * np.log(dim.LEVEL_DECAY)
    peak = np.exp(np.maximum.accumulate(np.log(smoothed + 1e-30) - log_decay) + log_decay)
    return torch.from_numpy((dim.LEVEL_TO_VARIANCE * peak + dim.LEVEL_EPSILON) ** -0.5).float()

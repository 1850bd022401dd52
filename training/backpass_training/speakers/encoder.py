"""The float32 speaker encoder. `models/speakers/README.md` gives its arithmetic."""

import io
import zipfile
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.functional import gelu, normalize

from backpass_training.arrays import Floats
from backpass_training.dimensions import SAMPLE_RATE

HOP = 160
WINDOW = 400
FFT_SIZE = 512
BANDS = 40
LAYERS = 3
WIDTH = 256
LEVEL = 10 ** (-30 / 20)
"""The LSTM was trained on audio with this root mean square."""
ENERGY_FLOOR = 1e-6
STATISTICS = (LAYERS + 1) * WIDTH + 2 * BANDS
HIDDEN_WIDTH = 768
EMBEDDING_WIDTH = 128
ORIGINAL_GAIN = 1.8
"""How much Resemblyzer's own embedding counts in a print, beside the head's."""


def mel_filters() -> Floats:
    """Slaney's triangles, by [band][bin], scaled to what an FFT of `WINDOW` points would give."""
    step = np.log(6.4) / 27
    mels = np.linspace(0, 15 + np.log(SAMPLE_RATE / 2 / 1000) / step, BANDS + 2)
    corners = np.where(mels < 15, mels * 1000 / 15, 1000 * np.exp((mels - 15) * step))[:, None]
    hertz = np.arange(FFT_SIZE // 2) * SAMPLE_RATE / FFT_SIZE
    left, peak, right = corners[:-2], corners[1:-1], corners[2:]
    triangles = np.minimum((hertz - left) / (peak - left), (right - hertz) / (right - peak))
    areas = (right - left) / 2
    return np.asarray(np.maximum(triangles, 0) / areas * WINDOW / FFT_SIZE, np.float32)


class Body(nn.Module):
    """From segments of one length to what the head hears of each."""

    def __init__(self, wheel: Path) -> None:
        super().__init__()
        with zipfile.ZipFile(wheel) as archive:
            checkpoint = io.BytesIO(archive.read("resemblyzer/pretrained.pt"))
        state = torch.load(checkpoint, map_location="cpu", weights_only=True)["model_state"]
        self.filters = torch.tensor(mel_filters())
        self.window = torch.hann_window(WINDOW)
        self.layers = nn.ModuleList(
            nn.LSTM(WIDTH if index else BANDS, WIDTH, batch_first=True) for index in range(LAYERS)
        )
        for index, layer in enumerate(self.layers):
            own = {name: state[f"lstm.{name[:-1]}{index}"] for name in layer.state_dict()}
            layer.load_state_dict(own)
        self.linear = nn.Linear(WIDTH, WIDTH)
        self.linear.load_state_dict({name: state[f"linear.{name}"] for name in ("weight", "bias")})
        self.requires_grad_(False)

    def band_energies(self, segments: Tensor) -> Tensor:
        gains = LEVEL / (segments.square().mean(1, keepdim=True).sqrt() + 1e-7)
        frames = (segments * gains).unfold(1, WINDOW, HOP) * self.window
        powers = torch.view_as_real(torch.fft.rfft(frames, FFT_SIZE)).square().sum(-1)
        return powers[..., :-1] @ self.filters.T

    def original_embedding(self, statistics: Tensor) -> Tensor:
        return normalize(self.linear(statistics[:, LAYERS * WIDTH :][:, :WIDTH]).relu())

    def forward(self, segments: Tensor) -> Tensor:
        states = self.band_energies(segments)
        levels = (states + ENERGY_FLOOR).log()
        means = []
        for layer in self.layers:
            states, _ = layer(states)
            means.append(states.mean(1))
        return torch.cat([*means, states[:, -1], levels.mean(1), levels.std(1, correction=0)], 1)


class Head(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.standardize = nn.BatchNorm1d(STATISTICS, affine=False, eps=1e-4)
        self.dropout = nn.Dropout(0.15)
        self.expand = nn.Linear(STATISTICS, HIDDEN_WIDTH)
        self.contract = nn.Linear(HIDDEN_WIDTH, EMBEDDING_WIDTH)

    def forward(self, statistics: Tensor) -> Tensor:
        hidden = gelu(self.expand(self.dropout(self.standardize(statistics))))
        return normalize(self.contract(self.dropout(hidden)))

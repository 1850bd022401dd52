"""Reading, resampling and trimming mono audio."""

from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import resample_poly

from backpass_training.arrays import Floats
from backpass_training.dimensions import SAMPLE_RATE

ENERGY_STEP = SAMPLE_RATE // 100
CLICK_STEPS = 7


def resample(samples: Floats, from_rate: int, to_rate: int) -> Floats:
    return np.asarray(resample_poly(samples, to_rate, from_rate), np.float32)


def read_audio(path: Path) -> Floats:
    channels, rate = soundfile.read(path, dtype="float32", always_2d=True)
    return resample(channels.mean(axis=1), rate, SAMPLE_RATE)


def loudness(samples: Floats) -> float:
    return float(np.sqrt(np.mean(np.square(samples)))) + 1e-9


def speech_span(samples: Floats) -> tuple[int, int]:
    """The first and last sample of sustained sound, by energy. Short clicks do not count."""
    steps = samples[: len(samples) // ENERGY_STEP * ENERGY_STEP].reshape(-1, ENERGY_STEP)
    decibels = 10 * np.log10(steps.var(axis=1) + 1e-10)
    peak = decibels.max()
    threshold = np.clip(np.percentile(decibels, 10) + 10, peak - 35, peak - 18)
    runs = np.convolve(decibels > threshold, np.ones(CLICK_STEPS), "valid")
    sustained = np.flatnonzero(runs == CLICK_STEPS)
    if len(sustained) == 0:
        return 0, len(samples)
    return int(sustained[0]) * ENERGY_STEP, (int(sustained[-1]) + CLICK_STEPS) * ENERGY_STEP

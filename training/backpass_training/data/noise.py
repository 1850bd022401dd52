"""Sounds that are not speech: recorded ones, and synthetic noise, hum and tones."""

from pathlib import Path

import numpy as np
from numpy.random import Generator

from backpass_training.arrays import Floats
from backpass_training.data.audio import loudness, read_audio
from backpass_training.dimensions import SAMPLE_RATE


def coloured_noise(length: int, random: Generator) -> Floats:
    size = 1 << length.bit_length()
    spectrum = np.fft.rfft(random.standard_normal(size, np.float32))
    hertz = np.maximum(np.fft.rfftfreq(size, 1 / SAMPLE_RATE), 30)
    shaped = spectrum * hertz ** -random.uniform(-0.1, 1.1)
    return np.fft.irfft(shaped)[:length].astype(np.float32)


def hum(length: int, random: Generator) -> Floats:
    phase = 2 * np.pi * random.choice([50, 60, 100, 120]) * np.arange(length) / SAMPLE_RATE
    wave = np.zeros(length, np.float32)
    for harmonic in range(1, random.integers(2, 12)):
        wave += random.random() / harmonic * np.sin(harmonic * phase.astype(np.float32))
    return wave


def tones(length: int, random: Generator) -> Floats:
    """One to three steady or gliding tones, sometimes switched on and off."""
    seconds = np.arange(length) / SAMPLE_RATE
    wave = np.zeros(length, np.float32)
    for _ in range(random.integers(1, 4)):
        first, last = np.exp(random.uniform(np.log(100), np.log(4000), 2))
        hertz = np.geomspace(first, last if random.random() < 0.25 else first, length)
        wave += np.sin(2 * np.pi * np.cumsum(hertz) / SAMPLE_RATE)
    if random.random() < 0.5:
        wave *= seconds * random.uniform(0.5, 6) % 1 < 0.5
    return wave


class NoiseBank:
    def __init__(self, folder: Path) -> None:
        self.recordings = [read_audio(path) for path in sorted(folder.iterdir())]

    def draw(self, length: int, random: Generator) -> Floats:
        """A stretch of some sound, at unit loudness."""
        sources = [self._recorded, coloured_noise, hum, tones]
        sound = sources[random.choice(len(sources), p=[0.58, 0.28, 0.06, 0.08])](length, random)
        return sound / np.float32(loudness(sound))

    def _recorded(self, length: int, random: Generator) -> Floats:
        weights = np.sqrt([len(recording) for recording in self.recordings])
        recording = self.recordings[random.choice(len(weights), p=weights / weights.sum())]
        return recording[(random.integers(len(recording)) + np.arange(length)) % len(recording)]

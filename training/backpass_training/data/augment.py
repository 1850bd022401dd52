"""Degradations, in the order a voice meets them: room, babble, noise, microphone, gain, line."""

import io

import numpy as np
import soundfile
from numpy.random import Generator
from scipy.signal import butter, fftconvolve, firwin2, sosfilt

from backpass_training.arrays import Floats
from backpass_training.data.audio import loudness, resample
from backpass_training.data.noise import NoiseBank
from backpass_training.dimensions import SAMPLE_RATE

SHORTEST_SOUND = 400
TELEPHONE_RATE = 8000
TELEPHONE_CODECS = {"PCM_16": 0.35, "ULAW": 0.4, "ALAW": 0.05, "GSM610": 0.1, "G721_32": 0.1}
SPEED_PERCENTS = (90, 94, 96, 100, 100, 100, 104, 108, 112, 118)


def reverberate(samples: Floats, random: Generator) -> Floats:
    """A direct path, then a tail of decaying noise."""
    length = int(random.uniform(0.1, 0.9) * SAMPLE_RATE)
    response = random.standard_normal(length) * np.logspace(0, -3, length)
    response[: random.integers(16, 160)] = 0
    response *= 10 ** (-random.uniform(-4, 15) / 20) / np.linalg.norm(response)
    response[0] = 1
    return np.asarray(fftconvolve(samples, response.astype(np.float32))[: len(samples)])


def mix(samples: Floats, noise: Floats, decibels_below: float) -> Floats:
    level = loudness(samples) / loudness(noise) * 10 ** (-decibels_below / 20)
    return samples + np.float32(level) * noise


def equalize(samples: Floats, random: Generator) -> Floats:
    hertz = [0, 150, 400, 900, 1800, 3200, 5000, 6500, SAMPLE_RATE / 2]
    decibels = np.cumsum(random.normal(0, 4.5, len(hertz)))
    response = firwin2(129, hertz, 10 ** ((decibels - decibels[3]) / 20), fs=SAMPLE_RATE)
    return np.asarray(fftconvolve(samples, response.astype(np.float32), "same"))


def cheapen(samples: Floats, random: Generator) -> Floats:
    """A muffled microphone and too few bits, which between them lose the faint consonants."""
    muffled = sosfilt(butter(1, random.uniform(300, 1500), fs=SAMPLE_RATE, output="sos"), samples)
    step = (np.abs(muffled).max() + 1e-9) / random.uniform(15, 60)
    return np.asarray(np.rint(muffled / step) * step, np.float32)


def set_gain(samples: Floats, random: Generator) -> Floats:
    """From a faint signal to a clipped one, rounded to 16 bits."""
    level = 10 ** (random.triangular(-62, -24, -12) / 20)
    scaled = np.clip(samples * (level / loudness(samples)), -1, 1)
    return np.asarray(np.rint(scaled * 32767) / 32768, np.float32)


def through_telephone(samples: Floats, band_pass_chance: float, random: Generator) -> Floats:
    codec = str(random.choice(list(TELEPHONE_CODECS), p=list(TELEPHONE_CODECS.values())))
    narrow = resample(samples, SAMPLE_RATE, TELEPHONE_RATE)
    if random.random() < band_pass_chance:
        narrow = sosfilt(butter(3, (300, 3400), "band", fs=TELEPHONE_RATE, output="sos"), narrow)
    line = io.BytesIO()
    soundfile.write(line, np.clip(narrow, -0.99, 0.99), TELEPHONE_RATE, codec, format="WAV")
    line.seek(0)
    decoded, _ = soundfile.read(line, frames=len(narrow), dtype="float32")
    return resample(decoded, TELEPHONE_RATE, SAMPLE_RATE)[: len(samples)]


def degrade(samples: Floats, strength: float, noises: NoiseBank, random: Generator) -> Floats:
    """Keeps the length and the timing. Zeros around the sound stay zeros half of the time."""
    sounding = np.flatnonzero(samples)
    if len(sounding) < SHORTEST_SOUND:
        return samples
    span = slice(sounding[0], sounding[-1] + 1) if random.random() < 0.5 else slice(None)
    degraded = samples.copy()
    degraded[span] = _through_chain(samples[span], strength, noises, random)
    return degraded


def _through_chain(
    samples: Floats, strength: float, noises: NoiseBank, random: Generator
) -> Floats:
    def happens(chance: float) -> bool:
        return random.random() < chance * strength

    if happens(0.25):
        samples = reverberate(samples, random)
    if happens(0.15):
        samples = mix(samples, noises.babble(len(samples), random), random.uniform(8, 25))
    if happens(0.3):
        samples = mix(samples, noises.draw(len(samples), random), random.uniform(2, 30))
    if happens(0.4):
        samples = equalize(samples, random)
    if happens(0.08):
        samples = cheapen(samples, random)
    samples = set_gain(samples, random)
    if happens(0.2):
        samples = through_telephone(samples, 0.3, random)
    return samples

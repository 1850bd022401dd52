"""Cuts degraded recordings into segments, and keeps what the frozen body makes of each."""

import io
import logging
import zlib
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator

from backpass_training.arrays import Floats
from backpass_training.data.audio import loudness, read_audio, resample, speech_span
from backpass_training.data.augment import degrade, through_telephone
from backpass_training.data.manifest import Recording, read_manifest
from backpass_training.data.noise import BABBLE_VOICES, NoiseBank
from backpass_training.dimensions import SAMPLE_RATE
from backpass_training.files import write_atomically
from backpass_training.speakers.encoder import Body
from backpass_training.workspace import Workspace

SHARD_RECORDINGS = 500
SEGMENT_SECONDS = (0.25, 0.35, 0.45, 0.6, 0.7, 0.8, 0.9, 1.1)
QUIETEST_SEGMENT = 0.25
"""As a share of its recording's loudness. Below it, a segment is mostly a pause."""
SPEED_PERCENTS = (100, 90, 110)
"""A voice at another speed counts as another speaker."""
TELEPHONE_CHANCE = 0.45
"""On top of the chance that `degrade` has."""
BAND_PASS_CHANCE = 0.6
"""Of a call. The others keep their low tones."""


def cut(clean: Floats, random: Generator) -> list[slice]:
    start, end = speech_span(clean)
    segments: list[slice] = []
    while end - start > SEGMENT_SECONDS[0] * SAMPLE_RATE:
        fitting = [seconds for seconds in SEGMENT_SECONDS if seconds * SAMPLE_RATE <= end - start]
        segments.append(slice(start, start + int(random.choice(fitting) * SAMPLE_RATE)))
        start = segments[-1].stop
    least = QUIETEST_SEGMENT * loudness(clean)
    return [segment for segment in segments if loudness(clean[segment]) > least]


def encode(recordings: list[Recording], body: Body, noises: NoiseBank, random: Generator) -> bytes:
    by_length: dict[int, list[tuple[str, Floats]]] = defaultdict(list)
    for recording in recordings:
        original = read_audio(recording.path)
        for percent in SPEED_PERCENTS:
            clean = resample(original, percent, 100)
            degraded = degrade(clean, recording.augment, noises, random)
            if random.random() < TELEPHONE_CHANCE:
                degraded = through_telephone(degraded, BAND_PASS_CHANCE, random)
            speaker = f"{recording.corpus}/{recording.speaker}/{percent}"
            for segment in cut(clean, random):
                by_length[segment.stop - segment.start].append((speaker, degraded[segment]))
    speakers: list[str] = []
    statistics: list[torch.Tensor] = []
    for group in by_length.values():
        speakers += [speaker for speaker, _ in group]
        segments = torch.tensor(np.stack([samples for _, samples in group]))
        statistics += [body(batch).half() for batch in segments.split(64)]
    shard = io.BytesIO()
    torch.save({"speakers": speakers, "statistics": torch.cat(statistics)}, shard)
    return shard.getvalue()


def prepare_speakers(
    workspace: Workspace, manifest: Path, noise: Path, resemblyzer: Path, name: str, threads: int
) -> None:
    seed = zlib.crc32(name.encode())
    recordings = read_manifest(manifest)
    if not all(recording.speaker for recording in recordings):
        raise ValueError(f"Each row of {manifest} needs a speaker.")
    order = np.random.default_rng(seed).permutation(len(recordings))
    shuffled = [recordings[index] for index in order]
    noises = NoiseBank(noise, [read_audio(voice.path) for voice in shuffled[:BABBLE_VOICES]])
    body = Body(resemblyzer)

    def write_shard(first: int) -> None:
        path = workspace.speaker_shards / f"{name}-{first // SHARD_RECORDINGS}.pt"
        if path.exists():
            return
        random = np.random.default_rng([seed, first])
        write_atomically(path, encode(shuffled[first:][:SHARD_RECORDINGS], body, noises, random))
        logging.info("wrote %s", path.name)

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(write_shard, range(0, len(shuffled), SHARD_RECORDINGS)))

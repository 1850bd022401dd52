"""Cuts a manifest's recordings into clips, and caches what base's encoder makes of them."""

import logging
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor

from backpass_training import dimensions as dim
from backpass_training.arrays import Floats, Halves
from backpass_training.data.audio import read_audio
from backpass_training.data.augment import degrade
from backpass_training.data.clips import Clip, no_speech_clip, speech_clip
from backpass_training.data.manifest import Recording, read_manifest
from backpass_training.data.noise import BABBLE_VOICES, NoiseBank
from backpass_training.data.shards import INDEX_FILE, NO_SPEECH_CORPUS, Example, write_shard
from backpass_training.data.windows import taps_in_windows
from backpass_training.network.model import Moonshine
from backpass_training.network.phone_head import tap
from backpass_training.network.precision import quick_products, round_frozen
from backpass_training.network.stem import frame_count
from backpass_training.phones import Dictionary, read_dictionary, spoken_words
from backpass_training.publishing.weights_file import load_model
from backpass_training.tokenizer import detokenize, read_tokens
from backpass_training.workspace import Workspace

RECORDINGS_PER_SHARD = 400
NO_SPEECH_CLIPS_PER_SHARD = 20
NO_SPEECH_AUGMENT = 0.7
LABELLING_BATCH = 32
LABELLING_AUGMENT = 0.1
"""A clip that base is to label must reach it nearly as it was recorded."""


def first_pronunciations(words: list[str], dictionary: Dictionary) -> list[int] | None:
    if not words or any(word not in dictionary for word in words):
        return None
    return [phone for word in words for phone in dictionary[word][0]]


class ShardBuilder:
    def __init__(
        self, base: Moonshine, dictionary: Dictionary, noises: NoiseBank, random: Generator
    ) -> None:
        self.base = base
        self.dictionary = dictionary
        self.noises = noises
        self.random = random
        self.examples: list[Example] = []
        self.samples: list[Floats] = []
        self.taps: list[Halves] = []
        self.unlabelled: list[tuple[Example, Tensor]] = []

    def add(self, clip: Clip, recording: Recording | None) -> None:
        """Adds a clip of a recording, or of no speech."""
        length = frame_count(len(clip.samples))
        if length == 0:
            return
        words = spoken_words(recording.text) * recording.repeats if recording else []
        example = Example(
            corpus=recording.corpus if recording else NO_SPEECH_CORPUS,
            path=str(recording.path) if recording else "",
            source_start=clip.source_start,
            speed=clip.speed,
            augment=recording.augment if recording else NO_SPEECH_AUGMENT,
            first_sample=sum(map(len, self.samples)),
            first_frame=sum(map(len, self.taps)),
            frame_count=length,
            words=words,
            model_labelled=recording is not None and not words,
            phones=first_pronunciations(words, self.dictionary) if recording else [],
            repeats=recording.repeats if recording else 1,
        )
        self.examples.append(example)
        self.samples.append(clip.samples)
        self.taps.append(self._encode(example, clip.samples).half().numpy())

    def _encode(self, example: Example, samples: Floats) -> Tensor:
        if not example.model_labelled:
            degraded = degrade(samples, example.augment, self.noises, self.random)
            return taps_in_windows(self.base, degraded, self.random)
        degraded = degrade(samples, LABELLING_AUGMENT, self.noises, self.random)
        states = self.base.window_states(torch.from_numpy(degraded))
        self.unlabelled.append((example, states[-1]))
        return tap(states, self.base.size.backward_taps)

    def label(self, tokens: list[bytes]) -> None:
        """Lets base's decoder transcribe the clips that came without text."""
        self.unlabelled.sort(key=lambda item: item[0].frame_count)
        for start in range(0, len(self.unlabelled), LABELLING_BATCH):
            batch = self.unlabelled[start : start + LABELLING_BATCH]
            transcripts = self.base.decoder.transcribe([encoded for _, encoded in batch])
            for (example, _), token_ids in zip(batch, transcripts, strict=True):
                example.words = spoken_words(detokenize(token_ids or [], tokens))
                example.phones = first_pronunciations(example.words, self.dictionary)


def prepare(workspace: Workspace, manifest: Path, noise: Path, name: str, threads: int) -> None:
    """The name seeds the augmentation. Finished shards are kept, so a run resumes."""
    base = load_model(workspace.start).base
    round_frozen(base.stem.output, base.encoder, base.decoder)
    dictionary = read_dictionary(workspace.dictionary)
    tokens = read_tokens(workspace.tokenizer.read_bytes())
    listed = read_manifest(manifest)
    seed = zlib.crc32(name.encode())
    recordings = [listed[index] for index in np.random.default_rng(seed).permutation(len(listed))]
    noises = NoiseBank(noise, [read_audio(item.path) for item in recordings[:BABBLE_VOICES]])

    def build(number: int) -> None:
        folder = workspace.shards / f"{name}-{number:04d}"
        if (folder / INDEX_FILE).exists():
            return
        random = np.random.default_rng([seed, number])
        builder = ShardBuilder(base, dictionary, noises, random)
        with quick_products():
            for recording in recordings[number * RECORDINGS_PER_SHARD :][:RECORDINGS_PER_SHARD]:
                builder.add(speech_clip(recording, random), recording)
            for _ in range(NO_SPEECH_CLIPS_PER_SHARD):
                builder.add(no_speech_clip(noises, random), None)
            builder.label(tokens)
        write_shard(folder, builder.examples, builder.samples, builder.taps)
        minutes = sum(map(len, builder.taps)) * dim.FRAME_SECONDS / 60
        logging.info("%s: %.1f minutes", folder.name, minutes)

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(build, range(-(-len(recordings) // RECORDINGS_PER_SHARD))))

"""Augments a manifest's recordings and caches what the frozen stem and encoder make of them."""

import logging
import zlib
from itertools import pairwise
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor

from backpass_training import dimensions as dim
from backpass_training.arrays import Halves
from backpass_training.data.clips import Clip, no_speech_clip, speech_clip
from backpass_training.data.manifest import Recording, read_manifest
from backpass_training.data.noise import NoiseBank
from backpass_training.data.shards import INDEX_FILE, NO_SPEECH_CORPUS, Example, write_shard
from backpass_training.network.model import Model
from backpass_training.network.phone_head import tap
from backpass_training.network.stem import frame_count
from backpass_training.phones import Dictionary, read_dictionary, spoken_words
from backpass_training.publishing.weights_file import load_model
from backpass_training.tokenizer import detokenize, read_tokens
from backpass_training.workspace import Workspace

RECORDINGS_PER_SHARD = 400
NO_SPEECH_CLIPS_PER_SHARD = 20
LONGEST_WINDOW_FRAMES = 330
LABELLING_BATCH = 48


def window_edges(length: int, random: Generator) -> list[int]:
    """Cuts a long clip anywhere, as the backward pass's windows do."""
    edges = [0]
    while length - edges[-1] > LONGEST_WINDOW_FRAMES:
        longest = min(LONGEST_WINDOW_FRAMES, length - edges[-1] - 40)
        edges.append(edges[-1] + int(random.integers(120, longest)))
    return [*edges, length]


def first_pronunciations(words: list[str], dictionary: Dictionary) -> list[int] | None:
    if not words or any(word not in dictionary for word in words):
        return None
    return [phone for word in words for phone in dictionary[word][0]]


class ShardBuilder:
    def __init__(self, model: Model, dictionary: Dictionary, random: Generator) -> None:
        self.model = model
        self.dictionary = dictionary
        self.random = random
        self.examples: list[Example] = []
        self.frames: list[Halves] = []
        self.taps: list[Halves] = []
        self.unlabelled: list[tuple[Example, Tensor]] = []

    def add(self, clip: Clip, recording: Recording | None) -> None:
        """Adds a clip of a recording, or of no speech."""
        length = frame_count(len(clip.samples))
        if length == 0:
            return
        words = spoken_words(recording.text) if recording else []
        example = Example(
            corpus=recording.corpus if recording else NO_SPEECH_CORPUS,
            path=str(recording.path) if recording else "",
            source_start=clip.source_start,
            speed=clip.speed,
            first_frame=sum(map(len, self.frames)),
            frame_count=length,
            words=words,
            model_labelled=recording is not None and not words,
            phones=first_pronunciations(words, self.dictionary) if recording else [],
        )
        stem = self.model.stem
        powers, product = stem.shared(torch.from_numpy(clip.samples))
        edges = [0, length] if example.model_labelled else window_edges(length, self.random)
        windows = [
            self.model.encoder(stem.window_frames(powers, product, start, stop))
            for start, stop in pairwise(edges)
        ]
        taps = torch.cat([tap(states, dim.BACKWARD_TAPS) for states in windows])
        self.examples.append(example)
        self.frames.append(stem.causal_frames(powers, product).half().numpy())
        self.taps.append(taps.half().numpy())
        if example.model_labelled:
            self.unlabelled.append((example, windows[0][-1]))

    def label(self, tokens: list[bytes]) -> None:
        """Lets Moonshine's decoder transcribe the clips that came without text."""
        self.unlabelled.sort(key=lambda item: item[0].frame_count)
        for start in range(0, len(self.unlabelled), LABELLING_BATCH):
            batch = self.unlabelled[start : start + LABELLING_BATCH]
            transcripts = self.model.decoder.transcribe([encoded for _, encoded in batch])
            for (example, _), token_ids in zip(batch, transcripts, strict=True):
                example.words = spoken_words(detokenize(token_ids or [], tokens))
                example.phones = first_pronunciations(example.words, self.dictionary)


def prepare(workspace: Workspace, manifest: Path, noise: Path, name: str) -> None:
    """The name seeds the augmentation. Finished shards are kept, so a run resumes."""
    model = load_model(workspace.moonshine)
    dictionary = read_dictionary(workspace.dictionary)
    tokens = read_tokens(workspace.tokenizer.read_bytes())
    noises = NoiseBank(noise)
    recordings = read_manifest(manifest)
    seed = zlib.crc32(name.encode())
    order = np.random.default_rng(seed).permutation(len(recordings))
    for number, start in enumerate(range(0, len(order), RECORDINGS_PER_SHARD)):
        folder = workspace.shards / f"{name}-{number:04d}"
        if (folder / INDEX_FILE).exists():
            continue
        random = np.random.default_rng([seed, number])
        builder = ShardBuilder(model, dictionary, random)
        for index in order[start : start + RECORDINGS_PER_SHARD]:
            workspace.wait_while_paused()
            builder.add(speech_clip(recordings[index], noises, random), recordings[index])
        for _ in range(NO_SPEECH_CLIPS_PER_SHARD):
            builder.add(no_speech_clip(noises, random), None)
        builder.label(tokens)
        write_shard(folder, builder.examples, builder.frames, builder.taps)
        minutes = sum(map(len, builder.frames)) * dim.FRAME_SECONDS / 60
        logging.info("%s: %.1f minutes", folder.name, minutes)

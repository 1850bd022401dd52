"""Improves the cached labels with base's trained head."""

import logging

import torch

from backpass_training.alignment import align
from backpass_training.data.shards import read_shards, write_index
from backpass_training.learning.checkpoint import load_trained_model
from backpass_training.phones import read_dictionary
from backpass_training.workspace import Workspace

MAX_MODEL_LABEL_COST_PER_PHONE = 1.2


def relabel(workspace: Workspace) -> None:
    """Picks pronunciations, times the words and drops the model's labels that the sound denies.

    A word outside the dictionary takes the phones that the head hears. Shards that are
    already aligned are skipped.
    """
    head = load_trained_model(workspace).base.backward_head
    dictionary = read_dictionary(workspace.dictionary)
    for shard in read_shards(workspace.shards):
        if any(example.word_frames for example in shard.examples):
            continue
        for example in filter(lambda example: example.words, shard.examples):
            log_probs = head(torch.tensor(shard.taps(example)).float()).numpy()
            alignment = align(log_probs, example.words, dictionary)
            example.phones = None
            if alignment is None:
                continue
            allowed_cost = MAX_MODEL_LABEL_COST_PER_PHONE * len(alignment.phones)
            if not example.model_labelled or alignment.cost <= allowed_cost:
                example.phones, example.word_frames = alignment.phones, alignment.word_frames
        write_index(shard.folder, shard.examples)
        dropped = sum(example.phones is None for example in shard.examples)
        logging.info("%s: %d of %d unlabelled", shard.folder.name, dropped, len(shard.examples))

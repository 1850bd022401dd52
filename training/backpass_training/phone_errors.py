"""Counts phone errors against words that may have several pronunciations."""

import numpy as np

from backpass_training.arrays import Integers
from backpass_training.phones import Dictionary, Pronunciation


def count_phone_errors(heard: list[int], words: list[str], dictionary: Dictionary) -> int:
    """The edit distance to the closest way of saying the words."""
    phones = np.array(heard, np.int64)
    distances = np.arange(len(heard) + 1)
    for word in words:
        variants = [_extend(distances, phones, variant) for variant in dictionary[word]]
        distances = np.min(variants, axis=0)
    return int(distances[-1])


def _extend(distances: Integers, heard: Integers, pronunciation: Pronunciation) -> Integers:
    insertions = np.arange(len(distances))
    for phone in pronunciation:
        following = distances + 1
        following[1:] = np.minimum(following[1:], distances[:-1] + (heard != phone))
        distances = np.minimum.accumulate(following - insertions) + insertions
    return distances

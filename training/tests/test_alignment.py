from unittest import TestCase

import numpy as np

from backpass_training.alignment import Alignment, align
from backpass_training.phones import CLASS_COUNT, Dictionary

DICTIONARY: Dictionary = {"either": [(1, 2), (3, 2)], "twin": [(2, 4)]}


def align_spikes(classes: list[int], text: str) -> Alignment | None:
    log_probs = 10 * (np.eye(CLASS_COUNT, dtype=np.float32)[classes] - 1)
    return align(log_probs, text.split(), DICTIONARY)


class AlignmentTest(TestCase):
    def test_chooses_the_pronunciation_that_was_said(self) -> None:
        alignment = align_spikes([0, 3, 3, 2, 0, 2, 0, 4], "either twin")
        self.assertEqual(alignment, Alignment([3, 2, 2, 4], [(1, 3), (5, 7)], 0))

    def test_equal_phones_need_a_blank_between_them(self) -> None:
        self.assertIsNone(align_spikes([1, 2, 2, 4], "either twin"))

    def test_an_unknown_word_takes_the_phones_heard(self) -> None:
        alignment = align_spikes([1, 2, 0, 7, 0, 8, 0], "either unknown")
        assert alignment is not None
        self.assertEqual(alignment.phones, [1, 2, 7, 8])

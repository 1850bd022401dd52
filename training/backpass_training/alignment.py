"""Viterbi alignment of words to CTC scores, choosing among their pronunciations."""

from dataclasses import dataclass, field

import numpy as np

from backpass_training.arrays import Floats, Integers
from backpass_training.phones import BLANK, CLASS_COUNT, Dictionary

ANY_CLASS = CLASS_COUNT
"""Stands for a word outside the dictionary, and matches whatever scores best."""
ANY_CLASS_COST = 0.15
NO_WORD = -1


@dataclass(frozen=True)
class Alignment:
    phones: list[int]
    word_frames: list[tuple[int, int]]
    """The frames of each word's first and last phone."""
    cost: float
    """How far the path's log-probability lies below that of the best classes."""


@dataclass
class _Graph:
    classes: list[int] = field(default_factory=list)
    word_indices: list[int] = field(default_factory=list)
    predecessors: list[list[int]] = field(default_factory=list)

    def add(self, class_index: int, word_index: int, predecessors: list[int]) -> int:
        state = len(self.classes)
        # Two equal phones in a row need a blank between them.
        allowed = [other for other in predecessors if self.classes[other] != class_index]
        self.classes.append(class_index)
        self.word_indices.append(word_index)
        self.predecessors.append([state, *allowed])
        return state


def align(log_probs: Floats, words: list[str], dictionary: Dictionary) -> Alignment | None:
    """None if the words do not fit in the frames."""
    graph, final_states = _build_graph(words, dictionary)
    relative = log_probs - log_probs.max(axis=1, keepdims=True)
    scores = np.pad(relative, ((0, 0), (0, 1)), constant_values=-ANY_CLASS_COST)
    path, score = _best_path(scores[:, graph.classes], graph, final_states)
    if not np.isfinite(score):
        return None
    classes = np.array(graph.classes)[path]
    classes = np.where(classes == ANY_CLASS, log_probs.argmax(axis=1), classes)
    word_indices = np.array(graph.word_indices)[path]
    spans = [np.flatnonzero(word_indices == index) for index in range(len(words))]
    return Alignment(collapse(classes), [(int(span[0]), int(span[-1])) for span in spans], -score)


def collapse(classes: Integers) -> list[int]:
    """A class for each frame to the phones that they spell."""
    changes = np.diff(classes, prepend=BLANK) != 0
    return [int(phone) for phone in classes[changes & (classes != BLANK)]]


def _build_graph(words: list[str], dictionary: Dictionary) -> tuple[_Graph, list[int]]:
    graph = _Graph()
    word_ends = [graph.add(BLANK, NO_WORD, [])]
    for word_index, word in enumerate(words):
        last_phones = []
        for pronunciation in dictionary.get(word, [(ANY_CLASS,)]):
            state = graph.add(pronunciation[0], word_index, word_ends)
            for phone in pronunciation[1:]:
                state = graph.add(phone, word_index, [state, graph.add(BLANK, NO_WORD, [state])])
            last_phones.append(state)
        word_ends = [*last_phones, graph.add(BLANK, NO_WORD, last_phones)]
    return graph, word_ends


def _best_path(emissions: Floats, graph: _Graph, final_states: list[int]) -> tuple[Integers, float]:
    width = max(map(len, graph.predecessors))
    table = np.array([row + row[:1] * (width - len(row)) for row in graph.predecessors]).T.copy()
    totals = np.full((len(emissions) + 1, len(graph.classes)), -np.inf, np.float32)
    totals[0, 0] = 0
    for frame, emission in enumerate(emissions):
        totals[frame + 1] = totals[frame][table].max(axis=0) + emission
    state = max(final_states, key=totals[-1].item)
    score = totals[-1].item(state)
    path = np.empty(len(emissions), np.int64)
    for frame in reversed(range(len(emissions))):
        path[frame] = state
        state = max(graph.predecessors[state], key=totals[frame].item)
    return path, score

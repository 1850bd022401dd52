"""The output classes and the pronouncing dictionary."""

import re
from pathlib import Path

PHONES = (
    *("AA", "AE", "AH", "AO", "AW", "AY", "B", "CH", "D", "DH", "EH", "ER", "EY"),
    *("F", "G", "HH", "IH", "IY", "JH", "K", "L", "M", "N", "NG", "OW", "OY"),
    *("P", "R", "S", "SH", "T", "TH", "UH", "UW", "V", "W", "Y", "Z", "ZH"),
)
BLANK = 0
CLASS_COUNT = 1 + len(PHONES)

Pronunciation = tuple[int, ...]
Dictionary = dict[str, list[Pronunciation]]


def read_dictionary(path: Path) -> Dictionary:
    """Reads a CMU dictionary without stress marks, where variants are written `word(2)`."""
    classes = {phone: index for index, phone in enumerate(PHONES, start=1)}
    dictionary: Dictionary = {}
    for line in path.read_text(encoding="utf-8").splitlines():
        entry, *phones = line.split()
        word = re.sub(r"\(\d+\)$", "", entry)
        dictionary.setdefault(word, []).append(tuple(classes[phone] for phone in phones))
    return dictionary


def spoken_words(text: str) -> list[str]:
    """Lower-case words without punctuation. Digits stay, and so fall outside the dictionary."""
    return re.findall(r"\w+(?:'\w+)*", text.lower().replace("\u2019", "'"))

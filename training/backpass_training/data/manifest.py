"""A manifest is a tab-separated list of recordings, with a header that names its columns."""

import csv
from dataclasses import astuple, dataclass, fields
from pathlib import Path


@dataclass(frozen=True)
class Recording:
    corpus: str
    path: Path
    text: str
    """What is said. If empty, Moonshine labels the recording."""
    augment: float = 1.0
    """Multiplies the chance of each degradation."""
    start: float = 0.0
    end: float = 0.0
    """Seconds. Zero means the whole recording."""
    repeats: int = 1
    """How many times in a row the part is to be heard."""
    speaker: str = ""
    """Who speaks, by a name that is unique within the corpus."""


def read_manifest(path: Path) -> list[Recording]:
    with path.open(encoding="utf-8", newline="") as file:
        return [
            Recording(
                row["corpus"],
                (path.parent / row["path"]).absolute(),
                row["text"],
                float(row.get("augment", 1)),
                float(row.get("start", 0)),
                float(row.get("end", 0)),
                int(row.get("repeats", 1)),
                row.get("speaker", ""),
            )
            for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        ]


def write_manifest(recordings: list[Recording], path: Path) -> None:
    rows = [[field.name for field in fields(Recording)], *map(astuple, recordings)]
    path.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")

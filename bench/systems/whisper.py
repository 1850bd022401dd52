"""Whisper in faster-whisper: English, int8, greedy, on one thread."""

import sys
from functools import partial

from faster_whisper import WhisperModel
from raw_files import Samples, transcribe_list


def transcribe(model: WhisperModel, samples: Samples) -> str:
    segments, _ = model.transcribe(samples, language="en", beam_size=1, temperature=0)
    return "".join(segment.text for segment in segments).strip()


if __name__ == "__main__":
    whisper = WhisperModel(sys.argv[1], device="cpu", compute_type="int8", cpu_threads=1)
    transcribe_list(partial(transcribe, whisper))

"""Parakeet on whole clips in ONNX Runtime: int8, greedy, on one thread.

Its argument is a folder with the hub's files. The first run exports the graphs into it.
"""

import json
import sys
from pathlib import Path

import numpy as np
import onnxruntime
from numpy.typing import NDArray
from raw_files import SAMPLE_RATE, Samples, transcribe_list

Floats = NDArray[np.float32]
PARTS = ("encoder", "predictor", "joint")
MAX_TOKENS_PER_FRAME = 10


class Parakeet:
    def __init__(self, folder: Path) -> None:
        from transformers import ParakeetFeatureExtractor

        if not all((folder / f"{part}.onnx").exists() for part in PARTS):
            from parakeet_export import export

            export(folder)
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        self.encoder, self.predictor, self.joint = (
            onnxruntime.InferenceSession(folder / f"{part}.onnx", options) for part in PARTS
        )
        self.extract = ParakeetFeatureExtractor(feature_size=128)
        self.config = json.loads((folder / "config.json").read_text())
        vocabulary = json.loads((folder / "tokenizer.json").read_text())["model"]["vocab"]
        self.texts = {token: text.replace("▁", " ") for text, token in vocabulary.items()}

    def read(self, token: int, state: list[Floats]) -> list[Floats]:
        """The predictor's output, and then its two states."""
        inputs = {"token": np.array([[token]]), "outputs": state[1], "cells": state[2]}
        return self.predictor.run(None, inputs)

    def transcribe(self, samples: Samples) -> str:
        config = self.config
        heard = self.extract(samples, sampling_rate=SAMPLE_RATE, return_tensors="pt")
        features = heard.input_features[:, : int(heard.attention_mask.sum())].numpy()
        frames = self.encoder.run(None, {"features": features})[0][0]
        blank = config["blank_token_id"]
        shape = (config["num_decoder_layers"], 1, config["decoder_hidden_size"])
        state = self.read(blank, [np.zeros(shape, np.float32)] * 3)
        text, frame, count = "", 0, 0
        while frame < len(frames):
            scores = self.joint.run(None, {"sums": frames[frame] + state[0][0]})[0][0]
            token = int(scores[: blank + 1].argmax())
            duration = config["durations"][int(scores[blank + 1 :].argmax())]
            count += 1
            if token != blank:
                text += self.texts[token]
                state = self.read(token, state)
            if token == blank or count == MAX_TOKENS_PER_FRAME:
                duration = max(1, duration)
            frame, count = frame + duration, 0 if duration else count
        return text.replace("<unk>", "").strip()


if __name__ == "__main__":
    import torch

    torch.set_num_threads(1)
    transcribe_list(Parakeet(Path(sys.argv[1])).transcribe)

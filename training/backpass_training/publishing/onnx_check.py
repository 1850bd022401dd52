"""Compares the float port with ONNX Runtime running the published files.

They cannot agree exactly, because ONNX Runtime rounds activations to 8 bits.
"""

from pathlib import Path

import numpy as np
import torch
from onnxruntime import InferenceSession

from backpass_training import dimensions as dim
from backpass_training.arrays import Floats
from backpass_training.data.audio import read_audio
from backpass_training.publishing.moonshine import DECODER_FILE, ENCODER_FILE, read_asset
from backpass_training.publishing.weights_file import load_model
from backpass_training.tokenizer import START_TOKEN
from backpass_training.workspace import Workspace

LEAST_CORRELATION = 0.99
PEAK = 0.03
"""At this level the tanh that our stem leaves out does next to nothing."""


def check_against_onnx(workspace: Workspace, wheel: Path, audio: Path) -> None:
    model = load_model(workspace.moonshine)
    samples = read_audio(audio)
    samples *= PEAK / np.abs(samples).max()
    encoded = model.window_states(torch.from_numpy(samples))[-1]
    tokens = [START_TOKEN, *(model.decoder.transcribe([encoded])[0] or [])]
    caches = model.decoder.start([encoded])
    logits = torch.cat([model.decoder(torch.tensor([token]), caches) for token in tokens])

    their_audio = _encode(wheel, samples)
    pairs = {
        "encoder": (model.decoder.audio_norm(encoded), their_audio),
        "decoder": (logits, _decode(wheel, their_audio, tokens)),
    }
    for name, (ours, theirs) in pairs.items():
        correlation = np.corrcoef(ours.numpy().ravel(), theirs.ravel())[0, 1]
        print(f"{name}: correlation {correlation:.5f}")
        if not correlation >= LEAST_CORRELATION:
            raise SystemExit(f"The {name} differs from ONNX Runtime's.")


def _encode(wheel: Path, samples: Floats) -> Floats:
    inputs = {"input_values": samples[None], "attention_mask": np.ones((1, len(samples)), np.int64)}
    return np.asarray(InferenceSession(read_asset(wheel, ENCODER_FILE)).run(None, inputs)[0])


def _decode(wheel: Path, audio: Floats, tokens: list[int]) -> Floats:
    session = InferenceSession(read_asset(wheel, DECODER_FILE))
    empty_cache = np.zeros((1, dim.ATTENTION_HEADS, 0, dim.HEAD_SIZE), np.float32)
    inputs = {item.name: empty_cache for item in session.get_inputs()} | {
        "input_ids": np.array([tokens]),
        "encoder_hidden_states": audio,
        "encoder_attention_mask": np.ones(audio.shape[:2], np.int64),
        "use_cache_branch": np.array([False]),
    }
    return np.asarray(session.run(["logits"], inputs)[0])

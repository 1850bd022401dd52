"""Moonshine tiny in ONNX Runtime, on one thread. With no arguments it only loads the model.

LIST OUTPUT
    Transcribes NAME.raw (16 kHz, 16 bits) for each NAME in LIST, and writes the texts as JSON.
--time-encoder COUNT
    Reads COUNT samples (f32). Then, for each line of input, encodes them and prints the time in ms.
"""

import json
import sys
import time
from importlib.metadata import distribution
from pathlib import Path

import numpy as np
from onnxruntime import InferenceSession, SessionOptions

sys.path.append(str(Path(__file__).parents[2] / "training"))
from backpass_training import dimensions
from backpass_training.tokenizer import END_TOKEN, START_TOKEN, detokenize, read_tokens

ASSETS = Path(str(distribution("moonshine-voice").locate_file("moonshine_voice/assets/tiny-en")))
SAMPLE_RATE = 16_000
# Faster than anyone speaks. It stops a decoder that loops.
MAX_TOKENS_PER_SECOND = 6.5


def load(name: str) -> InferenceSession:
    options = SessionOptions()
    # Idle threads spin, which would count as CPU time.
    options.intra_op_num_threads = 1
    return InferenceSession(str(ASSETS / name), options)


encoder = load("encoder_model.ort")
decoder = load("decoder_model_merged.ort")
token_texts = read_tokens((ASSETS / "tokenizer.bin").read_bytes())


def transcribe(path: Path) -> str:
    samples = np.fromfile(path, "<i2").astype(np.float32)[None] / 32768
    mask = np.ones(samples.shape, np.int64)
    audio = encoder.run(None, {"input_values": samples, "attention_mask": mask})[0]
    empty = np.zeros((1, dimensions.ATTENTION_HEADS, 0, dimensions.HEAD_SIZE), np.float32)
    inputs = {item.name: empty for item in decoder.get_inputs()} | {
        "encoder_hidden_states": audio,
        "encoder_attention_mask": mask,
    }
    tokens = [START_TOKEN]
    while len(tokens) <= 1 + MAX_TOKENS_PER_SECOND * samples.size / SAMPLE_RATE:
        is_first = len(tokens) == 1
        step = {"input_ids": np.array([tokens[-1:]]), "use_cache_branch": np.array([not is_first])}
        logits, *caches = decoder.run(None, inputs | step)
        if (token := int(logits[0, -1].argmax())) == END_TOKEN:
            break
        tokens.append(token)
        for output, cache in zip(decoder.get_outputs()[1:], caches, strict=True):
            # The keys and values of the audio come out of the first step only.
            if is_first or "decoder" in output.name:
                inputs[output.name.replace("present", "past_key_values")] = cache
    return detokenize(tokens[1:], token_texts)


def time_encoder(sample_count: int) -> None:
    samples = np.frombuffer(sys.stdin.buffer.read(4 * sample_count), "<f4")[None]
    inputs = {"input_values": samples, "attention_mask": np.ones(samples.shape, np.int64)}
    for _ in sys.stdin.buffer:
        started_at = time.perf_counter()
        encoder.run(None, inputs)
        print(1000 * (time.perf_counter() - started_at), flush=True)


if sys.argv[1:2] == ["--time-encoder"]:
    time_encoder(int(sys.argv[2]))
elif len(sys.argv) > 1:
    names = Path(sys.argv[1]).read_text().split()
    Path(sys.argv[2]).write_text(json.dumps([transcribe(Path(f"{name}.raw")) for name in names]))

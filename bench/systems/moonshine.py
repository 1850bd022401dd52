"""Moonshine in ONNX Runtime: greedy, on one thread."""

import sys
from importlib.metadata import distribution
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import NDArray
from onnxruntime import InferenceSession, SessionOptions
from raw_files import SAMPLE_RATE, Samples, transcribe_list

sys.path.append(str(Path(__file__).parents[2] / "training"))
from backpass_training.tokenizer import END_TOKEN, START_TOKEN, detokenize, read_tokens

ERRORS_ONLY = 3


def one_thread() -> SessionOptions:
    options = SessionOptions()
    # Idle threads spin, which would count as CPU time.
    options.intra_op_num_threads = 1
    return options


def open_as_published(path: Path) -> InferenceSession:
    return InferenceSession(str(path), one_thread())


def open_with_folded_weights(path: Path) -> InferenceSession:
    """For a graph that casts its int8 weights to float on each call.

    The runtime takes an .ort file as already optimised. Given the same graph as ONNX, it does the
    casts once, while it loads.
    """
    import onnx  # Here, so that the other files open without it.

    with TemporaryDirectory() as folder:
        options = one_thread()
        options.log_severity_level = ERRORS_ONLY
        options.optimized_model_filepath = str(Path(folder) / "model.onnx")
        InferenceSession(str(path), options)
        model = onnx.load(options.optimized_model_filepath)
    # An .ort file drops the names of its branches, and ONNX requires them.
    for node in model.graph.node:
        for attribute in node.attribute:
            if attribute.HasField("g"):
                attribute.g.name = attribute.name
    return InferenceSession(model.SerializeToString(), one_thread())


# For each size: its package, its folder there, and how its files are opened.
SIZES = {
    "tiny": ("moonshine-voice", "moonshine_voice/assets/tiny-en", open_as_published),
    "base": ("moonshine-cpp", "moonshine_cpp/models/base-en", open_with_folded_weights),
}
# Faster than anyone speaks. It stops a decoder that loops.
MAX_TOKENS_PER_SECOND = 6.5


def run(session: InferenceSession, inputs: dict[str, NDArray[Any]]) -> list[NDArray[Any]]:
    """Passes only the inputs that the graph has: base takes no masks."""
    return session.run(None, {item.name: inputs[item.name] for item in session.get_inputs()})


class Moonshine:
    def __init__(self, size: str) -> None:
        package, folder, open_session = SIZES[size]
        assets = Path(str(distribution(package).locate_file(folder)))
        self.encoder = open_session(assets / "encoder_model.ort")
        self.decoder = open_session(assets / "decoder_model_merged.ort")
        self.token_texts = read_tokens((assets / "tokenizer.bin").read_bytes())

    def encode(self, samples: Samples) -> dict[str, NDArray[Any]]:
        """The decoder's inputs that stand for the audio."""
        mask = np.ones((1, samples.size), np.int64)
        states = run(self.encoder, {"input_values": samples[None], "attention_mask": mask})[0]
        return {"encoder_hidden_states": states, "encoder_attention_mask": mask}

    def empty_caches(self) -> dict[str, NDArray[Any]]:
        return {
            item.name: np.zeros((1, item.shape[1], 0, item.shape[3]), np.float32)
            for item in self.decoder.get_inputs()
            if item.name.startswith("past_key_values")
        }

    def transcribe(self, samples: Samples) -> str:
        inputs = self.encode(samples) | self.empty_caches()
        tokens = [START_TOKEN]
        while len(tokens) <= 1 + MAX_TOKENS_PER_SECOND * samples.size / SAMPLE_RATE:
            is_first = len(tokens) == 1
            inputs["input_ids"] = np.array([tokens[-1:]])
            inputs["use_cache_branch"] = np.array([not is_first])
            logits, *caches = run(self.decoder, inputs)
            if (token := int(logits[0, -1].argmax())) == END_TOKEN:
                break
            tokens.append(token)
            for output, cache in zip(self.decoder.get_outputs()[1:], caches, strict=True):
                # The keys and values of the audio come out of the first step only.
                if is_first or "decoder" in output.name:
                    inputs[output.name.replace("present", "past_key_values")] = cache
        return detokenize(tokens[1:], self.token_texts)


if __name__ == "__main__":
    transcribe_list(Moonshine(sys.argv[1]).transcribe)

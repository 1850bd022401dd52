"""Each layer's output on one recording, for checking another implementation."""

from collections import defaultdict
from pathlib import Path

import torch
from safetensors.torch import save
from torch import Tensor, nn

from backpass_training import dimensions as dim
from backpass_training.data.audio import read_audio
from backpass_training.files import write_atomically
from backpass_training.network.model import Model
from backpass_training.network.phone_head import PhoneHead, tap
from backpass_training.network.stem import causal_gain
from backpass_training.publishing.weights_file import load_model
from backpass_training.tokenizer import START_TOKEN

ROW_STRIDE = 5
DECODER_STEPS = 4
STORED_LOGITS = 1024
SHORT_SAMPLES = slice(10 * dim.FRAME_SAMPLES, 49 * dim.FRAME_SAMPLES + dim.FRAME_SPAN_SAMPLES)
"""Frames 10 to 49."""


def write_reference(weights: Path, audio: Path, output: Path) -> None:
    model = load_model(weights)
    samples = torch.from_numpy(read_audio(audio))
    powers, product = model.stem.shared(samples)
    window = model.window_states(samples)
    streaming = model.streaming_states(samples)
    thinned = {
        "stem.product": product,
        "decoder.audio_norm": model.decoder.audio_norm(window[-1]),
        **_encoder_layers("encoder", window),
        **_encoder_layers("streaming_encoder", streaming),
        **_head_layers("backward_head", model.backward_head, tap(window, dim.BACKWARD_TAPS)),
        **_head_layers("forward_head", model.forward_head, tap(streaming, dim.FORWARD_TAPS)),
    }
    tensors = {
        "samples": samples,
        "stem.powers": powers,
        "stem.causal_gain": causal_gain(powers),
        "backward_head.log_probs": model.backward_scores(samples),
        "short_head.log_probs": model.backward_scores(samples[SHORT_SAMPLES]),
        "forward_head.log_probs": model.forward_scores(samples),
        **{name: tensor[::ROW_STRIDE] for name, tensor in thinned.items()},
        **_decoder_steps(model, window[-1]),
    }
    write_atomically(output, save({name: value.contiguous() for name, value in tensors.items()}))


def _encoder_layers(name: str, states: list[Tensor]) -> dict[str, Tensor]:
    layers = {f"{name}.layers.{index}": state for index, state in enumerate(states[1:])}
    return {f"{name}.input": states[0], **layers}


def _head_layers(name: str, head: PhoneHead, taps: Tensor) -> dict[str, Tensor]:
    frames = head.input(taps)
    layers = {f"{name}.input": frames}
    for index, block in enumerate(head.blocks):
        frames = layers[f"{name}.blocks.{index}"] = block(frames, torch.ones(1, 1))
    return layers


def _decoder_steps(model: Model, encoded: Tensor) -> dict[str, Tensor]:
    tokens = [START_TOKEN, *(model.decoder.transcribe([encoded])[0] or [])]
    steps: dict[str, list[Tensor]] = defaultdict(list)

    def record(name: str, module: nn.Module) -> None:
        module.register_forward_hook(lambda _, __, output: steps[name].append(output.flatten()))

    for index, layer in enumerate(model.decoder.layers):
        record(f"decoder.layers.{index}", layer)
    record("decoder.norm", model.decoder.norm)
    caches = model.decoder.start([encoded])
    for token in tokens[:DECODER_STEPS]:
        logits = model.decoder(torch.tensor([token]), caches)[0]
        steps["decoder.logits"].append(logits[:STORED_LOGITS])
        steps["decoder.log_sum_exp"].append(logits.logsumexp(0))
    stacked = {name: torch.stack(rows) for name, rows in steps.items()}
    return {"decoder.tokens": torch.tensor(tokens, dtype=torch.int32), **stacked}

"""Writes the speaker encoder that the engine loads, and prints to check the engine against."""

import json
from pathlib import Path

import torch
from torch import Tensor

from backpass_training.data.audio import read_audio
from backpass_training.dimensions import SAMPLE_RATE
from backpass_training.files import write_atomically
from backpass_training.publishing.quantization import quantize
from backpass_training.publishing.weights_file import Weights, write_weights
from backpass_training.speakers.encoder import EMBEDDING_WIDTH, ORIGINAL_GAIN, Body, Head
from backpass_training.speakers.train import BATCH, load_segments
from backpass_training.workspace import Workspace

PRINT_WIDTH = 96
REMAINDER_GAIN = 250
ORIGINAL_SHARE = 0.8
"""What the projection keeps of Resemblyzer's own embedding, which suffers most in a call."""
WHITENING_FLOOR = 2
"""Added to each variance within speakers, in their mean, so that only the largest shrink."""
REFERENCE_SPANS = ((0.3, 0.6), (0.6, 1.4), (1.0, 2.5))


def _linear(name: str, weight: Tensor, bias: Tensor) -> Weights:
    return {f"{name}.weight": quantize(weight.numpy()), f"{name}.bias": bias.numpy()}


def _with_remainders(weight: Tensor) -> Tensor:
    """The rounded weights, and beside them what rounding left over, magnified to their size."""
    rounded = torch.from_numpy(quantize(weight.numpy()).dequantize())
    return torch.cat([rounded, (weight - rounded) * REMAINDER_GAIN], 1)


def _lstm_weights(body: Body) -> Weights:
    weights: Weights = {}
    for index, layer in enumerate(body.layers):
        state = layer.state_dict()
        # Energies span orders of magnitude, so the first layer's smallest weights matter too.
        inputs = state["weight_ih_l0"] if index else _with_remainders(state["weight_ih_l0"])
        weights |= _linear(f"lstm.{index}.input", inputs, state["bias_ih_l0"])
        weights |= _linear(f"lstm.{index}.recurrent", state["weight_hh_l0"], state["bias_hh_l0"])
    return weights | _linear("original", body.linear.weight, body.linear.bias)


def _head_weights(head: Head) -> Weights:
    state = head.standardize.state_dict()
    return {
        "means": state["running_mean"].numpy(),
        "gains": (state["running_var"] + head.standardize.eps).rsqrt().numpy(),
        **_linear("expand", head.expand.weight, head.expand.bias),
        **_linear("contract", head.contract.weight, head.contract.bias),
    }


def _whitening(embeddings: Tensor, speakers: Tensor) -> Tensor:
    """Shrinks the directions in which one speaker's segments differ most."""
    counts = speakers.bincount()
    sums = torch.zeros(len(counts), embeddings.shape[1]).index_add(0, speakers, embeddings)
    variances, axes = torch.linalg.eigh((embeddings - (sums / counts[:, None])[speakers]).T.cov())
    return (axes * (variances + WHITENING_FLOOR * variances.mean()).rsqrt()).T


def export_speakers(
    workspace: Workspace, resemblyzer: Path, output: Path, audio: Path, reference: Path
) -> None:
    body, head = Body(resemblyzer), Head().eval().requires_grad_(False)
    head.load_state_dict(torch.load(workspace.speaker_checkpoint, weights_only=True)["head"])

    def embed(statistics: Tensor) -> Tensor:
        return torch.cat([head(statistics), ORIGINAL_GAIN * body.original_embedding(statistics)], 1)

    statistics, speakers = load_segments(workspace)
    embeddings = torch.cat([embed(batch.float()) for batch in statistics.split(BATCH)])
    shares = torch.ones(embeddings.shape[1])
    shares[EMBEDDING_WIDTH:] = ORIGINAL_SHARE
    whitening = _whitening(shares * embeddings, speakers) * shares
    # The principal components, scaled so that the training segments' variances add up to 1.
    variances, axes = torch.linalg.eigh((whitening @ embeddings.T).cov())
    projection = axes[:, -PRINT_WIDTH:].T @ whitening * variances[-PRINT_WIDTH:].sum().rsqrt()
    bias = -projection @ embeddings.mean(0)
    weights = _lstm_weights(body) | _head_weights(head) | _linear("projection", projection, bias)
    write_weights(weights, output / "encoder.safetensors")

    samples = torch.from_numpy(read_audio(audio))
    units = []
    for start, end in REFERENCE_SPANS:
        segment = samples[None, round(start * SAMPLE_RATE) : round(end * SAMPLE_RATE)]
        values = (projection @ embed(body(segment))[0] + bias).tolist()
        units.append({"start": start, "end": end, "print": [round(value, 4) for value in values]})
    write_atomically(reference, f"{json.dumps(units)}\n".encode())

"""Exports Parakeet's three networks to ONNX, with their products in int8."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import torch
from onnxruntime.quantization import QuantType, quantize_dynamic
from transformers import AutoModelForTDT


class Part(torch.nn.Module):
    def __init__(self, model: torch.nn.Module, run: Callable[..., Any]) -> None:
        super().__init__()
        self.model = model
        self.run = run

    def forward(self, *inputs: torch.Tensor) -> Any:
        return self.run(*inputs)


def as_product(convolution: torch.nn.Conv1d) -> Callable[[torch.Tensor], torch.Tensor]:
    """ONNX Runtime's convolutions in int8 are slow, and its products are not."""
    weights = convolution.weight[:, :, 0].T.detach().contiguous()
    return lambda x: (x.transpose(1, 2) @ weights).transpose(1, 2)


@torch.no_grad()
def export(folder: Path) -> None:
    model = AutoModelForTDT.from_pretrained(folder, attn_implementation="eager").eval()
    for layer in model.encoder.layers:
        for pointwise in (layer.conv.pointwise_conv1, layer.conv.pointwise_conv2):
            pointwise.forward = as_product(pointwise)
    decoder = model.decoder
    state = torch.zeros(decoder.lstm.num_layers, 1, decoder.lstm.hidden_size)

    def predict(token: torch.Tensor, outputs: torch.Tensor, cells: torch.Tensor) -> Any:
        output, states = decoder.lstm(decoder.embedding(token), (outputs, cells))
        return decoder.decoder_projector(output), *states

    parts: dict[str, tuple[Callable[..., Any], dict[str, torch.Tensor]]] = {
        "encoder": (
            lambda features: model.get_audio_features(features).pooler_output,
            {"features": torch.zeros(1, 400, 128)},
        ),
        "predictor": (
            predict,
            {"token": torch.tensor([[0]]), "outputs": state, "cells": state + 0},
        ),
        "joint": (lambda sums: model.joint.head(sums.relu()), {"sums": state[0]}),
    }
    for name, (run, inputs) in parts.items():
        with TemporaryDirectory() as scratch:
            floats = str(Path(scratch) / "floats.onnx")
            torch.onnx.export(
                Part(model, run),
                tuple(inputs.values()),
                floats,
                input_names=list(inputs),
                dynamic_axes={"features": {1: "rows"}} if name == "encoder" else None,
                dynamo=False,
            )
            quantize_dynamic(
                floats,
                folder / f"{name}.onnx",
                op_types_to_quantize=["MatMul", "Gemm", "LSTM"],
                per_channel=True,
                # Without VNNI, its sums of pairs would saturate.
                reduce_range=True,
                weight_type=QuantType.QInt8,
            )

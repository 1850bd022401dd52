"""Writes the folder that the engine loads."""

import json
from pathlib import Path

from backpass_training import dimensions as dim
from backpass_training.files import write_atomically
from backpass_training.learning.checkpoint import load_trained_model
from backpass_training.network.model import Model
from backpass_training.phones import PHONES
from backpass_training.publishing.quantization import quantize
from backpass_training.publishing.weights_file import load_model, read_weights, write_weights
from backpass_training.tokenizer import END_TOKEN, START_TOKEN
from backpass_training.workspace import Workspace

FORMAT_VERSION = 1


def configuration() -> dict[str, object]:
    settings: dict[str, object] = {"formatVersion": FORMAT_VERSION}
    for name, value in vars(dim).items():
        if name.isupper():
            first, *rest = name.lower().split("_")
            settings[first + "".join(map(str.capitalize, rest))] = value
    classes = ["<blank>", *PHONES]
    return settings | {"startToken": START_TOKEN, "endToken": END_TOKEN, "classes": classes}


def _average(model: Model, inherited: Model, parts: list[str]) -> None:
    """Two runs from one start make different errors, and their mean often makes fewer."""
    for name, tensor in model.state_dict().items():
        if name.split(".")[0] in parts:
            tensor.add_(inherited.get_parameter(name)).div_(2)


def export(workspace: Workspace, output: Path, unquantized: bool, halfway: list[str]) -> None:
    """Moonshine's matrices keep the 8-bit values that they were imported with."""
    model = load_trained_model(workspace)
    if halfway:
        _average(model, load_model(workspace.inherited), halfway)
    weights = read_weights(workspace.moonshine)
    for name, tensor in model.state_dict().items():
        if name not in weights:
            is_matrix = tensor.ndim == 2 and name.endswith(".weight")
            rounded = is_matrix and not unquantized
            weights[name] = quantize(tensor.numpy()) if rounded else tensor.numpy()
    write_weights(weights, output / "weights.safetensors")
    write_atomically(output / "tokenizer.bin", workspace.tokenizer.read_bytes())
    write_atomically(output / "config.json", f"{json.dumps(configuration(), indent=2)}\n".encode())

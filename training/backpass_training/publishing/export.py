"""Writes the folder that the engine loads."""

import json
from pathlib import Path

from torch import Tensor

from backpass_training import dimensions as dim
from backpass_training.files import write_atomically
from backpass_training.learning.checkpoint import load_trained_model
from backpass_training.learning.objectives import OBJECTIVES
from backpass_training.phones import PHONES
from backpass_training.publishing.quantization import quantize
from backpass_training.publishing.weights_file import (
    TRAINED_FILE,
    Weights,
    load_model,
    read_weights,
    write_weights,
)
from backpass_training.tokenizer import END_TOKEN, START_TOKEN
from backpass_training.workspace import Workspace

FORMAT_VERSION = 2


def _in_camel_case(settings: dict[str, object]) -> dict[str, object]:
    names = (name.lower().split("_") for name in settings)
    camels = (first + "".join(map(str.capitalize, rest)) for first, *rest in names)
    return dict(zip(camels, settings.values(), strict=True))


def configuration() -> dict[str, object]:
    constants = {
        name: value
        for name, value in vars(dim).items()
        if name.isupper() and not isinstance(value, dim.Size)
    }
    return {
        "formatVersion": FORMAT_VERSION,
        **_in_camel_case(vars(dim.TINY) | constants),
        "base": _in_camel_case(vars(dim.BASE)),
        "startToken": START_TOKEN,
        "endToken": END_TOKEN,
        "classes": ["<blank>", *PHONES],
    }


def _blended(workspace: Workspace, parts: list[str]) -> dict[str, Tensor]:
    """Half-way between where a part started and where it ended, it keeps what both had learnt."""
    state = load_trained_model(workspace).state_dict()
    start = load_model(workspace.start).state_dict()
    modules = tuple(
        f"{module.removeprefix('model.')}."
        for part in parts
        for module in OBJECTIVES[part].learning_rates
    )
    return {
        name: (tensor + start[name]) / 2 if name.startswith(modules) else tensor
        for name, tensor in state.items()
    }


def export(workspace: Workspace, output: Path, blend: list[str]) -> None:
    """Moonshine's files are copied as they were imported."""
    frozen: set[str] = set()
    for path in workspace.start.glob("*.safetensors"):
        if path.name != TRAINED_FILE:
            frozen.update(read_weights(path))
            write_atomically(output / path.name, path.read_bytes())
    trained: Weights = {}
    for name, tensor in _blended(workspace, blend).items():
        if name not in frozen:
            rounded = tensor.ndim == 2 and name.endswith(".weight")
            trained[name] = quantize(tensor.numpy()) if rounded else tensor.numpy()
    write_weights(trained, output / TRAINED_FILE)
    write_atomically(output / "tokenizer.bin", workspace.tokenizer.read_bytes())
    write_atomically(output / "config.json", f"{json.dumps(configuration(), indent=2)}\n".encode())

"""A checkpoint holds all that a run needs to resume."""

import io
from pathlib import Path
from typing import Any

import torch

from backpass_training.files import write_atomically
from backpass_training.network.model import Model
from backpass_training.publishing.weights_file import load_model
from backpass_training.workspace import Workspace

Checkpoint = dict[str, Any]


def write_checkpoint(checkpoint: Checkpoint, path: Path) -> None:
    content = io.BytesIO()
    torch.save(checkpoint, content)
    write_atomically(path, content.getvalue())


def read_checkpoint(path: Path) -> Checkpoint | None:
    return dict(torch.load(path, weights_only=True)) if path.exists() else None


def load_trained_model(workspace: Workspace) -> Model:
    """Moonshine with the averaged weights of each pass that has been trained.

    The other parts start as copies of the backward pass, unless a whole model was inherited.
    """
    inherits = workspace.inherited.exists()
    model = load_model(workspace.inherited if inherits else workspace.moonshine)
    if backward := read_checkpoint(workspace.checkpoint("backward")):
        model.load_state_dict(backward["average"], strict=False)
    if not inherits:
        model.streaming_encoder.load_state_dict(model.encoder.state_dict(), strict=False)
        model.forward_head.load_state_dict(model.backward_head.state_dict())
        model.short_head.load_state_dict(model.backward_head.state_dict())
    for pass_name in ("short", "forward"):
        if checkpoint := read_checkpoint(workspace.checkpoint(pass_name)):
            model.load_state_dict(checkpoint["average"], strict=False)
    return model

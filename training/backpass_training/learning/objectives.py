"""What each pass learns. Losses are sums over a pack's frames."""

from typing import Protocol

import torch
from torch import Tensor
from torch.nn.functional import ctc_loss, kl_div

from backpass_training import dimensions as dim
from backpass_training.data.shards import Example
from backpass_training.learning.batches import Pack
from backpass_training.network.attention import streaming_mask
from backpass_training.network.model import Model
from backpass_training.network.phone_head import tap

TEMPERATURE = 2.0
DISTILLATION_WEIGHT = 0.6
STATE_WEIGHT = 1.0


class Objective(Protocol):
    learning_rates: dict[str, float]
    """The peak rate of each part of the model that is trained."""

    def accepts(self, example: Example) -> bool: ...

    def losses(self, model: Model, pack: Pack, progress: float) -> dict[str, Tensor]: ...


def phone_loss(log_probs: Tensor, pack: Pack) -> Tensor:
    total = 0 * log_probs[0, 0]
    for span, example in pack.spans:
        if example.phones is not None:
            phones = torch.tensor([example.phones], dtype=torch.long)
            lengths = (example.frame_count,), (len(example.phones),)
            total = total + ctc_loss(
                log_probs[span, None], phones, *lengths, reduction="sum", zero_infinity=True
            )
    return total


class BackwardObjective:
    """CTC, for a head on the frozen encoder."""

    def __init__(self, head: str) -> None:
        self.head = head
        self.learning_rates = {head: 2e-3}

    def accepts(self, example: Example) -> bool:
        return example.phones is not None

    def losses(self, model: Model, pack: Pack, progress: float) -> dict[str, Tensor]:
        return {"ctc": phone_loss(model.get_submodule(self.head)(pack.taps, pack.present), pack)}


class ForwardObjective:
    """CTC, and imitation of the backward pass, which has heard the whole window.

    Matching its scores also puts both passes' spikes on the same frames. Matching its encoder's
    states gives a dense signal early on, and fades so that the phones decide the end.
    """

    def __init__(self) -> None:
        self.learning_rates = {"streaming_encoder": 1.2e-3, "forward_head": 8e-4}

    def accepts(self, example: Example) -> bool:
        return True

    def losses(self, model: Model, pack: Pack, progress: float) -> dict[str, Tensor]:
        present = pack.present
        states = model.streaming_encoder(pack.frames, streaming_mask(pack.utterance_ids))
        taps = tap(states, dim.FORWARD_TAPS)
        log_probs = model.forward_head(taps, present)
        with torch.no_grad():
            teacher = model.backward_head(pack.taps, present)
        divergence = kl_div(
            (log_probs[present] / TEMPERATURE).log_softmax(-1),
            (teacher[present] / TEMPERATURE).softmax(-1),
            reduction="sum",
        )
        state_error = (taps - pack.taps).square().mean(-1)[present].sum()
        return {
            "ctc": phone_loss(log_probs, pack),
            "distillation": DISTILLATION_WEIGHT * TEMPERATURE**2 * divergence,
            "states": STATE_WEIGHT * (1 - progress) * state_error,
        }


OBJECTIVES: dict[str, Objective] = {
    "backward": BackwardObjective("backward_head"),
    "short": BackwardObjective("short_head"),
    "forward": ForwardObjective(),
}

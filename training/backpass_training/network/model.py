"""The whole model. Its state dictionary's names are the exported tensors' names."""

import torch
from torch import Tensor, nn
from torch.nn.functional import pad

from backpass_training import dimensions as dim
from backpass_training.network.attention import BLOCK_FRAMES, streaming_mask
from backpass_training.network.decoder import Decoder
from backpass_training.network.encoder import Encoder
from backpass_training.network.phone_head import PhoneHead, tap
from backpass_training.network.stem import Stem


class Moonshine(nn.Module):
    """One size of Moonshine, with a phone head: all that hears a whole window."""

    def __init__(self, size: dim.Size) -> None:
        super().__init__()
        self.size = size
        self.stem = Stem(size.width)
        self.encoder = Encoder(size, size.encoder_layers)
        self.backward_head = PhoneHead(len(size.backward_taps) * size.width)
        self.decoder = Decoder(size)

    def window_states(self, samples: Tensor) -> list[Tensor]:
        states: list[Tensor] = self.encoder(self.stem.window_frames(samples))
        return states

    def window_taps(self, samples: Tensor) -> Tensor:
        return tap(self.window_states(samples), self.size.backward_taps)


class Model(Moonshine):
    """Tiny, the streaming encoder that shares its stem, and base."""

    def __init__(self) -> None:
        super().__init__(dim.TINY)
        self.streaming_encoder = Encoder(dim.TINY, dim.STREAMING_LAYERS)
        self.forward_head = PhoneHead(len(dim.FORWARD_TAPS) * dim.TINY.width)
        self.base = Moonshine(dim.BASE)

    def streaming_states(self, samples: Tensor) -> list[Tensor]:
        frames = self.stem.causal_frames(samples)
        padded = pad(frames, (0, 0, 0, -len(frames) % BLOCK_FRAMES))
        mask = streaming_mask((torch.arange(len(padded)) >= len(frames)).long())
        return [state[: len(frames)] for state in self.streaming_encoder(padded, mask)]

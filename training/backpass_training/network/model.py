"""The whole model. Its state dictionary's names are the exported tensors' names."""

import torch
from torch import Tensor, nn
from torch.nn.functional import pad

from backpass_training import dimensions as dim
from backpass_training.network.attention import BLOCK_FRAMES, streaming_mask
from backpass_training.network.decoder import Decoder
from backpass_training.network.encoder import Encoder
from backpass_training.network.phone_head import PhoneHead, tap
from backpass_training.network.stem import Stem, frame_count


class Model(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.stem = Stem()
        self.encoder = Encoder(dim.ENCODER_LAYERS)
        self.backward_head = PhoneHead(len(dim.BACKWARD_TAPS))
        self.short_head = PhoneHead(len(dim.BACKWARD_TAPS))
        self.streaming_encoder = Encoder(dim.STREAMING_LAYERS)
        self.forward_head = PhoneHead(len(dim.FORWARD_TAPS))
        self.decoder = Decoder()

    def window_states(self, samples: Tensor) -> list[Tensor]:
        powers, product = self.stem.shared(samples)
        frames = self.stem.window_frames(powers, product, 0, frame_count(len(samples)))
        states: list[Tensor] = self.encoder(frames)
        return states

    def streaming_states(self, samples: Tensor) -> list[Tensor]:
        frames = self.stem.causal_frames(*self.stem.shared(samples))
        padded = pad(frames, (0, 0, 0, -len(frames) % BLOCK_FRAMES))
        mask = streaming_mask((torch.arange(len(padded)) >= len(frames)).long())
        return [state[: len(frames)] for state in self.streaming_encoder(padded, mask)]

    def backward_scores(self, samples: Tensor) -> Tensor:
        is_short = frame_count(len(samples)) <= dim.SHORT_WINDOW_FRAMES
        head = self.short_head if is_short else self.backward_head
        return head(tap(self.window_states(samples), dim.BACKWARD_TAPS))

    def forward_scores(self, samples: Tensor) -> Tensor:
        return self.forward_head(tap(self.streaming_states(samples), dim.FORWARD_TAPS))

"""A small Parakeet with random weights, and what `transformers` computes with it for the tests."""

import json
import string
from pathlib import Path

import soundfile
import torch
from safetensors.torch import save_file

FRAME_SAMPLES = 1280
LETTERS = string.ascii_lowercase
TOKENS = ["<unk>", "<pad>", *LETTERS, *(f"▁{letter}" for letter in LETTERS), *"0123456789.,?д"]
ENCODER = {
    "hidden_size": 32,
    "intermediate_size": 64,
    "num_attention_heads": 2,
    "num_key_value_heads": 2,
    "num_hidden_layers": 2,
    "num_mel_bins": 128,
    "subsampling_conv_channels": 8,
    "attention_bias": False,
    "convolution_bias": False,
    "scale_input": False,
}


def randomize(model: torch.nn.Module) -> None:
    """Leaves no bias at 0 and no gain at 1, so that the tests miss none."""
    for name, tensor in model.state_dict().items():
        if not tensor.is_floating_point():
            continue
        if "bias" in name or "running_mean" in name:
            tensor.normal_(0, 1 if "self_attn" in name else 0.2)
        elif tensor.dim() == 1:
            tensor.uniform_(0.5, 1.5)
        else:
            tensor.normal_(0, 1.3 * tensor[0].numel() ** -0.5)


@torch.no_grad()
def write_transducer_reference(audio: Path, output: Path) -> None:
    # No other command needs it.
    from transformers import ParakeetFeatureExtractor, ParakeetForTDT, ParakeetTDTConfig

    torch.manual_seed(1)
    blank = len(TOKENS)
    config = ParakeetTDTConfig(
        vocab_size=blank + 1, blank_token_id=blank, decoder_hidden_size=24, encoder_config=ENCODER
    )
    model = ParakeetForTDT(config).eval()
    randomize(model)
    model.save_pretrained(output)
    (output / "generation_config.json").unlink(missing_ok=True)
    vocabulary = {text: token for token, text in enumerate(TOKENS)}
    (output / "tokenizer.json").write_text(json.dumps({"model": {"vocab": vocabulary}}) + "\n")

    samples, rate = soundfile.read(audio, dtype="float32")
    samples = samples[: len(samples) // FRAME_SAMPLES * FRAME_SAMPLES]
    heard = ParakeetFeatureExtractor(feature_size=128)(
        samples, sampling_rate=rate, return_tensors="pt"
    )
    features = heard.input_features[:, : int(heard.attention_mask.sum())]
    frames = model.get_audio_features(features).pooler_output
    tokens = torch.tensor([[blank, 30, 5, 5, 66]])
    predictions = model.decoder(tokens)
    scores = model.joint(
        decoder_hidden_states=predictions, encoder_hidden_states=frames[:, : tokens.shape[1]]
    )
    tensors = {
        "features": features,
        "frames": frames,
        "tokens": tokens.int(),
        "predictions": predictions,
        "token_log_probs": scores[..., : blank + 1].log_softmax(-1),
        "duration_log_probs": scores[..., blank + 1 :].log_softmax(-1),
    }
    save_file(
        {name: tensor[0].contiguous() for name, tensor in tensors.items()},
        output / "reference.safetensors",
    )

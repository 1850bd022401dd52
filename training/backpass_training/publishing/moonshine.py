"""Imports Moonshine tiny from the `moonshine-voice` wheel, under this model's names."""

from pathlib import Path
from zipfile import ZipFile

import numpy as np

from backpass_training import dimensions as dim
from backpass_training.files import write_atomically
from backpass_training.network.stem import BAND_SPAN, BAND_STRIDE, BANDS_PER_PRODUCT, PRODUCT_SPAN
from backpass_training.publishing.ort_file import OrtFile
from backpass_training.publishing.quantization import quantize_filters, recover_grid
from backpass_training.publishing.weights_file import Weights, write_weights
from backpass_training.workspace import Workspace

ENCODER_FILE = "encoder_model.ort"
DECODER_FILE = "decoder_model_merged.ort"
TOKENIZER_FILE = "tokenizer.bin"
PROJECTIONS = {"query": "q_proj", "key": "k_proj", "value": "v_proj", "output": "o_proj"}


def read_asset(wheel: Path, name: str) -> bytes:
    with ZipFile(wheel) as archive:
        return archive.read(f"moonshine_voice/assets/tiny-en/{name}")


def import_sources(
    workspace: Workspace, wheel: Path, dictionary: Path, continue_from: Path | None
) -> None:
    encoder = OrtFile(read_asset(wheel, ENCODER_FILE))
    decoder = OrtFile(read_asset(wheel, DECODER_FILE))
    write_weights(_stem(encoder) | _encoder(encoder) | _decoder(decoder), workspace.moonshine)
    write_atomically(workspace.tokenizer, read_asset(wheel, TOKENIZER_FILE))
    write_atomically(workspace.dictionary, dictionary.read_bytes())
    if continue_from:
        write_atomically(workspace.inherited, continue_from.read_bytes())


def _stem(source: OrtFile) -> Weights:
    """Folds the filter bank, the group norm's weights and the second convolution into one."""
    bank, second, third = (
        source.operand(f"/conv{number}/Conv").transpose(0, 2, 1) for number in (1, 2, 3)
    )
    filters = bank.reshape(dim.WIDTH, BAND_SPAN)
    weighted = second * source.operand("/groupnorm/Mul").flatten()
    product = np.zeros((len(second), PRODUCT_SPAN), np.float32)
    for band in range(BANDS_PER_PRODUCT):
        product[:, band * BAND_STRIDE :][:, :BAND_SPAN] += weighted[:, band] @ filters
    offset = second.sum(1) @ source.operand("/groupnorm/Add").flatten()
    # This triangle's outputs have the same power as the bank's, and are fewer.
    level = np.linalg.qr(filters / dim.WIDTH**0.5, mode="r")
    return {
        "stem.level.weight": quantize_filters(np.pad(level, ((0, 1), (0, 0)))),
        "stem.product.weight": quantize_filters(product),
        "stem.offset": offset + source.tensors["conv2.bias"],
        "stem.output.weight": recover_grid(third.reshape(dim.WIDTH, -1)),
        "stem.output.bias": source.tensors["conv3.bias"],
    }


def _encoder(source: OrtFile) -> Weights:
    weights: Weights = {"decoder.audio_norm.weight": source.tensors["layer_norm.weight"]}
    norms = {"attention_norm": "input", "feed_forward_norm": "post_attention"}
    for index in range(dim.ENCODER_LAYERS):
        layer = _layer(source, f"/layers.{index}", norms, {"attention": "self_attn"})
        weights |= {f"encoder.layers.{index}.{name}": value for name, value in layer.items()}
    return weights


def _decoder(source: OrtFile) -> Weights:
    root = "/model/decoder"
    weights: Weights = {
        "decoder.embedding.weight": source.matrix(f"{root}/embed_tokens/Gather", transpose=False),
        "decoder.norm.weight": source.operand(f"{root}/norm/LayerNormalization"),
    }
    norms = {
        "attention_norm": "input",
        "cross_attention_norm": "post_attention",
        "feed_forward_norm": "final",
    }
    attentions = {"attention": "self_attn", "cross_attention": "encoder_attn"}
    for index in range(dim.DECODER_LAYERS):
        layer = _layer(source, f"{root}/layers.{index}", norms, attentions)
        weights |= {f"decoder.layers.{index}.{name}": value for name, value in layer.items()}
    return weights


def _layer(
    source: OrtFile, root: str, norms: dict[str, str], attentions: dict[str, str]
) -> Weights:
    weights: Weights = {}
    for ours, theirs in norms.items():
        weights[f"{ours}.weight"] = source.operand(f"{root}/{theirs}_layernorm/LayerNormalization")
    for ours, theirs in attentions.items():
        for role, projection in PROJECTIONS.items():
            node = f"{root}/{theirs}/{projection}/MatMul_quant"
            weights[f"{ours}.{role}.weight"] = source.matrix(node)
    for ours, theirs in {"expand": "fc1", "contract": "fc2"}.items():
        node = f"{root}/mlp/{theirs}/MatMul_quant"
        weights[f"{ours}.weight"] = source.matrix(node)
        weights[f"{ours}.bias"] = source.tensors[source.node_inputs[node][-1]]
    return weights

"""The command line. Each command's options are the arguments of the function that runs it."""

import logging
from argparse import ArgumentParser
from collections.abc import Callable
from pathlib import Path

import torch

from backpass_training.data.cut_words import cut_words
from backpass_training.data.prepare import prepare
from backpass_training.data.relabel import relabel
from backpass_training.learning.objectives import OBJECTIVES
from backpass_training.learning.train import CorpusWeight, train
from backpass_training.publishing.export import export
from backpass_training.publishing.moonshine import import_sources
from backpass_training.publishing.reference import write_reference
from backpass_training.publishing.transducer_reference import write_transducer_reference
from backpass_training.speakers.export import export_speakers
from backpass_training.speakers.prepare import prepare_speakers
from backpass_training.speakers.train import train_speakers
from backpass_training.workspace import Workspace


def corpus_weight(text: str) -> CorpusWeight:
    corpus, weight = text.split("=")
    return corpus, float(weight)


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(prog="python -m backpass_training")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Callable[..., None], summary: str, *paths: str) -> ArgumentParser:
        options = commands.add_parser(name, help=summary, description=summary)
        options.set_defaults(run=run)
        for path in paths:
            kind = Workspace if path == "workspace" else Path
            options.add_argument(f"--{path}", type=kind, required=True, metavar="PATH")
        return options

    options = command(
        "import", import_sources, "start a workspace", "workspace", "tiny", "base", "dictionary"
    )
    options.add_argument(
        "--continue-from", type=Path, metavar="PATH", help="trained parts to train further"
    )

    paths = ["workspace", "manifest", "noise"]
    for options in (
        command("prepare", prepare, "cut and encode", *paths),
        command("prepare-speakers", prepare_speakers, "likewise, voices", *paths, "resemblyzer"),
    ):
        options.add_argument("--name", required=True, help="names the shards, seeds the noise")
        options.add_argument("--threads", type=int, default=2)

    command("relabel", relabel, "align the labels with base's head", "workspace")

    options = command("cut-words", cut_words, "list tightly cut words", "workspace", "output")
    options.add_argument("--count", type=int, default=8000)

    options = command("train", train, "train one part, or resume", "workspace", "noise")
    options.add_argument("part", choices=OBJECTIVES)
    options.add_argument("--hours", type=float, required=True, help="of audio, with repeats")
    options.add_argument("--threads", type=int, default=2, help="up to 8 are of use")
    options.add_argument(
        "--weight",
        type=corpus_weight,
        action="append",
        default=[],
        metavar="CORPUS=TIMES",
        help="how often an epoch holds a corpus; once by default",
    )

    options = command("export", export, "write the engine's model", "workspace", "output")
    options.add_argument(
        "--blend",
        choices=OBJECTIVES,
        action="append",
        default=[],
        help="average a part's weights with those that it continued from",
    )

    command("reference", write_reference, "store each layer's output", "model", "audio", "output")
    command("transducer-reference", write_transducer_reference, "for the tests", "audio", "output")

    options = command("train-speakers", train_speakers, "train the head, or resume", "workspace")
    options.add_argument("--epochs", type=int, default=12)
    options.add_argument(
        "--continue-from", type=Path, metavar="PATH", help="an encoder whose head to train further"
    )

    paths = ["workspace", "resemblyzer", "output", "audio", "reference"]
    command("export-speakers", export_speakers, "write the engine's speaker encoder", *paths)
    return parser


def main() -> None:
    arguments = vars(build_parser().parse_args())
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s")
    # PyTorch's own threads stall one another on a busy machine; whole packs in parallel do not.
    torch.set_num_threads(1)
    arguments.pop("run")(**arguments)


if __name__ == "__main__":
    main()

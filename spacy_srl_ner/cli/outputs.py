"""Output files, which appear whole or not at all."""

import gzip
import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import IO

from ..formats.articles.kinds import BRAT
from ..formats.corrections.kinds import LABEL_STUDIO
from ..formats.corrections.label_studio import labeling_config, labels_in
from ..formats.text import STDIN
from .encoding import Encoder
from .reporting import say
from .unfinished import remove_abandoned, replacing

_UNFIT_NAME = re.compile(r"[^\w.+-]|^\.|^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))", re.IGNORECASE)


def is_stdout(output: Path | None) -> bool:
    return output is None or str(output) in (STDIN, "/dev/stdout")


def is_gzip(output: Path | None) -> bool:
    suffix = output.suffix.lower() if output else ""
    if suffix in (".bz2", ".xz", ".zip"):
        raise ValueError(f"{output}: output is compressed only with gzip, as .gz.")
    return suffix == ".gz"


def check_output(output: Path | None, encoder: Encoder, inputs: Sequence[Path]) -> None:
    """brat takes a folder, and any other format a file."""
    if encoder.format != BRAT:
        if output and output.is_dir():
            raise ValueError(f"{output} is a folder, and {encoder.format} is one file.")
    elif output is None or is_stdout(output) or output.is_file() or output.suffix.lower() == ".ann":
        raise ValueError("brat has two files for each text. Name a folder with --output.")
    elif output.resolve() in {file.resolve().parent for file in inputs if str(file) != STDIN}:
        raise ValueError(f"{output} holds the input, which brat's files could overwrite.")


def write_output(
    output: Path | None, encoder: Encoder, pieces: Iterable[bytes], is_worthless: Callable[[], bool]
) -> None:
    if output and encoder.format == BRAT:
        write_documents(output, pieces)
        return
    if output and encoder.format == LABEL_STUDIO and not is_stdout(output):
        pieces = _with_labeling_config(output, pieces, encoder.compress)
    with open_output(output, is_worthless) as file:
        encoder.write(file, pieces)


def _with_labeling_config(
    output: Path, pieces: Iterable[bytes], is_compressed: bool
) -> Iterator[bytes]:
    """The pieces, and after the last the interface that a project needs for them."""
    labels: set[tuple[str, str]] = set()
    for piece in pieces:
        labels |= labels_in(gzip.decompress(piece) if is_compressed else piece)
        yield piece
    if labels and (output.is_file() or not output.exists()):
        config = output.with_suffix(".labeling.xml")
        with open_output(config, tidies=False) as file:
            file.write(labeling_config(labels))
        say(f"{config} has the labeling interface for Label Studio.")


def write_documents(folder: Path, pieces: Iterable[bytes]) -> None:
    """NAME.txt and NAME.ann for each. Ids come from the input, so they are made safe as names."""
    remove_abandoned(folder)
    taken: dict[str, Iterator[int]] = {}
    for piece in pieces:
        for name, *contents in map(json.loads, piece.splitlines()):
            stem = _UNFIT_NAME.sub("_", name).encode()[:150].decode(errors="ignore") or "_"
            if (number := next(taken.setdefault(stem.casefold(), count(1)))) > 1:
                stem += f"~{number}"
            for suffix, content in zip((".txt", ".ann"), contents, strict=True):
                with open_output(folder / f"{stem}{suffix}", tidies=False) as file:
                    file.write(content.encode())


@contextmanager
def open_output(
    output: Path | None, is_worthless: Callable[[], bool] = lambda: False, *, tidies: bool = True
) -> Iterator[IO[bytes]]:
    """A file that takes the place of `output` at the end, unless `is_worthless` by then. With
    `tidies`, it first clears its folder of what killed runs have left."""
    if output is None or is_stdout(output):
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    elif output.exists() and not output.is_file():  # a device or a pipe must not be replaced
        with output.open("wb") as file:
            yield file
    else:
        if tidies:
            remove_abandoned(output.resolve().parent)
        with replacing(output, is_worthless) as file:
            yield file

"""Output files, which appear whole or not at all."""

import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from ..formats.text import STDIN

UNFINISHED_SUFFIX = ".unfinished"


def is_stdout(output: Path | None) -> bool:
    return output is None or str(output) in (STDIN, "/dev/stdout")


def is_gzip(output: Path | None) -> bool:
    suffix = output.suffix.lower() if output else ""
    if suffix in (".bz2", ".xz", ".zip"):
        raise ValueError(f"{output}: output is compressed only with gzip, as .gz.")
    return suffix == ".gz"


@contextmanager
def open_output(
    output: Path | None, is_worthless: Callable[[], bool] = lambda: False
) -> Iterator[IO[bytes]]:
    """A file that takes the place of `output` at the end, unless `is_worthless` by then."""
    if output is None or is_stdout(output):
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    elif output.exists() and not output.is_file():  # a device or a pipe must not be replaced
        with output.open("wb") as file:
            yield file
    else:
        yield from _replacing(output.resolve(), is_worthless)


def _replacing(path: Path, is_worthless: Callable[[], bool]) -> Iterator[IO[bytes]]:
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f".{path.name}.{os.getpid()}{UNFINISHED_SUFFIX}")
    try:
        with unfinished.open("wb") as file:
            if path.exists():
                shutil.copymode(path, unfinished)
            yield file
            file.flush()
            os.fsync(file.fileno())
        if not is_worthless():
            unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)

"""Where every reader gets its lines, and the error that they all raise."""

from collections.abc import Iterator
from pathlib import Path


class FormatError(ValueError):
    """A malformed file. The message gives the file, the line and the cause."""

    def __init__(self, path: str | Path, line: int | None, cause: str):
        super().__init__(path, line, cause)
        self.path, self.line, self.cause = path, line, cause

    def __str__(self) -> str:
        return f"{self.path}{'' if self.line is None else f', line {self.line}'}: {self.cause}"


def numbered_lines(path: str | Path, encoding: str | None = None) -> Iterator[tuple[int, str]]:
    """Each line's number, from 1, and its text without the line ending."""
    with Path(path).open(encoding=encoding or "utf-8-sig") as file:
        for number, line in enumerate(file, 1):
            yield number, line.rstrip("\n")


def blocks(path: str | Path, encoding: str | None = None) -> Iterator[list[tuple[int, str]]]:
    """The runs of numbered lines between blank lines."""
    block: list[tuple[int, str]] = []
    for number, line in numbered_lines(path, encoding):
        if line.strip():
            block.append((number, line))
        elif block:
            yield block
            block = []
    if block:
        yield block

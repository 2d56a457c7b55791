"""CoNLL-U dependency trees."""

from collections.abc import Iterator
from pathlib import Path

from .sentence import Sentence
from .text import FormatError, blocks


def read_conllu(path: str | Path, encoding: str | None = None) -> Iterator[Sentence]:
    """The sentences, by syntactic word: empty nodes are skipped, and multiword tokens split."""
    for block in blocks(path, encoding):
        rows = []
        glued: set[int] = set()
        for number, line in block:
            if line.startswith("#"):
                continue
            cells = line.split("\t")
            if len(cells) < 10:
                raise FormatError(path, number, f"expected 10 columns, found {len(cells)}")
            first, _, last = cells[0].partition("-")
            if "." in first:
                continue
            glued.update(range(int(first), int(last or first) + ("SpaceAfter=No" in cells[9])))
            if not last:
                rows.append(cells)
        if rows:
            yield Sentence(
                words=[row[1] for row in rows],
                spaces=[i not in glued for i in range(1, len(rows) + 1)],
                lemmas=[row[2] for row in rows],
                pos=[row[3] for row in rows],
                tags=[row[4] for row in rows],
                heads=[i if row[6] == "0" else int(row[6]) - 1 for i, row in enumerate(rows)],
                deps=["ROOT" if row[6] == "0" else row[7] for row in rows],
                opens_paragraph=any(line.startswith("# newpar") for _, line in block),
            )

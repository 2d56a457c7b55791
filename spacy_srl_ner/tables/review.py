"""The sentences most worth checking, as a table for a person to correct."""

import csv
import hashlib
import io
import json
import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import IO, Any, NamedTuple

from spacy.tokens import Doc

from ..annotations.reviews import SENSE_START, Findings
from ..annotations.sentences import sentences_over
from ..formats.corrections.findings import scored_entities, scored_frames
from ..formats.corrections.phrases import Sentence
from ..formats.corrections.review import COLUMNS, original_cell
from ..formats.records.sheets import import_extra
from .delimited import guarded

LIMIT = 200

_NEAR = 0.7  # the share of their words that near copies have in common
_LONGEST = 2000  # characters. More are no sentence, and their findings could overfill a cell.
_AT_ONCE = 5000
_WORD = re.compile(r"[^\W\d]+")
_UNFIT = re.compile(r"[\s\x00-\x1f\x7f-\x9f\ufffe\uffff]")  # for a cell, or for a row a line
_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # which Excel would read as a character's code
_WIDTHS = (8, 70, 16, 14, 45, 7, 14, 10)


class Draw(NamedTuple):
    limit: int = LIMIT
    seed: int | None = None  # of a random sample. Without one, the least sure are taken.


class Candidate(NamedTuple):
    rank: float
    text: str
    source: str
    frames: list[list[Any]]  # the rows of `Findings`, each with its score
    entities: list[list[Any]]


def candidates(
    doc: Doc, source: str, number: int, spans_key: str, draw: Draw
) -> Iterator[Candidate]:
    """Each sentence of the Doc that has this number in the input."""
    text = doc.text
    places = [(sentence.start_char, sentence.end_char) for sentence in sentences_over(doc[:])]
    starts = [start for start, _ in places]
    rows = defaultdict[tuple[int, int], list[list[Any]]](list)
    is_cut: set[int] = set()  # sentences that a finding runs out of
    layers: list[Iterable[tuple[Any, float]]] = [
        scored_frames(doc),
        scored_entities(doc, spans_key),
    ]
    for layer, found in enumerate(layers):
        for (*edges, label), score in found:
            i = max(bisect_right(starts, edges[0]) - 1, 0)
            real = [edge for edge in edges if edge != SENSE_START]
            if min(real) < starts[i] or max(real) > places[i][1]:
                is_cut.update(bisect_right(starts, edge) - 1 for edge in (min(real), max(real) - 1))
            own = [edge if edge == SENSE_START else edge - starts[i] for edge in edges]
            rows[i, layer].append([*own, label, round(score, 2), score])
    for i, (start, end) in enumerate(places):
        own_text = _UNFIT.sub(" ", text[start:end])
        if i in is_cut or end - start > _LONGEST or not _WORD.search(own_text):
            continue
        if own_text != own_text.strip():  # a reader strips its cells
            own_text = re.sub(r"^ | $", "\ufffd", own_text)
        scores = [row.pop() for layer in (0, 1) for row in rows[i, layer]]
        if draw.seed is None:
            rank = min(scores, default=2.0)
        else:
            rank = int(hashlib.sha256(f"{draw.seed} {number} {i}".encode()).hexdigest()[:12], 16)
        yield Candidate(rank, own_text, source, rows[i, 0], rows[i, 1])


def choose(found: Iterator[Candidate], draw: Draw) -> list[Candidate]:
    """In memory that depends on the limit alone. A random sample keeps its near copies, without
    which it would not stand for the whole."""
    best: list[Candidate] = []
    while some := list(islice(found, max(_AT_ONCE, draw.limit))):
        ranked = sorted(best + some, key=lambda candidate: candidate.rank)
        # Twice the limit, since one later sentence can be a near copy of several.
        best = list(islice(_distinct(ranked) if draw.seed is None else ranked, 2 * draw.limit))
    return best[: draw.limit]


def _distinct(ranked: Iterable[Candidate]) -> Iterator[Candidate]:
    holders, sizes = defaultdict[str, list[int]](list), list[int]()
    for candidate in ranked:
        words = set(_WORD.findall(candidate.text.casefold()))
        shared = Counter(other for word in words for other in holders.get(word, ()))
        if all(n < _NEAR * (len(words) + sizes[other] - n) for other, n in shared.items()):
            for word in words:
                holders[word].append(len(sizes))
            sizes.append(len(words))
            yield candidate


def _rows(chosen: Iterable[Candidate], draw: Draw, as_text: bool) -> Iterator[list[Any]]:
    for number, (_, text, source, frames, entities) in enumerate(chosen, 1):
        sentence = Sentence(text)
        shown = Findings.of(*((tuple(row[:-1]) for row in rows) for rows in (frames, entities)))
        original = original_cell(shown, text, draw.seed is not None)
        yield [number, text, None, None, None, None, _UNFIT.sub(" ", source), original]
        for start, end, label, score in entities:
            yield [number, text, None, label, sentence.spell(start, end, as_text=as_text), score]
        for first, last, start, end, label, score in frames:
            predicate = sentence.spell(first, last, as_text=as_text)
            phrase = None if start == SENSE_START else sentence.spell(start, end, as_text=as_text)
            yield [number, text, predicate, label, phrase, score]


def _chosen(pieces: Iterable[bytes], draw: Draw) -> list[Candidate]:
    lines = (line for piece in pieces for line in piece.splitlines())
    return choose((Candidate(*json.loads(line)) for line in lines), draw)


def review_csv(pieces: Iterable[bytes], draw: Draw, delimiter: str) -> str:
    """`pieces` have a Candidate a line, in JSON. Excel needs the mark to read UTF-8."""
    output = io.StringIO()
    writer = csv.writer(output, delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(COLUMNS)
    for row in _rows(_chosen(pieces, draw), draw, as_text=True):
        writer.writerow([*map(guarded, row), *[None] * (len(COLUMNS) - len(row))])
    return "\ufeff" + output.getvalue()


def write_workbook(file: IO[bytes], pieces: Iterable[bytes], draw: Draw) -> None:
    book, styles = import_openpyxl().Workbook(), import_extra("openpyxl.styles", "excel")
    sheet = book.active
    sheet.title, sheet.freeze_panes = "review", "A2"
    wrapped, plain = (styles.Alignment(wrap_text=wraps, vertical="top") for wraps in (True, False))
    bold, grey = styles.Font(bold=True), styles.Font(color="A0A0A0")
    shaded = styles.PatternFill("solid", fgColor="E8EEF7")
    for letter, name, width in zip("ABCDEFGH", COLUMNS, _WIDTHS, strict=True):
        column = sheet.column_dimensions[letter]
        column.width, column.hidden = width, name == "original"
        if name not in ("number", "score"):
            column.number_format = "@"  # or Excel would take a typed SEPT2 for a date
    for i, row in enumerate([COLUMNS, *_rows(_chosen(pieces, draw), draw, as_text=False)], 1):
        is_heading = len(row) == len(COLUMNS)
        for name, (j, value) in zip(COLUMNS, enumerate(row, 1), strict=False):
            cell = sheet.cell(
                i, j, _ESCAPE.sub("_x005F_", value) if isinstance(value, str) else value
            )
            if name not in ("number", "score"):
                cell.number_format = "@"
            if isinstance(value, str):
                cell.data_type = "s"  # even if it starts like a formula
            cell.alignment = wrapped if name == ("sentence" if is_heading else "phrase") else plain
            if is_heading:
                cell.font, cell.fill = bold, shaded
            elif name == "sentence":
                cell.font, cell.alignment = grey, styles.Alignment(horizontal="fill")
    buffer = io.BytesIO()
    book.save(buffer)
    file.write(buffer.getvalue())


def import_openpyxl() -> Any:
    return import_extra("openpyxl", "excel")

"""`Quotation`, and its row in a table."""

from dataclasses import dataclass, field
from typing import Any

from spacy.tokens import Doc, Span

from ..annotations.frames import DocView
from ..annotations.keeping import kept_with_its_doc
from ..annotations.offsets import Offsets
from ..annotations.texts import Text
from ..statements.found import NOBODY
from ..statements.sides import speaker_at
from .finding import find_reports
from .prose import Prose, Range, Word
from .report import DIRECT, Report

COLUMNS: dict[str, type] = {
    **dict.fromkeys(("speaker", "speaker_name", "speaker_term", "cue", "content", "kind"), str),
    **dict.fromkeys(("is_direct", "is_nested"), bool),
    **dict.fromkeys(("content_start", "content_end", "speaker_start", "speaker_end"), int),
    **dict.fromkeys(("cue_start", "cue_end"), int),
    "sentence": str,
}
Row = dict[str, Any]
_PIECES = "pieces"


@dataclass(frozen=True, repr=False)
class Quotation(DocView):
    """Who said what. docs/quotations.md describes the fields."""

    content: tuple[Span, ...]
    speaker: Span | None
    speaker_name: str | None
    cue: Span | None
    kind: str
    is_nested: bool
    _row: Row = field(compare=False)

    def __repr__(self) -> str:
        return f"Quotation({self._row['speaker']!r}, {self._row['content']!r}, {self.kind})"

    @property
    def is_direct(self) -> bool:
        return self.kind == DIRECT

    def to_dict(self) -> Row:
        """A flat row of JSON data, with character offsets into the Doc's text."""
        return {name: self._row[name] for name in COLUMNS}


def quotations_of(doc: Doc) -> list[Quotation]:
    rows = find_rows(doc)
    offsets = Offsets(doc, in_bulk=bool(rows))

    def span(start: int | None, end: int) -> Any:
        return None if start is None else Span(doc, *offsets.tokens_touching(start, end))

    return [
        Quotation(
            content=tuple(span(*piece) for piece in row[_PIECES]),
            speaker=span(row["speaker_start"], row["speaker_end"]),
            speaker_name=row["speaker_name"],
            cue=span(row["cue_start"], row["cue_end"]),
            kind=row["kind"],
            is_nested=row["is_nested"],
            _row=row,
        )
        for row in rows
    ]


def find_rows(doc: Doc) -> list[Row]:
    """COLUMNS, and as "pieces" the characters of each part of the content."""
    prose, reports = find_reports(doc)
    rows, around = [], [(0, 0)]
    for report in reports:
        start = report.content[0][0]
        around = [piece for piece in around if piece[1] > start]
        rows.append(_row(prose, report, any(piece[0] <= start for piece in around)))
        around += report.content
    return rows


_kept_rows = kept_with_its_doc(find_rows)


def rows_of(text: Text) -> list[Row]:
    """Those whose content reaches into a Span, or all of a Doc."""
    if isinstance(text, Doc):
        return find_rows(text)
    start, end = text.start_char, text.end_char
    rows = _kept_rows(text.doc)
    return [row for row in rows if row["content_start"] < end and start < row["content_end"]]


def _row(prose: Prose, report: Report, is_nested: bool) -> Row:
    text, pieces = prose.text, report.content
    speaker = speaker_at(*report.speaker) if report.speaker else NOBODY
    cue = _cue_range(report.cue) if report.cue else None
    run = next(prose.runs(*(cue or pieces[0])), None)
    return {
        "speaker": speaker.text,
        "speaker_name": speaker.name,
        "speaker_term": speaker.term,
        "cue": cue and text[cue[0] : cue[1]],
        "content": " ".join(text[start:end] for start, end in pieces),
        "kind": report.kind,
        "is_direct": report.kind == DIRECT,
        "is_nested": is_nested,
        "content_start": pieces[0][0],
        "content_end": pieces[-1][1],
        "speaker_start": speaker.start,
        "speaker_end": speaker.end,
        "cue_start": cue and cue[0],
        "cue_end": cue and cue[1],
        "sentence": run and run.sentence.tree.text,
        _PIECES: pieces,
    }


def _cue_range(cue: Word) -> Range:
    """With the second word of "pointed out" and "according to"."""
    tree, after = cue.sentence.tree, Word(cue.sentence, cue.at + 1)
    is_pair = tree.child(cue.at, "compound:prt") == after.at
    is_pair |= cue.lemma.startswith("accord") and tree.lemma(after.at) == "to"
    return cue.start, after.end if is_pair else cue.end

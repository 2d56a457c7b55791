"""Rows under a sentence for whom its pronouns mean, and for who says it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence

from spacy.tokens import Doc

from ..annotations import syntax
from ..annotations.keeping import kept_with_its_doc
from ..annotations.referents import Referent, clusters_of, referents_of
from ..annotations.storage import extension_keys
from ..annotations.texts import Text
from ..quotations import find_rows
from .labels import shortened
from .passages import Mark, Passage, Row

_LONGEST_MENTION = 8  # tokens
_LONGEST_LABEL = 30  # characters


def people_rows(text: Text, passages: Sequence[Passage]) -> list[list[Row]]:
    """For each passage. A row has only the part of its marks that lies there."""
    mentions, quotations = _rows_of(text) if isinstance(text, Doc) else _kept_rows_of(text.doc)
    starts, ends = [each.start for each in passages], [each.end for each in passages]
    found: list[list[Row]] = [[] for _ in passages]
    for passage, rows in zip(passages, found, strict=True):
        first, stop = (bisect_left(mentions, (edge,)) for edge in (passage.start, passage.end))
        if marks := [mark for mark in mentions[first:stop] if mark.end <= passage.end]:
            rows.append(Row("referents", marks))
    for row in quotations:
        content = [mark for mark in row.marks if mark.label == "content"]
        for i in range(bisect_right(ends, content[0].start), bisect_left(starts, content[-1].end)):
            clipped = (
                m._replace(start=max(m.start, starts[i]), end=min(m.end, ends[i]))
                for m in row.marks
            )
            if marks := [mark for mark in clipped if mark.start < mark.end]:
                found[i].append(row._replace(marks=marks))
    return found


def _rows_of(doc: Doc) -> tuple[list[Mark], list[Row]]:
    return sorted(_mentions(doc), key=lambda mark: mark[:2]), list(_quotations(doc))


_kept_rows_of = kept_with_its_doc(_rows_of)


def _mentions(doc: Doc) -> Iterator[Mark]:
    """Each under its referent's name or first mention, unless it says the same."""
    theirs = (Referent(tuple(cluster), None) for cluster in clusters_of(doc) if cluster)
    for referent in referents_of(doc) or theirs:
        name = referent.name or referent.mentions[0].text
        for mention in referent.mentions:
            if len(mention) <= _LONGEST_MENTION and name.casefold() not in mention.text.casefold():
                place = mention.start_char, mention.end_char
                yield Mark(*place, shortened(name, _LONGEST_LABEL), place)


def _quotations(doc: Doc) -> Iterator[Row]:
    """A Doc that `srl` has not read is not parsed for the sake of a drawing."""
    is_read = doc.lang_ in ("en", "") and extension_keys(doc, syntax.EXTENSION)
    for row in find_rows(doc) if is_read else ():
        places = [(piece, "content") for piece in row["pieces"]]
        places += [((row[f"{k}_start"], row[f"{k}_end"]), k) for k in ("speaker", "cue") if row[k]]
        speaker = row["speaker_name"] or row["speaker"]
        note = f"{row['kind']}, by {speaker}" if speaker else row["kind"]
        marks = [
            Mark(start, end, label, (start, end), None, note) for (start, end), label in places
        ]
        yield Row("quotation", marks)

"""Gold against predicted: paired rows in which every mistake is named."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from ..annotations.storage import VERB_ROLES, is_partial
from .passages import Mark, Passage, Row, Text, entity_marks, frame_rows, split_passages

GOLD, PREDICTED, CORRECT = "gold", "predicted", "correct"


def compare_passages(
    predicted: Text,
    gold: Text,
    *,
    by_head: bool,
    errors_only: bool,
    auxiliaries: bool,
    spans_key: str,
) -> list[Passage]:
    gold_rows, theirs = _aligned(gold, predicted, spans_key, keep_scores=False)
    predicted_rows, ours = _aligned(predicted, predicted, spans_key, keep_scores=True)
    expected = {row.marks[0].head: row for row in gold_rows}
    found = {row.marks[0].head: row for row in predicted_rows}
    frames: list[Row] = []
    for predicate in sorted(expected if is_partial(gold.doc) else expected | found):
        pair = expected.get(predicate), found.get(predicate)
        if auxiliaries or not all(row.is_auxiliary for row in pair if row):
            frames += _compare_frames(*pair, by_head)

    entities = [Row("", ours)]
    if spans_key in gold.doc.spans or gold.doc.has_annotation("ENT_IOB"):
        entities = [
            Row("entities", _judge(theirs, ours, "missed"), source=GOLD),
            Row("entities", _judge(ours, theirs, "spurious"), source=PREDICTED),
        ]

    passages = split_passages(predicted, frames, entities)
    for passage in passages:
        if not any(map(_has_error, passage.entities)):
            passage.entities = [Row("", passage.entities[-1].marks)]
        if errors_only:
            passage.frames = [row for row in passage.frames if row.source != CORRECT]
    return [p for p in passages if not errors_only or p.frames or len(p.entities) > 1]


def _aligned(
    text: Text, onto: Text, spans_key: str, *, keep_scores: bool
) -> tuple[list[Row], list[Mark]]:
    """Frames and entities at their places in `onto`. As in the scorer, white space is ignored."""
    source, target = text.text, onto.text
    if "".join(source.split()) != "".join(target.split()):
        raise ValueError(
            f"The gold and the predicted text differ: {source[:60]!r} and {target[:60]!r}."
        )
    origin = text[:].start_char
    ranks = [0, *accumulate(not character.isspace() for character in source)]
    places = [i for i, c in enumerate(target, onto[:].start_char) if not c.isspace()]
    if not places:
        return [], []

    def move(start: int, end: int) -> tuple[int, int]:
        first, last = min(ranks[start - origin], len(places) - 1), ranks[end - origin] - 1
        return places[first], places[max(first, last)] + 1

    def move_mark(mark: Mark) -> Mark:
        start, end = move(mark.start, mark.end)
        score = mark.score if keep_scores else None
        return mark._replace(start=start, end=end, head=move(*mark.head), score=score)

    rows = [row._replace(marks=list(map(move_mark, row.marks))) for row in frame_rows(text)]
    return rows, list(map(move_mark, entity_marks(text, spans_key)))


def _compare_frames(gold: Row | None, predicted: Row | None, by_head: bool) -> Iterator[Row]:
    pair = []
    for row, other, source, unmatched in (
        (gold, predicted, GOLD, "missed"),
        (predicted, gold, PREDICTED, "spurious"),
    ):
        if row is not None:
            marks = _judge(row.marks, other.marks if other else (), unmatched, by_head)
            error = None if other else f"{unmatched} predicate"
            if other and source == PREDICTED and row.title != other.title:
                error = "wrong sense"
            pair.append(row._replace(marks=marks, source=source, error=error))
    if any(map(_has_error, pair)):
        yield from pair
    else:
        yield pair[-1]._replace(source=CORRECT)


def _judge(
    marks: Sequence[Mark], others: Sequence[Mark], unmatched: str, by_head: bool = False
) -> list[Mark]:
    """The marks, each with the way in which it differs from the other side."""

    def place(mark: Mark) -> tuple[int, int]:
        return mark.head if by_head else (mark.start, mark.end)

    exact = {(place(other), other.label) for other in others}
    places = {place(other) for other in others if other.label not in VERB_ROLES}

    def error(mark: Mark) -> str | None:
        if mark.label in VERB_ROLES or (place(mark), mark.label) in exact:
            return None
        if place(mark) in places:
            return "label differs"
        if any(o.label == mark.label and o.start < mark.end and mark.start < o.end for o in others):
            return "head differs" if by_head else "span differs"
        return unmatched

    return [mark._replace(error=error(mark)) for mark in marks]


def _has_error(row: Row) -> bool:
    return row.error is not None or any(mark.error for mark in row.marks)

"""All that a Doc reports somebody to have said."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from operator import attrgetter

from spacy.tokens import Doc

from ..annotations.offsets import text_of
from ..statements.reading import read_sentences
from ..statements.sentence import Sentence
from . import cues, indirect, turns
from .direct import direct_reports, has_a_clause, is_a_title
from .marks import Stretch, find_stretches, has_marks
from .prose import Prose, Range
from .report import DIRECT, MIXED, Report

_DEEPEST = 4
_WORDS_OF_A_REMARK = 8  # a shorter phrase in marks, without a verb of saying, is only a term

Level = tuple[Range, list[Report], list[Stretch]]  # one voice, and what it quotes whole or in part


def find_reports(
    doc: Doc, *, quoted_only: bool = False, sentences: Sequence[Sentence] = ()
) -> tuple[Prose, list[Report]]:
    """In text order, and so an outer one before those inside it. `sentences` may be at hand."""
    text = text_of(doc)
    is_marked = has_marks(text)
    if quoted_only and not is_marked:
        return Prose("", ()), []
    sentences = sentences or [each for each, _ in read_sentences(doc)]
    prose = Prose(text, sentences)
    stretches = find_stretches(text, prose.is_in_a_word) if is_marked else []
    levels = list(_levels(prose, stretches, (0, len(text)), _DEEPEST))
    taken = {cue.start for _, direct, _ in levels for each in direct for cue in each.cues}
    parts = [part for _, _, own in levels for part in own]
    reports = list(_in_clauses(prose, parts, taken, quoted_only))
    claimed = {start for each in reports for start, _ in each.quoted}
    for bounds, direct, own in levels:
        remarks = (_remark(prose, part, bounds) for part in own if part.start not in claimed)
        quoted = sorted([*direct, *filter(None, remarks)], key=attrgetter("left"))
        turns.add_speakers(prose, quoted, bounds)
        reports += (each for each in quoted if each.speaker or each.kind == DIRECT)
    return prose, sorted(reports, key=lambda each: (each.content[0][0], -each.content[-1][1]))


def _levels(
    prose: Prose, stretches: Sequence[Stretch], bounds: Range, depth: int
) -> Iterator[Level]:
    if stretches and depth:
        direct, parts = direct_reports(prose, stretches, bounds)
        yield bounds, direct, [part for part in parts if not is_a_title(prose, part)]
        for each in stretches:
            yield from _levels(prose, each.inner, (each.start, each.end), depth - 1)


def _in_clauses(
    prose: Prose, parts: list[Stretch], taken: Collection[int], quoted_only: bool
) -> Iterator[Report]:
    """The indirect and the mixed."""
    parts = sorted(parts, key=attrgetter("start"))
    starts = [part.start for part in parts]
    for sentence in prose.sentences:
        tree = sentence.tree
        own = parts[
            bisect_left(starts, tree.origin) : bisect_right(starts, tree.origin + tree.ends[-1])
        ]
        if own or not quoted_only:
            found = indirect.reports_in(sentence, own, taken)
            yield from (each for each in found if each.quoted or not quoted_only)


def _remark(prose: Prose, part: Stretch, bounds: Range) -> Report | None:
    """A long phrase in marks that no verb of saying takes as its complement."""
    size, is_clause = len(prose.text[part.start : part.end].split()), has_a_clause(prose, part)
    own = next(prose.runs(part.start, part.end), None)
    before = next(prose.runs(bounds[0], part.left, backwards=True), None)
    credit = cues.last_cue(before) if own and before and own.sentence is before.sentence else None
    credit = credit if credit and credit.speaker else cues.Credit()
    if size < _WORDS_OF_A_REMARK - 3 * is_clause - 2 * bool(credit.cue):
        return None
    pieces = [(part.start, part.end)]
    return Report(MIXED, pieces, *credit, pieces, part.left, part.right)

"""The speaker of a quotation that has no "she said": by the narration, or by whose turn it is."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice
from statistics import median
from typing import NamedTuple

from . import cues
from .prose import Prose, Range, Run, Word
from .report import Report

_ADDRESSING = re.compile(r"[?!]|\byou\b", re.IGNORECASE)
_SHARE_IN_DIALOGUE = 0.5  # of quotations that ask, exclaim or address someone
_LONGEST_IN_DIALOGUE = 130  # characters of the median turn
_SENTENCES_BACK = 3
_SENTENCES_IN_A_PAUSE = 8  # after more narration than this, a conversation is over


class _Narration(NamedTuple):
    """The sentences around a quotation, nearest first, up to the next quotations."""

    before: list[Run]  # in its paragraph
    earlier: list[Run]  # in those above
    after: list[Run]  # in its paragraph


def add_speakers(prose: Prose, reports: Sequence[Report], bounds: Range) -> None:
    """To those of one voice's quotations that have neither a speaker nor a cue."""
    is_dialogue = _is_dialogue(prose.text, reports)
    turns: list[Word | None] = []
    for i, report in enumerate(reports):
        start = reports[i - 1].right if i else bounds[0]
        end = reports[i + 1].left if i + 1 < len(reports) else bounds[1]
        first = max(start, prose.paragraph_at(report.left)[0])
        near = _Narration(
            _last_of(prose, first, report.left),
            _last_of(prose, start, first),
            list(
                islice(
                    prose.runs(report.right, min(end, prose.paragraph_at(report.right - 1)[1])), 1
                )
            ),
        )
        if len(near.before) + len(near.earlier) > _SENTENCES_IN_A_PAUSE:
            turns.clear()
        # Two quotations side by side were two paragraphs, before the text lost its line breaks.
        goes_on = bool(turns and first == start and near.before)
        if report.cue is None and report.speaker is None:
            choose = _in_dialogue if is_dialogue else _in_a_report
            report.speaker = choose(near, turns, goes_on)
        if goes_on and _are_alike(turns[-1], report.speaker):
            turns.pop()
        turns.append(report.speaker)


def _is_dialogue(text: str, reports: Sequence[Report]) -> bool:
    said = [" ".join(text[start:end] for start, end in each.content) for each in reports]
    is_addressed = sum(map(bool, map(_ADDRESSING.search, said))) >= _SHARE_IN_DIALOGUE * len(said)
    return bool(said) and median(map(len, said)) < _LONGEST_IN_DIALOGUE * (
        1 if is_addressed else 0.5
    )


def _last_of(prose: Prose, start: int, end: int) -> list[Run]:
    runs = prose.runs(start, end, backwards=True) if start < end else ()
    return list(islice(runs, _SENTENCES_IN_A_PAUSE + 1))


def _in_a_report(near: _Narration, turns: Sequence[Word | None], goes_on: bool) -> Word | None:
    """News goes on quoting one person until it brings in the next."""
    previous = turns[-1] if turns else None
    return (
        _person_in(near.before)
        or (previous if goes_on else None)
        or (previous if not (near.before or near.earlier) else None)
        or _person_in(near.earlier[:1])
        or _person_in(near.after, saying=True)
        or _person_in(near.earlier)
        or previous
        or _person_in(near.after)
        or _person_in([*near.before, *near.earlier], anybody=True)
    )


def _in_dialogue(near: _Narration, turns: Sequence[Word | None], goes_on: bool) -> Word | None:
    """Two people take turns, and a paragraph's narration is about the one whose turn it is."""
    by_turn = turns[-2] if len(turns) > 1 else None
    return (
        _person_in(near.before, anybody=True)
        or (turns[-1] if goes_on else None)
        or (None if near.earlier else by_turn)
        or _person_in(near.after, saying=True, anybody=True)
        or _person_in(near.earlier[:1], anybody=True)
        or by_turn
        or _person_in([*near.after, *near.earlier], anybody=True)
    )


def _person_in(runs: Iterable[Run], *, saying: bool = False, anybody: bool = False) -> Word | None:
    """The first subject that is one third person, unless `anybody` will do."""
    subjects = (cues.subject_of(run, saying=saying) for run in islice(runs, _SENTENCES_BACK))
    return next((word for word in subjects if word and (anybody or _is_one_other(word))), None)


def _is_one_other(word: Word) -> bool:
    is_plural = word.sentence.tree.tags[word.at] == "NNS"
    return not is_plural and word.lemma not in ("i", "we", "you", "they", "one")


def _are_alike(one: Word | None, other: Word | None) -> bool:
    return one is None or other is None or one.lemma == other.lemma or other.is_pronoun

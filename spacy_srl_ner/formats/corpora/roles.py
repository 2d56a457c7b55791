"""Roles and senses as corpora spell them, and the columns that hold a frame's arguments."""

import re
from collections.abc import Sequence

from ...annotations.storage import VERB_ROLES, ArgumentData, FrameData
from .brackets import read_spans, write_spans
from .columns import Table
from .sentence import Sentence

UNKNOWN_SENSE = "XX"  # PropBank's number for a roleset that was not chosen

_SHORT = re.compile(r"^((?:[RC]-)*)A(?=[\dAM](?:-|$))")
_LONG = re.compile(r"^((?:[RC]-)*)ARG(?=[\dAM](?:-|$))")


def long_role(role: str) -> str:
    """A0 as ARG0, and R-AM-TMP as R-ARGM-TMP. Other schemes are left alone."""
    return _SHORT.sub(r"\1ARG", role)


def short_role(role: str) -> str:
    return _LONG.sub(r"\1A", role)


def known_sense(sense: str | None) -> str | None:
    return None if not sense or sense.endswith(f".{UNKNOWN_SENSE}") else sense


def sense_parts(sentence: Sentence, frame: FrameData) -> tuple[str, str]:
    """The lemma and the number of a frame's sense."""
    lemma, _, number = (frame.sense or "").rpartition(".")
    if lemma and number:
        return lemma, number
    known = sentence.lemmas and sentence.lemmas[frame.predicate]
    lemma = frame.sense or known or sentence.words[frame.predicate].lower()
    return lemma if lemma.strip("-_") else "unknown", UNKNOWN_SENSE


def at_predicates(sentence: Sentence, values: Sequence[str], blank: str) -> list[str]:
    """A column with a value for each frame, on the row of its predicate."""
    found = {frame.predicate: value for frame, value in zip(sentence.frames, values, strict=True)}
    return [found.get(i, blank) for i in range(len(sentence.words))]


def read_span_roles(table: Table, cells: Sequence[str], predicate: int) -> list[ArgumentData]:
    """These corpora mark no heads, so each argument's last word stands for its head."""
    return [
        ArgumentData(long_role(role), start, end, end - 1)
        for role, start, end in read_spans(table.path, table.lines, cells)
        if (role, start, end) != ("V", predicate, predicate + 1)
    ]


def write_span_roles(
    frame: FrameData, length: int, *, short: bool, named_ends: bool = False
) -> list[str]:
    spans = [(short_role(a.role) if short else a.role, a.start, a.end) for a in frame.arguments]
    # A noun can be its own argument, and a cell has no room for a V as well.
    if not any(start <= frame.predicate < end for _, start, end in spans):
        spans.append(("V", frame.predicate, frame.predicate + 1))
    return write_spans(spans, length, named_ends=named_ends)


def read_head_roles(table: Table, cells: Sequence[str], predicate: int) -> list[ArgumentData]:
    arguments = []
    for i, cell in enumerate(cells):
        if "*" in cell or "(" in cell:
            raise table.error(i, f"'{cell}' is a bracket, but this format marks head words")
        if " " in cell:
            raise table.error(i, f"'{cell}' is not a role. Is a tab missing?")
        for role in cell.split("|"):
            if role not in ("_", "-", "") and (role, i) != ("V", predicate):
                arguments.append(
                    ArgumentData("C-V" if role == "V" else long_role(role), i, i + 1, i)
                )
    return arguments


def write_head_roles(frame: FrameData, length: int, *, short: bool, verbs: bool) -> list[str]:
    """`verbs` is whether the layout marks the predicate and its particles."""
    roles: list[list[str]] = [[] for _ in range(length)]
    for role, start, end, head, _ in frame.arguments:
        if role not in VERB_ROLES:
            roles[head].append(short_role(role) if short else role)
        elif verbs:
            for i in set(range(start, end)) - {frame.predicate}:
                roles[i].append("C-V")
    if verbs and not roles[frame.predicate]:
        roles[frame.predicate].append("V")
    return ["|".join(cell) or "_" for cell in roles]

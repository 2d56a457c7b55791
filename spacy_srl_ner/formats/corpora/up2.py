"""The columns of Universal Propositions 2.0, in CoNLL-U Plus.

A predicate's row holds its sense, its arguments' heads as "A0:1|A1:3", and their spans as
"A0:1-1|A1:3-5". A "# global.columns" line names the columns that the file has.
"""

import re
from dataclasses import replace

from ...annotations.storage import ArgumentData, FrameData
from .columns import NO_WORDS, Table
from .roles import at_predicates, long_role, sense_parts, short_role
from .sentence import Sentence

_PLAIN = ["ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC"]
_ROLES = ["UP:PRED", "UP:ARGHEADS", "UP:ARGSPANS"]
_SENSE, _HEADS, _SPANS = range(len(_PLAIN), len(_PLAIN) + len(_ROLES))
HEADER = f"# global.columns = {' '.join(_PLAIN + _ROLES)}\n"

# A part cut from a file has no header, and then its width tells.
_NAMES_BY_WIDTH = {13: _PLAIN + _ROLES, 11: _PLAIN[:8] + _ROLES}
_SPELLINGS = {"UP:PREDS": "UP:PRED", "FEAT": "FEATS"}  # as the project's site has them
_ITEM = re.compile(r"([^\s:|=]+):([0-9]{1,9})(?:-([0-9]{1,9}))?")


def is_rearranged(table: Table) -> bool:
    """Whether the file declares other columns than those that CoNLL-U starts with."""
    names = list(table.names)
    return bool(names) and (names[:10] != _PLAIN or any(n.startswith("UP:") for n in names))


def has_spans(table: Table) -> bool:
    items = (_ITEM.fullmatch(row[-1].partition("|")[0]) for row in table.rows if len(row) > 3)
    return any(item and item[3] and item[1][0] in "ARC" for item in items)


def in_usual_order(table: Table) -> Table:
    """The table with the columns of `HEADER`, blank where the file lacks one."""
    width = max(map(len, table.rows))
    names = [_SPELLINGS.get(name, name) for name in table.names] or _NAMES_BY_WIDTH.get(width)
    if not names:
        cause = f"found {width} columns, and no '# global.columns' line that names them"
        raise table.error(0, NO_WORDS if width == 1 + len(_ROLES) else cause)
    if unknown := [name for name in names if name.startswith("UP:") and name not in _ROLES]:
        raise table.error(0, f"the column {unknown[0]} is not one of {', '.join(_ROLES)}")
    places = [names.index(name) if name in names else None for name in _PLAIN + _ROLES]
    rows = []
    for i, row in enumerate(table.rows):
        # The rows of multiword tokens are often left short by the merge.
        if len(row) != len(names) and row[0].isdecimal():
            raise table.error(i, f"expected {len(names)} columns, found {len(row)}")
        cells = ["_" if at is None or at >= len(row) else row[at] for at in places]
        rows.append(cells if "ID" in names else [str(i + 1), *cells[1:]])
    if len(rows) > 1 and all(row[1] == "_" for row in rows):
        raise table.error(0, NO_WORDS)
    return replace(table, rows=rows)


def read_frames(words: Table) -> list[FrameData]:
    frames = []
    for i, row in enumerate(words.rows):
        heads, spans = _items(words, i, _HEADS), _items(words, i, _SPANS)
        if heads and spans and [head[0] for head in heads] != [span[0] for span in spans]:
            raise words.error(i, f"'{row[_HEADS]}' and '{row[_SPANS]}' name different roles")
        arguments = [
            ArgumentData(role, start, end, head - 1 if start < head <= end else end - 1)
            for (role, start, end), (_, _, head) in zip(spans or heads, heads or spans, strict=True)
            if (role, start, end) != ("V", i, i + 1)
        ]
        if row[_SENSE] != "_" or arguments:
            arguments.sort(key=lambda argument: argument.start)
            frames.append(FrameData(i, None if row[_SENSE] == "_" else row[_SENSE], arguments))
    return frames


def role_columns(sentence: Sentence) -> list[list[str]]:
    senses, heads, spans = [], [], []
    for frame in sentence.frames:
        found = [(re.sub(r"[\s:|=]", "_", short_role(a.role)), a) for a in frame.arguments]
        senses.append(".".join(sense_parts(sentence, frame)))
        heads.append("|".join(f"{role}:{a.head + 1}" for role, a in found))
        spans.append("|".join(f"{role}:{a.start + 1}-{a.end}" for role, a in found))
    return [at_predicates(sentence, cells, "_") for cells in (senses, heads, spans)]


def _items(words: Table, row: int, column: int) -> list[tuple[str, int, int]]:
    """The role, start and end of each, sorted."""
    items = []
    for text in words.rows[row][column].split("|") if words.rows[row][column] != "_" else ():
        found = _ITEM.fullmatch(text)
        start, end = (int(found[2]) - 1, int(found[3] or found[2])) if found else (0, 0)
        if not (found and 0 <= start < end <= len(words.rows)):
            cause = f"'{text}' is not a role on words from 1 to {len(words.rows)}, as in A0:1-2"
            raise words.error(row, cause)
        items.append((long_role(found[1]), start, end))
    return sorted(items)

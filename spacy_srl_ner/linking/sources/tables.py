"""A user's table of identifiers and names, as CSV or its kin.

An identifier may have many rows, of which the first has its preferred name. Without a header there
are two columns. A header may also name columns of synonyms and of parents, with "|" between them.
"""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from ...annotations.entities import ID_SEPARATOR
from ...formats.articles.article import MAX_CHARS
from ...formats.records.delimited import LINES_ABOVE_HEADER, read_rows
from ...formats.records.fields import TextFields
from ...formats.text import FormatError
from ..entries import Entry

_COLUMNS = {
    "id": re.compile(r"(?:.*[ _])?(?:id|identifier|curie|code|cui|accession)", re.I),
    "name": re.compile(r"(?:.*[ _])?(?:name|label|term|symbol|title|text)", re.I),
    "synonyms": re.compile(r"synonyms?|alias(?:es)?", re.I),
    "parents": re.compile(r"parents?(?:[ _]ids?)?|is_a|broader", re.I),
}
_DELIMITERS = "\t,;|"
_LIKE_AN_ID = re.compile(r"\S*[\d:]\S*")
_SAMPLE = 200  # lines


def read_table(path: str, numbered: Iterable[tuple[int, str]]) -> list[Entry]:
    lines = list(numbered)
    if not (sample := [pair for pair in lines if pair[1].strip()][:_SAMPLE]):
        return []
    if not (columns := _named_columns(sample)):
        lines, columns = _with_header(path, lines, sample)
    names, parents = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
    for found in read_rows(path, iter(lines), TextFields([columns["id"]]), MAX_CHARS):
        if isinstance(found, FormatError):
            raise found
        line, row = found
        identifier, name, synonyms, above = (
            row.get(columns.get(c, ""), "").strip() for c in _COLUMNS
        )
        if identifier == columns["id"]:  # the header again, where files were joined
            continue
        own = [each for each in (name, *map(str.strip, synonyms.split("|"))) if each]
        check_identifier(path, line, identifier)
        if not own:
            raise FormatError(path, line, f"'{identifier}' has no name")
        names[identifier] += own
        parents[identifier] += filter(None, map(str.strip, re.split(r"[|,\t\n]", above)))
    return [
        Entry(identifier, own[0], own[1:], parents=list(dict.fromkeys(parents[identifier])))
        for identifier, own in names.items()
    ]


def check_identifier(path: str, line: int, identifier: str) -> None:
    if not identifier:
        raise FormatError(path, line, "the identifier is missing")
    if ID_SEPARATOR in identifier or not identifier.isprintable():
        cause = (
            f"{identifier[:40]!r} has a comma, a tab or a line break, which an identifier may not"
        )
        raise FormatError(path, line, cause)


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return []
    while cells and not cells[-1].strip():
        cells.pop()
    return [cell.strip() for cell in cells]


def _named_columns(sample: Sequence[tuple[int, str]]) -> dict[str, str]:
    """The header's name for each column, if a line near the top names the two we need."""
    for _, line in sample[:LINES_ABOVE_HEADER]:
        for delimiter in _DELIMITERS:
            found: dict[str, str] = {}
            for cell in sorted(_cells(line, delimiter), key=len):
                kinds = [kind for kind, pattern in _COLUMNS.items() if pattern.fullmatch(cell)]
                found = dict.fromkeys(kinds[-1:], cell) | found
            if "id" in found and ("name" in found or "synonyms" in found):
                return found
    return {}


def _with_header(
    path: str, lines: list[tuple[int, str]], sample: Sequence[tuple[int, str]]
) -> tuple[list[tuple[int, str]], dict[str, str]]:
    """The identifiers are the column that looks like them, and the first where both do."""
    widths = {d: Counter(len(_cells(line, d)) for _, line in sample) for d in _DELIMITERS}
    delimiter = max(_DELIMITERS, key=lambda own: widths[own][2])
    rows = [(n, cells) for n, line in sample if len(cells := _cells(line, delimiter)) == 2]
    # The first row may be a header of other words.
    body = [cells for _, cells in rows[1:] or rows]
    like_ids = [all(_LIKE_AN_ID.fullmatch(cells[i]) for cells in body) for i in (0, 1)]
    if 2 * len(rows) <= len(sample) or not (any(like_ids) or all(" " not in c[0] for c in body)):
        cause = (
            "expected OBO, or a table of two columns, an identifier and a name. Give any other "
            "table a header that calls them id and name"
        )
        raise FormatError(path, sample[0][0], cause)
    column = int(like_ids == [False, True])
    is_header = any(like_ids) and not _LIKE_AN_ID.fullmatch(rows[0][1][column])
    first = rows[0][0] + is_header
    is_preamble = all(line.startswith(("#", "sep=")) for n, line in sample if n < rows[0][0])
    header = delimiter.join(["name", "id"] if column else ["id", "name"])
    kept = [pair for pair in lines if pair[0] >= first or not (is_header or is_preamble)]
    return [(0, header), *kept], {"id": "id", "name": "name"}

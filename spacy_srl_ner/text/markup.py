"""HTML, XML and Markdown's emphasis."""

import html
import re
from collections.abc import Iterator
from html.entities import html5

from .edits import BREAK, Edit
from .english import word_set

INLINE_TAGS = word_set(
    """a abbr b big bold cite code del em font i img ins italic kbd mark q s sc small span strike
    strong sub sup tt u underline var wbr xref"""
)
BLOCK_TAGS = word_set(
    """abstract abstracttext article articletitle aside blockquote body caption dd div dl dt
    figcaption figure footer h1 h2 h3 h4 h5 h6 head header hr html li link main meta nav ol p pre
    sec section table tbody td tfoot th thead title tr ul"""
)
# An attribute must have a value, so "a <b and c> d" is no tag.
_TAG = re.compile(
    r"""</?([A-Za-z][\w:-]*+)(?:\s++[\w:.-]++\s*=\s*(?:"[^"<]*+"|'[^'<]*+'|[^\s"'<>]++))*+\s*/?>"""
)
_UNSEEN = re.compile(
    r"<(?:!--(?:(?!<!--).)*?-->|[!?](?:doctype|xml)[^<>]*>|(script|style)\b(?:(?!<\1).)*?</\1>)",
    re.DOTALL | re.IGNORECASE,
)
_RAISED_CITATION = re.compile(
    r"<sup(?:(?<=[.,;:!?\"”]<sup)|(?<=[a-z]{4}<sup))[^<>]*>"
    r"(?:<(?!/?sup)[^<>]*>|[\[\], –-])*+\d(?:<(?!/?sup)[^<>]*>|[\d\[\], –-])*+</sup>"
)
_ENTITY = re.compile(r"&(?:#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|([A-Za-z][A-Za-z0-9]{1,30}));")
_EMPHASIS = re.compile(r"[*_`~](?:(?<=\*)\*+|(?<=_)_+|(?<=`)`+|(?<=~)~+)?")
_LONGEST_EMPHASIS = 1000  # characters


def unseen_edits(text: str) -> Iterator[Edit]:
    """Comments, scripts and raised citations go whole."""
    for pattern in (_UNSEEN, _RAISED_CITATION):
        yield from ((*found.span(), "") for found in pattern.finditer(text))


def tag_edits(text: str) -> Iterator[Edit]:
    yield from unseen_edits(text)
    tags = list(_TAG.finditer(text))
    closed = {tag[1].lower() for tag in tags if tag[0][1] == "/" or tag[0][-2] == "/"}
    for tag in tags:
        name = tag[1].lower()
        if name == "br":
            yield *tag.span(), "\n"
        elif name in BLOCK_TAGS:
            yield *tag.span(), BREAK
        elif name in closed or (name in INLINE_TAGS and (len(name) > 1 or "=" in tag[0])):
            yield *tag.span(), ""


def entity_edits(text: str) -> Iterator[Edit]:
    for found in _ENTITY.finditer(text):
        if not found[1] or f"{found[1]};" in html5:
            yield *found.span(), html.unescape(found[0])


def emphasis_edits(text: str) -> Iterator[Edit]:
    """Marks count only in pairs that open at the start of a word or close at the end of one."""
    opened: dict[str, list[tuple[int, int, bool]]] = {}
    for run in _EMPHASIS.finditer(text):
        (start, end), mark = run.span(), run[0]
        if len(mark) > 3 or mark == "~":
            continue
        before, after = text[start - 1 : start] or " ", text[end : end + 1] or " "
        may_part_word = mark == "**" and not (before.isdigit() or after.isdigit())
        waiting = opened.setdefault(mark[0], [])
        if waiting and start - waiting[-1][1] > _LONGEST_EMPHASIS:
            waiting.clear()
        closes = waiting and not before.isspace() and before not in "([{"
        if closes and (not after.isalnum() or (may_part_word and waiting[-1][2])):
            first, stop, at_edge = waiting.pop()
            yield from [(first, stop, ""), (start, end, "")]
            if stop - first > len(mark):  # "***a** b*"
                waiting.append((first, stop - len(mark), at_edge))
            elif stop - first < len(mark) and waiting:  # "**a *b***"
                yield *waiting.pop()[:2], ""
        elif not after.isspace() and (may_part_word or not before.isalnum()):
            waiting.append((start, end, not before.isalnum()))

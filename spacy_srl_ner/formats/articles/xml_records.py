"""The records of an XML file, one at a time.

Each is cut from the stream and parsed alone. So memory stays flat, and one that is malformed, too
large or too deep loses no other. No DTD is read, and no entity from outside the file.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from lxml import etree

from ..text import FormatError, check_decoded
from .article import Source
from .named_characters import named_character

TOO_DEEP = "its elements are nested more than 256 deep"

_PROLOG = re.compile(
    r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[(?P<subset>.*?)\]\s*)?>)*+"
    r"<(?P<root>[^\W\d][\w:.-]*)(?P<attributes>(?:\s[^<>]*)?)/?>",
    re.DOTALL | re.IGNORECASE,
)
_NAMESPACE = re.compile(r"""xmlns:([\w.-]+)\s*=\s*("[^"]*"|'[^']*')""")
# The DTDs declare these prefixes, so a file need not. We go by an element's local name.
_IMPLIED = {prefix: f'"urn:{prefix}"' for prefix in ("mml", "xlink", "ali", "oasis", "xsi")}
_NAMED_CHARACTER = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|&([\w.]+);", re.DOTALL)
_ENDS = {"<!--": "-->", "<![CDATA[": "]]>"}
_LONGEST_MARK = 100  # of what the search looks for, since a chunk may end inside it


def root_name(head: str) -> str | None:
    """The first element, if the text opens as XML or HTML does."""
    return found["root"] if (found := _PROLOG.match(head)) else None


def xml_records(
    source: Source, head: str, names: Sequence[str]
) -> Iterator[tuple[int, Any] | FormatError]:
    """The first line and the element of each record that has one of these names."""
    prolog = _PROLOG.match(head)
    if prolog is None:
        raise FormatError(source.path, None, "this is not XML")
    doctype = f"<!DOCTYPE record [{prolog['subset']}]>" if prolog["subset"] else ""
    prefixes = _IMPLIED | dict(_NAMESPACE.findall(prolog["attributes"]))
    opening = f"{doctype}<record {' '.join(f'xmlns:{p}={name}' for p, name in prefixes.items())}>"
    parser = etree.XMLParser(
        resolve_entities="internal", no_network=True, remove_comments=True, remove_pis=True
    )
    for found in _cut(source, prolog["root"], names):
        try:
            if isinstance(found, FormatError):
                raise found
            yield found[0], _parse(source.path, *found, opening.replace("\n", " "), parser)
        except FormatError as error:
            yield error


def _cut(
    source: Source, root: str, names: Sequence[str]
) -> Iterator[tuple[int, str] | FormatError]:
    tags = "|".join(map(re.escape, [*names, root]))
    marks = re.compile(rf"<(?:!--|!\[CDATA\[|(/?)({tags})(?:\s{{0,40}}(/?>)|\s))")
    held: list[str] = []
    line, first_line, size, is_closed = 1, None, 0, False
    for text, mark in _between_marks(source.chunks, marks):
        is_end, name = (bool(mark[1]), mark[2]) if mark else (False, None)
        text += mark[0] if mark and is_end else ""
        line += text.count("\n")
        if first_line and (size := size + len(text)) <= source.longest:
            held.append(text)
        if not mark:
            continue
        if first_line and not (is_end and name in names):
            yield FormatError(source.path, first_line, "the record opened here is never closed")
        elif first_line:
            is_whole = size <= source.longest
            yield (first_line, "".join(held)) if is_whole else source.too_long(first_line)
        elif is_end and name in names:
            yield FormatError(source.path, line, f"</{name}> closes a record that was not opened")
        is_empty = mark[3] == "/>"
        is_closed = name == root and (is_end or is_empty)
        first_line = line if name in names and not (is_end or is_empty) else None
        held, size = [mark[0]], 0
        line += 0 if is_end else mark[0].count("\n")
    if not is_closed:
        yield FormatError(source.path, first_line or line, f"the file ends before </{root}>")


def _between_marks(
    chunks: Iterator[str], marks: re.Pattern[str]
) -> Iterator[tuple[str, re.Match[str] | None]]:
    """Stretches of text, each with the tag that ends it, if any. Comments and CDATA are text."""
    text, awaited, is_last, failure = "", None, False, None
    while not is_last:
        try:
            text += next(chunks)
        except StopIteration:
            is_last = True
        except FormatError as error:
            is_last, failure = True, error
        limit = len(text) if is_last else len(text) - _LONGEST_MARK
        given = at = 0
        while True:
            if awaited:
                if (end := text.find(awaited, at)) < 0:
                    break
                at, awaited = end + len(awaited), None
            mark = marks.search(text, at)
            if mark is None or mark.start() >= limit:
                break
            at, awaited = mark.end(), _ENDS.get(mark[0])
            if not awaited:
                yield text[given : mark.start()], mark
                given = at
        at = max(at, limit)
        yield text[given:at], None
        text = text[at:]
    if failure:
        raise failure


def _parse(path: str, line: int, text: str, opening: str, parser: Any) -> Any:
    check_decoded(path, line, opening + text)

    def spell(match: re.Match[str]) -> str:
        characters = match[1] and f"ENTITY {match[1]} " not in opening and named_character(match[1])
        return "".join(f"&#{ord(each)};" for each in characters) if characters else match[0]

    text = _NAMED_CHARACTER.sub(spell, text) if "&" in text else text
    try:
        root = etree.fromstring(f"{opening}{text}</record>", parser)
    except etree.XMLSyntaxError:
        root = None
    for problem in parser.error_log:
        if root is None or "ENTITY" in problem.type_name:
            raise FormatError(path, line + max(problem.line, 1) - 1, _cause(problem))
    if root is None:
        raise FormatError(path, line, "malformed XML")
    if root[0].nsmap.get(None):
        for element in root.iter(etree.Element):
            element.tag = etree.QName(element).localname
    return root[0]


def _cause(problem: Any) -> str:
    message = problem.message.strip()
    if "depth" in message and "entity" not in message.lower():
        return TOO_DEEP
    if "XML_PARSE_HUGE" in message or "amplification" in message:
        return "this record is too large to parse"
    if "UNDECLARED_ENTITY" in problem.type_name:
        return f"{message}. Entities from outside the file are never read"
    return f"malformed XML: {message}"

"""The objects in a JSON file's arrays, one at a time, so that the file need not fit in memory."""

import re
from collections.abc import Iterator
from typing import Any

from ..text import FormatError, load_json
from .article import Source

_STRING_BODY = r'(?:[^"\\]++|\\.)*+'
_TO_BRACE = re.compile(rf'(?:[^"{{}}]++|"{_STRING_BODY}")*+', re.DOTALL)
_TO_QUOTE = re.compile(_STRING_BODY, re.DOTALL)


def json_records(source: Source, *, in_wrapper: bool) -> Iterator[tuple[int, Any] | FormatError]:
    """The first line and the value of each outermost object, or `in_wrapper`, of each that is in
    an array of an outermost object."""
    level = int(in_wrapper)
    held: list[str] = []
    line, first_line, depth, size, before = 1, None, 0, 0, ""
    for text, brace in _between_braces(source.chunks):
        line += text.count("\n")
        before = text.rstrip()[-1:] or before
        if first_line and (size := size + len(text) + 1) <= source.longest:
            held.append(text + brace)
        if brace == "{":
            if depth == level and before != ":":
                first_line, held, size = line, [brace], 0
            depth += 1
        elif brace:
            depth -= 1
            if depth < 0:
                raise FormatError(source.path, line, "not valid JSON: a '}' closes nothing")
            if first_line and depth == level:
                try:
                    if size > source.longest:
                        raise source.too_long(first_line)
                    yield first_line, load_json(source.path, first_line, "".join(held))
                except FormatError as error:
                    yield error
                first_line = None
        before = brace or before
    if depth:
        cause = "the JSON is cut short, or a quote or brace is missing from here on"
        yield FormatError(source.path, first_line or line, cause)


def _between_braces(chunks: Iterator[str]) -> Iterator[tuple[str, str]]:
    """Stretches of text, each with the brace that ends it, or "". Strings are text."""
    text, in_string = "", False
    for chunk in chunks:
        text += chunk
        given = at = 0
        while found := (_TO_QUOTE if in_string else _TO_BRACE).match(text, at):
            at = found.end()
            if text[at : at + 1] in ("", "\\"):  # an escape's second half is in the next chunk
                break
            if text[at] == '"':
                in_string = not in_string
            else:
                yield text[given:at], text[at]
                given = at + 1
            at += 1
        yield text[given:at], ""
        text = text[at:]

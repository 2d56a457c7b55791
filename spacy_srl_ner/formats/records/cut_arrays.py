"""What is left of a JSON array that is cut short or damaged."""

import json
import re
from collections.abc import Iterator
from typing import Any

_DECODER = json.JSONDecoder(strict=False, parse_constant=lambda _: None)
_OPENING, _COMMA = re.compile(r"\s*\[\s*"), re.compile(r"\s*,\s*")


def items_before_fault(text: str) -> Iterator[dict[str, Any]]:
    """The whole objects with which an array opens."""
    gap = _OPENING.match(text)
    while gap:
        try:
            item, end = _DECODER.raw_decode(text, gap.end())
        except (ValueError, RecursionError):
            return
        if not isinstance(item, dict):
            return
        yield item
        gap = _COMMA.match(text, end)

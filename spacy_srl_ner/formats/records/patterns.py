"""Phrase patterns as JSON Lines, in the form that spaCy's rulers read."""

import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ..text import FormatError, check_decoded, numbered_lines


def json_objects(
    path: str | Path, encoding: str | None = None
) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each line's number and object. Blank lines are skipped."""
    for number, line in numbered_lines(path, encoding):
        if not line.strip():
            continue
        try:
            record = json.loads(line)
        except json.JSONDecodeError as error:
            cause = f"expected one JSON object a line ({error.msg}, column {error.colno})"
            raise FormatError(path, number, cause) from None
        if not isinstance(record, dict):
            raise FormatError(path, number, "expected one JSON object a line, not another value")
        if "\\ud" in line or "\\uD" in line:  # an escape can spell half of a surrogate pair
            check_decoded(path, number, json.dumps(record, ensure_ascii=False))
        yield number, record


def pattern_fault(entry: object) -> str | None:
    """What is wrong with an entry, if anything."""
    if not isinstance(entry, Mapping):
        return f"an entry is a dict with a 'label' and a 'pattern', not a {type(entry).__name__}"
    if isinstance(entry.get("pattern"), list):
        return "'pattern' must be a string. For token patterns, use spaCy's span_ruler"
    for key in ("label", "pattern"):
        if not isinstance(entry.get(key), str) or not entry[key].strip():
            return f"'{key}' must be a string that is not blank, and is {entry.get(key)!r}"
    confidence = entry.get("confidence")
    if confidence is not None and not (
        isinstance(confidence, int | float) and 0 <= confidence <= 1
    ):
        return f"'confidence' must be a number from 0 to 1, and is {confidence!r}"
    return None


def read_patterns(path: str | Path, encoding: str | None = None) -> Iterator[dict[str, Any]]:
    for number, entry in json_objects(path, encoding):
        if fault := pattern_fault(entry):
            raise FormatError(path, number, fault)
        yield entry


def pattern_lines(entries: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    for entry in entries:
        yield json.dumps(entry, ensure_ascii=False) + "\n"

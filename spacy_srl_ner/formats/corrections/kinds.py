"""These formats by name, and which of them a file is in."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..articles.article import Source
from ..articles.json_records import json_records
from ..articles.kinds import HEAD_CHARS
from ..text import FormatError, check_decoded, load_json, peek, split_lines, unchecked_chunks
from .label_studio import task_doc
from .results import docs_of, result_doc
from .review import read_review

JSONL, LABEL_STUDIO, REVIEW = CORRECTION_FORMATS = "jsonl", "label-studio", "review"

_TASK = re.compile(r'"data"\s*:\s*\{|"from_name"\s*:|"annotation_id"\s*:')
_RESULT = re.compile(r'"(frames|entities)"\s*:\s*\[')
_CELL = re.compile(r"[^\s,;|\"]+")
_HEADER_LINES = 20


def correction_format(path: str, head: str) -> str | None:
    """By the first characters of a file that is no article."""
    head = head.lstrip()
    if re.match(r'\[?\s*\{\s*"', head):
        return LABEL_STUDIO if _TASK.search(head) and not _RESULT.search(head) else JSONL
    for line in head.splitlines()[:_HEADER_LINES]:
        names = set(_CELL.findall(line.casefold()))
        if {"sentence", "label", "phrase"} <= names:
            return REVIEW
        if {"start", "end", "score", "other_fields"} <= names:
            cause = "this table lacks the whole text. Correct annotate's --format review, or jsonl"
            raise FormatError(path, None, cause)
    return None


def read_corrections(
    path: str, vocab: Vocab, format: str, spans_key: str, encoding: str | None
) -> Iterator[Doc | FormatError]:
    if format == REVIEW:
        return read_review(path, vocab, spans_key, encoding)
    read = partial(result_doc if format == JSONL else task_doc, vocab, spans_key)
    return docs_of(path, _records(path, encoding), read)


def _records(path: str, encoding: str | None) -> Iterator[tuple[int, Any] | FormatError]:
    """JSONL goes by lines, so that a slip in one costs no other."""
    try:
        head, chunks = peek(unchecked_chunks(path, encoding), HEAD_CHARS)
        if not re.match(r'\s*\{[ \t]*"', head):
            yield from json_records(Source(path, chunks), in_wrapper=False)
            return
        for number, line in split_lines(chunks):
            try:
                if line.strip():
                    check_decoded(path, number, line)
                    yield number, load_json(path, number, line)
            except FormatError as error:
                yield error
    except FormatError as error:
        yield error

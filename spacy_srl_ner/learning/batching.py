"""Streams cut into batches of bounded size."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from spacy.tokens import Doc

T = TypeVar("T")

_TOKENS_PER_BATCH = 8000  # bounds the feature arrays, whatever the batch size


def chunks(
    items: Iterable[T], size_of: Callable[[T], int], max_items: int, max_size: int
) -> Iterator[list[T]]:
    """Lists that close as soon as they reach either limit."""
    chunk: list[T] = []
    size = 0
    for item in items:
        chunk.append(item)
        size += size_of(item)
        if len(chunk) >= max_items or size >= max_size:
            yield chunk
            chunk, size = [], 0
    if chunk:
        yield chunk


def limited_batches(docs: Iterable[Doc], batch_size: int) -> Iterator[list[Doc]]:
    """Batches of at most `batch_size` Docs that close early once they hold many tokens."""
    return chunks(docs, len, batch_size, _TOKENS_PER_BATCH)

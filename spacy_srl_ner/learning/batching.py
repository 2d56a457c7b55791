"""Streams cut into batches of bounded size, and worked on side by side."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from spacy.tokens import Doc

T = TypeVar("T")

_TOKENS_PER_BATCH = 8000  # bounds the feature arrays, whatever the batch size
_DRAWN_PER_ASKING = 16  # a cluster can grow and shrink, but asking its size takes a round trip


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


def limited_batches(docs: Iterable[Doc], batch_size: int, scale: int = 1) -> Iterator[list[Doc]]:
    """Batches of at most `batch_size` Docs that close early once they hold many tokens, or `scale`
    times that many."""
    return chunks(docs, len, batch_size, scale * _TOKENS_PER_BATCH)


def in_order(futures: Iterable[Any], limit: Callable[[], int]) -> Iterator[Any]:
    """The results of futures that start as they are drawn. `limit` says how many may be
    unfinished, and is asked again now and then."""
    pending: deque[Any] = deque()
    most = 0
    for drawn, future in enumerate(futures):
        pending.append(future)
        if drawn % _DRAWN_PER_ASKING == 0:
            most = limit()
        while pending and (len(pending) >= most or pending[0].done()):
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()
